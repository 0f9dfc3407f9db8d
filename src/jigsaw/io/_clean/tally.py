"""Counts what passes: rows, span, rate, gaps and typical size, in bounded memory."""

import math

import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from .._track import Samples

_MOST_KEPT = 1 << 16


class TimeTally:
    """A step over `gap_s` is a gap. The rate leaves out steps over ten times the usual one."""

    def __init__(self, gap_s: float) -> None:
        self.rows = self.gaps = 0
        self.first = self.last = math.nan
        self.gap_total_s = 0.0
        self._gap_s = gap_s
        self._steps = 0
        self._stepped_s = 0.0

    def add(self, t: Floats) -> None:
        if not self.rows:
            self.first = float(t[0])
        elif t[0] - self.last > self._gap_s:
            self._count_gaps(t[:1] - self.last)
        self.rows += len(t)
        self.last = float(t[-1])
        if len(t) < 2:
            return
        stride = (len(t) - 1) // 200 | 1
        some = np.sort(t[1::stride] - t[:-1:stride])
        regular_s = max(10 * some[len(some) // 2], 0.0)
        longest_s = native.step_range(t)[1]
        if longest_s <= min(regular_s, self._gap_s):
            self._steps += len(t) - 1
            self._stepped_s += float(t[-1] - t[0])
            return
        steps = np.diff(t)
        self._count_gaps(steps)
        # Samples that arrive in bursts have a tiny usual step, and the waits between bursts are no gaps.
        steps = steps[steps <= max(regular_s, min(self._gap_s, 0.25))]
        self._steps += len(steps)
        self._stepped_s += float(steps.sum())

    def _count_gaps(self, steps: Floats) -> None:
        gaps = steps[steps > self._gap_s]
        self.gaps += len(gaps)
        self.gap_total_s += float(gaps.sum())

    @property
    def rate(self) -> float | None:
        return self._steps / self._stepped_s if self._stepped_s else None


class SizeTally:
    """The median length of a row: exact for short streams, else over evenly spaced rows."""

    def __init__(self) -> None:
        self._kept: list[Samples] = []  # squared lengths
        self._count = self._seen = 0
        self._stride = 1

    def add(self, xyz: Samples) -> None:
        self._kept.append(native.square_lengths(xyz[-self._seen % self._stride :], self._stride))
        self._count += len(self._kept[-1])
        self._seen += len(xyz)
        if self._count > _MOST_KEPT:
            self._kept = [np.concatenate(self._kept)[::2].copy()]
            self._count = len(self._kept[0])
            self._stride *= 2

    @property
    def median(self) -> float:
        squares = np.concatenate(self._kept)
        upper = len(squares) // 2
        squares.partition(upper)  # at one place, this is several times as fast as np.median
        return float(np.sqrt([squares[: (len(squares) + 1) // 2].max(), squares[upper]]).mean())
