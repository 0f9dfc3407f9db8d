"""When a watch was taken off for ten minutes or more, which the rule of the unmoved hour misses or takes for sleep.

It then holds one pose without the drift of a living wrist. A sleeper can do that too, so other signs must agree.
"""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from ._summaries import Summaries, epoch_starts, greatest_axis, group_starts
from ._wear import Flags

_SHORTEST_MIN = 10
_SAME_POSE_G = 0.02  # between the means of two minutes: about one degree
_MOVING_SD_G = 0.04
_KNOCK_SHARE = 0.2  # of a minute may move, as when the table is knocked
# In a sleep laboratory, 4 in 5 sleepers' poses drift by more than this, and the longest was held for 83 minutes.
_DRIFT_G = 0.003
_DRIFT_OVER_MIN = 5  # a sensor that warms up drifts too, but slowly
_LONGER_THAN_SLEEP_MIN = 120
# Whoever takes a watch off or puts it on is up and about, where a sleeper only rolls over.
_HANDLING_S = 300
_HANDLING_SHARE = 0.2
_LEVEL_G = 0.07  # on x and y: within 4 degrees of lying on its back or its face
# The limits of DETACH (Vert et al. 2022), whose rate of cooling is here summed over ten minutes.
_COLD_C = 26.0
_WARM_C = 30.0
_COOLING_C = 2.0
_MOSTLY = 0.5
_SURE_SIGNS = 2
_LIKELY_FROM_MIN = {0: 60, 1: 30}  # by the number of signs


class Temperatures(NamedTuple):
    """A device's own temperature, at rising times."""

    t: Floats
    celsius: Floats


class PutDown(NamedTuple):
    """For each block. Where it is only `likely`, sleep around it can still show that the watch was worn."""

    sure: Flags
    likely: Flags


def put_down_blocks(blocks: Summaries, temperatures: Temperatures | None) -> PutDown:
    minute_of_block = epoch_starts(blocks, 60)
    firsts = group_starts(minute_of_block)
    lengths = np.diff(firsts, append=len(blocks))
    minutes = minute_of_block[firsts]
    poses = np.add.reduceat(blocks["mean"], firsts, dtype=np.float64) / lengths[:, None]
    variance = greatest_axis(blocks["variance"])
    moving = np.add.reduceat(variance > _MOVING_SD_G**2, firsts, dtype=np.float64) / lengths
    repeating = np.add.reduceat(variance == 0, firsts, dtype=np.float64) / lengths

    def is_handled(start: float) -> bool:
        """A recording's ends and long gaps count, since somebody started or stopped it."""
        shares = moving[minutes.searchsorted(start) : minutes.searchsorted(start + _HANDLING_S)]
        return not len(shares) or bool(shares.mean() >= _HANDLING_SHARE)

    sure = np.zeros(len(minutes), bool)
    likely = np.zeros(len(minutes), bool)
    for held in _held_poses(poses, moving <= _KNOCK_SHARE):
        if _drift_g(poses[held]) > _DRIFT_G:
            continue
        start = minutes[held.start]
        end = minutes[held.stop - 1] + 60
        is_level = bool((np.abs(poses[held, :2].mean(axis=0)) < _LEVEL_G).all())
        handlings = is_handled(start - _HANDLING_S) + is_handled(end)
        signs = handlings + is_level + _signs_of_cold(temperatures, start, end)
        held_min = held.stop - held.start
        sure[held] = signs >= _SURE_SIGNS or held_min >= _LONGER_THAN_SLEEP_MIN
        could_show_drift = repeating[held].mean() < _MOSTLY  # a coarse or idling sensor repeats one value
        likely[held] = could_show_drift and held_min >= _LIKELY_FROM_MIN.get(signs, np.inf)
    return PutDown(np.repeat(sure, lengths), np.repeat(likely, lengths))


def _held_poses(poses: Floats, quiet: Flags) -> list[slice]:
    """The runs of minutes, long enough to judge, that keep one pose."""
    keeps_pose = (np.linalg.norm(np.diff(poses, axis=0), axis=1) < _SAME_POSE_G) & quiet[1:] & quiet[:-1]
    firsts = np.flatnonzero(np.append(True, ~keeps_pose))
    stops = np.append(firsts[1:], len(poses))
    is_long = stops - firsts >= _SHORTEST_MIN
    return [slice(first, stop) for first, stop in zip(firsts[is_long].tolist(), stops[is_long].tolist(), strict=True)]


def _drift_g(poses: Floats) -> float:
    """The median, which a nudge does not raise."""
    return float(np.median(np.linalg.norm(poses[_DRIFT_OVER_MIN:] - poses[:-_DRIFT_OVER_MIN], axis=1)))


def _signs_of_cold(temperatures: Temperatures | None, start: float, end: float) -> int:
    """One for cooling and one for ending cold. Staying as warm as skin counts against."""
    if temperatures is None:
        return 0
    celsius = temperatures.celsius[temperatures.t.searchsorted(start) : temperatures.t.searchsorted(end)]
    if not len(celsius):
        return 0
    if celsius.min() >= _WARM_C:
        return -1
    return int(celsius[0] - celsius[-1] >= _COOLING_C) + int(celsius[-1] < _COLD_C)
