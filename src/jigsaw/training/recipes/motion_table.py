"""The frames of many recordings as one table."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...motion import FEATURES
from .._describe import motion_frames
from .._fit import Examples, balanced
from .corpus import MOTION_LABELS, Recording


class Table(NamedTuple):
    """A row a frame."""

    features: NDArray[np.float32]
    start: NDArray[np.float64]
    admitted: NDArray[np.bool_]
    code: NDArray[np.int8]  # into MOTION_LABELS, or -1
    recording: NDArray[np.int64]
    source: NDArray[np.str_]
    subject: NDArray[np.str_]
    position: NDArray[np.str_]

    def where(self, kept: NDArray[np.bool_]) -> "Table":
        return Table._make(column[kept] for column in self)

    def labelled(self) -> "Table":
        return self.where(self.admitted & (self.code >= 0))

    def examples(self) -> Examples:
        """Of a labelled table. The labels weigh the same, and a large source does not drown a small one."""
        return Examples(FEATURES, self.features, np.array(MOTION_LABELS)[self.code], balanced(self.code, self.source))


def tabulate(recordings: Iterable[Recording], *, gravity: bool = True, max_turn_g: float = 1000) -> Table:
    parts: list[tuple[Any, ...]] = []
    for number, one in enumerate(recordings):
        frames = motion_frames(one.xyz, one.t, gravity=gravity, max_turn_g=max_turn_g)
        if frames is not None:
            facts = [np.full(len(frames.start), fact) for fact in (number, one.source, one.subject, one.position)]
            code = one.codes_of(frames.start, frames.end)
            parts.append((frames.features, frames.start, frames.verdict == "admitted", code, *facts))
    return Table._make(map(np.concatenate, zip(*parts, strict=True)))
