"""How strong a signal is over time, to draw behind its labels."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..io.clock import Floats

BIN_S = 2.0


class Levels(NamedTuple):
    """The standard deviation of the signal in the `BIN_S` from each `start`."""

    start: Floats
    level: NDArray[np.float32]


class Meter:
    def __init__(self) -> None:
        self._parts = [Levels(np.empty(0), np.empty(0, np.float32))]

    def add(self, t: Floats, values: NDArray[Any]) -> None:
        """A bin that two chunks share gets a row from each."""
        if not len(t):
            return
        bins = np.floor(t / BIN_S)
        first = np.append(0, np.flatnonzero(bins[1:] != bins[:-1]) + 1)
        count, wide = np.diff(first, append=len(t)), values.astype(np.float64)
        variance = np.add.reduceat(wide * wide, first) / count - (np.add.reduceat(wide, first) / count) ** 2
        self._parts.append(Levels(bins[first] * BIN_S, np.sqrt(np.maximum(variance, 0)).astype(np.float32)))

    def whole(self) -> Levels:
        return Levels(np.concatenate([p.start for p in self._parts]), np.concatenate([p.level for p in self._parts]))
