"""The result of the inference over a day, and the user's corrections of it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .._spans import Spans, Timed
from ..location import Travel

_LEAST_SHARED_S = 0.01
# The marks of an episode that a row covers, and of one that follows from a row on another day.
BY_YOU = "by you"
LEARNED = "learned"


class Correction(NamedTuple):
    """Travel if it has a `mode`, which may be a finer one such as "bus". Otherwise a stay, which `place` may name.

    One that ends as it starts means the whole stay or trip at that moment.
    """

    start: float
    end: float
    mode: str = ""
    place: str = ""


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

    def is_corrected(self, part: Timed) -> bool:
        """Whether most of it is as the user said, then or on another day."""
        return _mostly(self.corrected, part) or _mostly(self.learned, part)

    def mark(self, part: Timed) -> str:
        """Whether any of it was corrected, or else learned."""
        if self.corrected.seconds_of(part) > _LEAST_SHARED_S:
            return BY_YOU
        return LEARNED if self.learned.seconds_of(part) > _LEAST_SHARED_S else ""

    def count_learned_trips(self) -> int:
        return sum(self.mark(trip) == LEARNED for trip in self.travel.trips)


def _mostly(spans: Spans, part: Timed) -> bool:
    return spans.seconds_of(part) > (part.end - part.start) / 2
