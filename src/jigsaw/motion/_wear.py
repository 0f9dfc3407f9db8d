"""When a device lay unmoved, by the non-wear rule of van Hees et al. 2013 with GGIR's thresholds."""

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.units import DAY_S, HOUR_S
from ._summaries import STILL_SD_G, Summaries, epoch_starts, group_starts, window_sums

Flags = NDArray[np.bool_]

_WINDOW_S = HOUR_S
_LEAST_SPAN_S = 2700  # of a window's records, which gaps and the pauses between bursts may cut short
_STILL_RANGE_G = 0.15
# Wear shorter than so many seconds, and than this share of the non-wear on both sides, is a device being moved about.
_IMPLAUSIBLE_WEAR = ((6 * HOUR_S, 0.3), (3 * HOUR_S, 0.8))
_PASSES = 3
_BRIEF_WEAR_S = 3 * HOUR_S  # at either end of a recording it is setting up or reading out, and in the last day the post
_LAST_DAY_S = DAY_S


def unmoved_blocks(blocks: Summaries) -> Flags:
    """Whether each block lies in an hour in which two axes or more were still. An hour starts at every minute."""
    minute_of_block = epoch_starts(blocks, 60)
    firsts = group_starts(minute_of_block)
    minutes = minute_of_block[firsts]
    if not len(minutes) or minutes[-1] - minutes[0] < _LEAST_SPAN_S:
        return np.zeros(len(blocks), bool)
    first = np.arange(len(minutes))
    stop = minutes.searchsorted(minutes + _WINDOW_S)

    def over_window(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return window_sums(np.add.reduceat(values, firsts), first, stop)

    counts = blocks["count"].astype(np.float64)[:, None]
    means = blocks["mean"].astype(np.float64)
    samples = over_window(counts)
    variance = over_window(counts * (blocks["variance"] + means**2)) / samples
    variance -= (over_window(counts * means) / samples) ** 2
    highest = _window_maxima(np.maximum.reduceat(blocks["high"], firsts), first, stop)
    lowest = -_window_maxima(-np.minimum.reduceat(blocks["low"], firsts), first, stop)
    still_axes = (variance < STILL_SD_G**2) & (highest - lowest < _STILL_RANGE_G)
    still = (still_axes.sum(axis=1) >= 2) & (minutes[stop - 1] - minutes >= _LEAST_SPAN_S)
    unmoved = np.maximum.accumulate(np.where(still, stop, 0)) > first
    return np.repeat(unmoved, np.diff(firsts, append=len(blocks)))


def without_implausible_wear(blocks: Summaries, worn: Flags) -> Flags:
    """`worn`, less the stretches beside long non-wear in which the device was only being moved about."""
    minutes = epoch_starts(blocks, 60)
    run_is_worn, start, end, lengths = _runs(worn, minutes)
    plausible = np.repeat(run_is_worn | (end - start < _WINDOW_S), lengths)  # GGIR knows no shorter non-wear
    for number in range(_PASSES):
        run_is_worn, start, end, lengths = _runs(plausible, minutes)
        if len(lengths) < 2:
            break
        seconds = end - start
        for longest_s, share in _IMPLAUSIBLE_WEAR:
            run_is_worn[1:-1] &= seconds[1:-1] >= np.minimum(longest_s, share * (seconds[:-2] + seconds[2:]))
        is_brief = seconds < _BRIEF_WEAR_S
        run_is_worn[1:-1] &= ~(is_brief[1:-1] & (start[:-2] > end[-1] - _LAST_DAY_S))
        if number == 0 and (run_is_worn & ~is_brief).any():  # else it is a short trial, and that wear is all of it
            run_is_worn[[0, -1]] &= ~is_brief[[0, -1]]
        plausible = np.repeat(run_is_worn, lengths)
    return worn & plausible


def _runs(flags: Flags, minutes: Floats) -> tuple[Flags, Floats, Floats, NDArray[np.intp]]:
    """The value, start, end and number of blocks of each run of equal flags."""
    firsts = group_starts(flags)
    lengths = np.diff(firsts, append=len(flags))
    return flags[firsts], minutes[firsts], minutes[firsts + lengths - 1] + 60, lengths


def _window_maxima(values: NDArray[np.float32], first: NDArray[np.intp], stop: NDArray[np.intp]) -> NDArray[np.float32]:
    padded = np.concatenate([values, values[-1:]])  # `reduceat` takes no index past the end
    return np.maximum.reduceat(padded, np.column_stack([first, stop]).ravel())[::2]
