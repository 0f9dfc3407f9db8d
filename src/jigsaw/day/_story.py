"""The result of the inference over a day."""

from dataclasses import dataclass, field

import numpy as np

from ..location import Travel
from ._corrections.row import BY_YOU, LEARNED
from ._spans import Spans, Timed

_INSTANT_S = 0.01


def _never() -> Spans:
    return Spans.of([])


@dataclass(frozen=True)
class Story:
    """Stays and trips, and how well each stretch of them is known."""

    travel: Travel = field(default_factory=Travel)
    located: Spans = field(default_factory=_never)  # the position counts as recorded
    inferred: Spans = field(default_factory=_never)  # a stay or a leg that the fixes did not show
    doubtful: Spans = field(default_factory=_never)  # another place or mode would fit nearly as well
    dropped: dict[str, int] = field(default_factory=dict)  # fixes that were not used, by reason
    overruled_s: float = 0.0  # of travel whose stated mode cannot be true
    corrected: Spans = field(default_factory=_never)  # a row of the user's corrections covers it
    learned: Spans = field(default_factory=_never)  # travel along the route of such a row
    unfitted: dict[int, str] = field(default_factory=dict)  # why a row is not used, by its index

    def is_inferred(self, part: Timed) -> bool:
        return _mostly(self.inferred, part)

    def is_doubtful(self, part: Timed) -> bool:
        return _mostly(self.doubtful, part)

    def is_told(self, part: Timed) -> bool:
        """Whether most of it is as the user said, then or on another day."""
        return _mostly(self.corrected, part) or _mostly(self.learned, part)

    def mark(self, part: Timed) -> str:
        """Whether any of it was corrected, or else learned."""
        if _shared_s(self.corrected, part) > _INSTANT_S:
            return BY_YOU
        return LEARNED if _shared_s(self.learned, part) > _INSTANT_S else ""


def _mostly(spans: Spans, part: Timed) -> bool:
    return _shared_s(spans, part) > (part.end - part.start) / 2


def _shared_s(spans: Spans, part: Timed) -> float:
    if not len(spans):
        return 0.0
    rows = slice(spans.end.searchsorted(part.start), spans.start.searchsorted(part.end))
    shared = np.minimum(spans.end[rows], part.end) - np.maximum(spans.start[rows], part.start)
    return float(shared.sum())
