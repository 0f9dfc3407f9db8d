"""Joins the rows of a timeline into longer stretches."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.units import INSTANT_S
from ..errors import InputError
from ..timeline import Timeline


class Runs(NamedTuple):
    """Stretches in time order. `filled_s` is each one's length less the pauses within it."""

    start: Floats
    end: Floats
    filled_s: Floats

    @classmethod
    def labelled(cls, timeline: Timeline, labels: Collection[str]) -> "Runs":
        if not isinstance(timeline, Timeline):
            raise InputError(f"a Timeline is needed, got {type(timeline).__name__}")
        if unknown := [label for label in labels if label not in timeline.labels]:
            raise InputError(f"the timeline has no label {unknown[0]!r}; it has {', '.join(timeline.labels) or 'none'}")
        rows = np.array([label in labels for label in timeline.labels], bool)[timeline.codes]
        return cls(timeline.start[rows], timeline.end[rows], (timeline.end - timeline.start)[rows])

    def bridged(self, longest_pause_s: float) -> "Runs":
        if not len(self.start):
            return self
        is_first = np.append(True, self.start[1:] - self.end[:-1] > longest_pause_s + INSTANT_S)
        firsts = np.flatnonzero(is_first)
        return Runs(self.start[firsts], np.maximum.reduceat(self.end, firsts), np.add.reduceat(self.filled_s, firsts))

    def where(self, kept: NDArray[np.bool_]) -> "Runs":
        return Runs(self.start[kept], self.end[kept], self.filled_s[kept])

    def seconds_before(self, times: Floats) -> Floats:
        """How long the stretches last, pauses and all, up to each time."""
        if not len(self.start):
            return np.zeros(len(times))
        lengths = self.end - self.start
        row = np.maximum(self.start.searchsorted(times, "right") - 1, 0)
        return np.asarray((np.cumsum(lengths) - lengths)[row] + np.clip(times - self.start[row], 0, lengths[row]))

    def seconds_between(self, start: float, end: float) -> float:
        return float(np.diff(self.seconds_before(np.array([start, end])))[0])

    def holds(self, times: Floats) -> NDArray[np.bool_]:
        return np.asarray(times < np.append(self.end, -np.inf)[self.start.searchsorted(times, "right") - 1])

    def ticks(self, step_s: float) -> Floats:
        """The middle of each step of the clock, where that lies in a stretch."""
        first, stop = (np.ceil(edge / step_s - 0.5).astype(np.int64) for edge in (self.start, self.end))
        counts = stop - first
        return np.asarray((np.arange(counts.sum()) + np.repeat(stop - np.cumsum(counts), counts) + 0.5) * step_s)

    def timeline(self, label: str) -> Timeline:
        """A row's confidence is the share of it that is not pause."""
        filled = np.minimum(self.filled_s / np.maximum(self.end - self.start, INSTANT_S), 1)
        return Timeline(self.start, self.end, np.zeros(len(filled)), filled, (label,))
