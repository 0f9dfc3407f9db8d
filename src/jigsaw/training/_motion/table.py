"""Labelled accelerometer recordings, and their frames as one table."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...models import Framing
from ...motion import FEATURES
from ...motion.internal import shortest_seconds
from .._classifiers.fitting import Examples, balanced
from .._data.describe import motion_frames, settings_for
from .._data.labelled import require_enough

MOTION_LABELS = ("stationary", "walking", "running", "cycling", "vehicle")
RIDES = ("cycling", "vehicle")
EXTRANEOUS = "extraneous"


@dataclass(frozen=True)
class Recording:
    t: NDArray[np.float64]
    xyz: NDArray[np.float32]
    codes: NDArray[np.int8]  # each sample's index into the labels, or -1
    _: KW_ONLY
    source: str = ""
    subject: str = ""
    position: str = ""
    steps: int | None = None  # as someone counted them

    def codes_of(self, start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.int8]:
        """Each span's code, or -1 unless all its samples share one."""
        first = np.minimum(np.searchsorted(self.t, start), len(self.t) - 1)
        last = np.maximum(np.searchsorted(self.t, end) - 1, first)
        changes = np.r_[0, np.cumsum(np.diff(self.codes) != 0)]
        return np.where(changes[first] == changes[last], self.codes[first], -1).astype(np.int8)


class Table(NamedTuple):
    """A row a frame."""

    features: NDArray[np.float32]
    start: NDArray[np.float64]
    admitted: NDArray[np.bool_]
    code: NDArray[np.int8]  # into the labels, or -1
    recording: NDArray[np.int64]
    source: NDArray[np.str_]
    subject: NDArray[np.str_]
    position: NDArray[np.str_]

    @classmethod
    def joined(cls, tables: Iterable[tuple[Any, ...]]) -> "Table":
        return cls._make(map(np.concatenate, zip(*tables, strict=True)))

    def where(self, kept: NDArray[np.bool_ | np.intp]) -> "Table":
        return Table._make(column[kept] for column in self)

    def labelled(self) -> "Table":
        return self.where(self.admitted & (self.code >= 0))

    def examples(self, labels: Sequence[str] = MOTION_LABELS, columns: Sequence[str] = FEATURES) -> Examples:
        """Of a labelled table. The labels weigh the same, and a large source does not drown a small one."""
        return Examples(columns, self.features, np.array(labels)[self.code], balanced(self.code, self.source))


def tabulate(
    recordings: Iterable[Recording], *, gravity: bool = True, max_turn_g: float = 1000, framing: Framing | None = None
) -> Table:
    parts: list[tuple[Any, ...]] = []
    for number, one in enumerate(recordings):
        frames = motion_frames(one.xyz, one.t, gravity=gravity, max_turn_g=max_turn_g, framing=framing)
        if frames is not None:
            facts = [np.full(len(frames.start), fact) for fact in (number, one.source, one.subject, one.position)]
            start = frames.start
            if framing and framing.hop < framing.length:  # a row then spans only the end of its window
                start = frames.end - framing.length / framing.rate_hz
            code = one.codes_of(start, frames.end)
            parts.append((frames.features, frames.start, frames.verdict == "admitted", code, *facts))
    if not parts:
        seconds = shortest_seconds(framing)
        raise InputError(f"no recording runs for {seconds:g} s without a gap, so there is nothing to learn from")
    return Table.joined(parts)


def usable_table(
    recordings: Iterable[Recording], labels: Sequence[str], *, gravity: bool, framing: Framing | None = None
) -> Table:
    """The labelled frames that a model would admit, which must be enough of each label to learn it."""
    turn = settings_for(framing)["max_turn_g"]
    table = tabulate(recordings, gravity=gravity, max_turn_g=turn, framing=framing).labelled()
    rows = f"usable windows of {framing.length / framing.rate_hz:g} s" if framing else ""
    require_enough("motion", labels, (labels[code] for code in table.code), rows=rows)
    return table
