"""Brings a host's samples, times and interactions into the form that the kernels read."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import for_kernel, real_array
from .._base.checks import number
from .._native.motion import is_ready
from ..errors import InputError

RATE_HZ = 32
FRAME = 128
FRAME_S = FRAME / RATE_HZ
_LONGEST_INTERVAL_S = 4.0
Samples = tuple[NDArray[np.float32], NDArray[np.float64]]
NO_SAMPLES: Samples = np.empty((0, 3), np.float32), np.empty(0)

_STILL_RELEVANT_S = 16  # the longest that a frame can stay unfinished


def as_xyz(values: ArrayLike) -> NDArray[np.float32]:
    xyz = real_array("xyz", values)
    if xyz.shape == (0,):
        return NO_SAMPLES[0]
    if xyz.ndim != 2 or xyz.shape[1] != 3:
        hint = "; transpose it" if xyz.ndim == 2 and len(xyz) == 3 else ""
        raise InputError(f"xyz must have shape (n, 3), a row a sample, got {xyz.shape}{hint}")
    return for_kernel(xyz, np.float32)


class Clock:
    """Pairs samples with their times: the host's, or else ones counted at `rate`."""

    def __init__(self, rate: float | None, max_gap_s: float) -> None:
        self.max_gap_s = number("max_gap_s", max_gap_s, 0.01, 4)
        self.rate = None if rate is None else number("rate", rate, 1 / self.max_gap_s, 1e5)
        self.counted = 0
        self.doubts_unit = True  # whether very long intervals are taken for milliseconds, and refused

    def accepted(
        self, values: ArrayLike, t: ArrayLike | None
    ) -> tuple[NDArray[np.float32], NDArray[np.float64] | None]:
        """The times are None if they are to be counted. The caller adds to `counted` once the samples are taken."""
        if t is not None and not self.doubts_unit and is_ready(values, t):
            return values, t  # type: ignore[return-value]
        xyz = as_xyz(values)
        if t is not None:
            return xyz, self._checked(t, len(xyz))
        if not len(xyz):
            return NO_SAMPLES
        if self.rate is None:
            raise InputError("the samples have no times: pass t in seconds, or give a rate")
        return xyz, None

    def timed(self, values: ArrayLike, t: ArrayLike | None) -> Samples:
        """The same, with counted times written out."""
        xyz, times = self.accepted(values, t)
        if times is None:
            assert self.rate is not None
            times = np.arange(self.counted, self.counted + len(xyz)) / self.rate
        return xyz, times

    def _checked(self, values: ArrayLike, count: int) -> NDArray[np.float64]:
        given = real_array("t", values)
        if given.shape != (count,):
            raise InputError(f"t must hold one time for each of the {count} samples, got shape {given.shape}")
        t = for_kernel(given, np.float64)
        if count and given.dtype.kind == "f" and given.itemsize < 8 and np.spacing(np.abs(given[-1])) > 0.005:
            raise InputError(f"t is {given.dtype}, too coarse for times like {t[-1]:g}; keep times as float64")
        if self.doubts_unit and count >= 16 and t.item(-1) - t.item(0) > _LONGEST_INTERVAL_S * count:
            with np.errstate(invalid="ignore", over="ignore"):
                intervals = np.diff(t)
            is_slow = np.isfinite(intervals).all() and np.mean(intervals[intervals > 0] > _LONGEST_INTERVAL_S) > 0.9
            if is_slow and intervals.mean() < 1e9:
                self._refuse_intervals(intervals)
        return t

    def _refuse_intervals(self, intervals: NDArray[np.float64]) -> None:
        if np.count_nonzero(intervals > self.max_gap_s) >= 8:
            interval = np.median(intervals[intervals > 0])
            raise InputError(
                f"t advances by {interval:g} a sample, so every interval is a gap: t must be in seconds, "
                f"and if it is, {1 / interval:.2g} Hz is too slow to show motion"
            )


class Interactions:
    """The times when the user handled the device, which admission control searches."""

    def __init__(self) -> None:
        self.spans: list[tuple[float, float]] = []

    def add(
        self, spans: Iterable[tuple[float, float | None]], now: float | None
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Add spans, forget those long past, and return the starts and ends of the rest, sorted and merged."""
        checked = [
            (number("an interaction's start", start), number("its end", start if end is None else end, start))
            for start, end in spans
        ]
        merged: list[tuple[float, float]] = []
        for start, end in sorted(self.spans + checked):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(merged[-1][1], end)
            elif now is None or end > now - _STILL_RELEVANT_S:
                merged.append((start, end))
        self.spans = merged
        return np.array([start for start, _ in merged], np.float64), np.array([end for _, end in merged], np.float64)
