"""Reduces raw acceleration to a summary of each epoch, as it streams."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import backends
from .._base.arrays import Floats
from .._native.epochs import SUMMARY, SummaryKernel
from ..errors import InputError
from ._calibration import Calibration
from ._samples import Clock, Samples

# Rows of `jg_epoch`: first, last, gap_s, count, enmo and mad, and for each axis mean, variance, low and high.
Summaries = NDArray[np.void]

BLOCK_S = 5  # the epoch from which calibration, wear and sleep are found, whatever epoch the user asks for
MAX_GAP_S = 1.0
STILL_SD_G = 0.013  # a resting sensor's noise stays under this on each axis (van Hees et al., as GGIR has it)

_LATEST_S = 1e11
_LARGEST_READING = 1e10
_GRAVITY_G = (0.5, 2.5)  # the bounds of a recording's usual length
_SAMPLES_FOR_GRAVITY = 10_000


class Summariser(SummaryKernel):
    """One stream's summaries. Times must be finite and in order."""

    def __init__(self, epoch_s: int, calibration: Calibration) -> None:
        super().__init__(epoch_s, MAX_GAP_S, calibration.gain, calibration.offset, backends.vectors())
        self.epoch_s = epoch_s


def checked_samples(xyz: ArrayLike, t: ArrayLike | None, rate: float | None, to_g: Calibration) -> Samples:
    """A recording that a caller hands over whole, if it is fit to be summarised."""
    values, times = Clock(rate, MAX_GAP_S).timed(xyz, t)
    if not len(times):
        return values, times
    if not -_LARGEST_READING < values.min() <= values.max() < _LARGEST_READING:
        raise InputError("xyz holds NaN, infinity or a huge value; drop such rows")
    if not -_LATEST_S < times.min() <= times.max() < _LATEST_S:
        raise InputError("t holds a value that is not a time in seconds; convert ms, µs or ns, and drop NaN")
    if len(backward := np.flatnonzero(times[1:] < times[:-1])):
        raise InputError(f"time runs backward at t[{backward[0] + 1}]; sort the samples")
    some = values[:: max(len(values) // _SAMPLES_FOR_GRAVITY, 1)]
    size = float(np.median(np.linalg.norm(to_g.apply(some), axis=1)))
    if not _GRAVITY_G[0] < size < _GRAVITY_G[1]:
        raise InputError(f"xyz is usually {size:.3g} long, and must be in g with gravity; divide m/s2 by 9.81")
    return values, times


def joined_summaries(parts: list[Summaries]) -> Summaries:
    """As `np.concatenate`, which would compare the fields of every part."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(SUMMARY)


def epoch_starts(summaries: Summaries, epoch_s: int) -> Floats:
    return np.asarray(np.floor(summaries["first"] / epoch_s) * epoch_s)


def recorded_spans(summaries: Summaries, epoch_s: int) -> tuple[Floats, Floats]:
    """When each epoch's record begins and ends: at its edges where the stream runs on, else with its samples."""
    first = summaries["first"]
    last = summaries["last"]
    start = epoch_starts(summaries, epoch_s)
    runs_on = first[1:] - last[:-1] <= MAX_GAP_S
    step = (last - first - summaries["gap_s"]) / np.maximum(summaries["count"] - 1, 1)
    begin = first.copy()
    begin[1:][runs_on] = start[1:][runs_on]
    end = np.minimum(last + step, start + epoch_s)
    end[:-1][runs_on] = start[:-1][runs_on] + epoch_s
    return begin, end


def greatest_axis(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """As `values.max(axis=1)`, which is slow over short rows."""
    return np.maximum(np.maximum(values[:, 0], values[:, 1]), values[:, 2])


def group_starts(keys: NDArray[np.generic]) -> NDArray[np.intp]:
    """The index at which each run of equal keys starts."""
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    return np.flatnonzero(is_first)


def window_sums(values: NDArray[np.generic], first: NDArray[np.intp], stop: NDArray[np.intp]) -> Floats:
    """The sum of `values[first:stop]` for each pair of indices."""
    so_far = np.zeros((len(values) + 1, *values.shape[1:]))
    np.cumsum(values, axis=0, dtype=np.float64, out=so_far[1:])
    return np.asarray(so_far[stop] - so_far[first])
