"""What a gap in the fixes demands: that the travel within it covers the distance across it, and not much more."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._native.location import PROGRESS_LEVELS
from .cells import Cells
from .states import DECODED, GAP_S, SHORTEST_STAY_S, STAY, USUAL_MPS, VEHICLE, States, runs_where

# The distance across a gap, with its uncertainty, is this many levels of progress.
_LEVELS_ACROSS = 12
# Progress is reckoned at this many times the usual speed. A vehicle's pace rises with the distance, up to a flight's.
_BRISK = 1.35
_VEHICLE_KM = np.array([1, 10, 100, 400, 1000, 5000])
_VEHICLE_MPS = np.array([10, 14, 28, 45, 170, 240])
# A vehicle is at least fast enough to leave this much of its gap to be spent on foot, and no more than this share.
_SPARE_S = 600.0
_SPARE_SHARE = 0.375
# With no evidence, the pace is also what settles how long the travel took, so it is an ordinary one.
_BLIND_PACE = 0.75

# Leaving a whole kilometre unexplained costs this. Less costs in proportion, and more by its square root.
_COST_OF_A_KM = 40.0
# Progress of so many times the distance is a detour and free. By the last level it is a round trip, with this cost.
_DETOUR = 2.2
_ROUND_TRIP_COST = 20.0


class Gaps(NamedTuple):
    """The decoder's arguments; itinerary.h describes them."""

    gap: NDArray[np.int32]
    advance: NDArray[np.uint8]
    arrival: NDArray[np.float32]
    excess: NDArray[np.float32]


def gap_terms(cells: Cells) -> Gaps:
    track = cells.track
    steps = np.flatnonzero(track.seconds > GAP_S)
    metres = track.metres[steps]
    seconds = track.seconds[steps]
    slack_m = track.slack_m[steps]
    level_m = (metres + slack_m) / _LEVELS_ACROSS
    inside = np.flatnonzero(cells.in_gap)
    row = steps.searchsorted(cells.step[inside])
    gap = np.full(len(cells.step), -1, np.int32)
    gap[inside] = row
    levels = (_paces(metres, seconds) / level_m[:, None])[row]
    levels *= (cells.seconds[inside] * np.where(cells.blind[inside], _BLIND_PACE, 1))[:, None]
    # Rounding the running total, and not each cell's part, lets many short cells add up to a level.
    so_far = np.floor(np.cumsum(np.minimum(levels, PROGRESS_LEVELS), axis=0))
    advance = np.zeros((len(gap), DECODED), np.uint8)
    advance[inside] = np.diff(so_far, axis=0, prepend=0)
    # Slow going is no surprise in a short gap, which may hold a halt, or where the file states the travel.
    stated_s = cells.sum_by_step(cells.seconds * (cells.possible & (cells.stated != STAY)))[steps]
    surprise = np.minimum(seconds / SHORTEST_STAY_S, 1) * (1 - stated_s / seconds)
    certain_m = np.maximum(metres - slack_m, 0)
    km = certain_m / 1000
    arrival = np.column_stack(
        [_COST_OF_A_KM * np.minimum(km, np.sqrt(km)), level_m / np.maximum(certain_m, 1), surprise]
    )
    excess = np.interp(range(PROGRESS_LEVELS), [_DETOUR * _LEVELS_ACROSS, PROGRESS_LEVELS - 1], [0, _ROUND_TRIP_COST])
    return Gaps(gap, advance, arrival.astype(np.float32), excess.astype(np.float32))


def without_pottering(cells: Cells, decoded: States) -> States:
    """Brief movement between two stays in a gap is travel only if the distance across the gap needs it."""
    states = decoded.copy()
    track = cells.track
    progress_m = cells.seconds * USUAL_MPS[states] * _BRISK
    spare_m = cells.sum_by_step(progress_m) - (track.metres - track.slack_m)
    brief = [
        run
        for run in runs_where(states != STAY)
        if cells.in_gap[run].all() and cells.step[run.start] == cells.step[run.stop - 1]
        if cells.seconds[run].sum() < SHORTEST_STAY_S and not cells.blind[run].any()
    ]
    for run in sorted(brief, key=lambda run: progress_m[run].sum()):
        step = cells.step[run.start]
        if progress_m[run].sum() <= spare_m[step]:
            spare_m[step] -= progress_m[run].sum()
            states[run] = STAY
    return states


def _paces(metres: Floats, seconds: Floats) -> Floats:
    usual = np.interp(np.log(np.maximum(metres / 1000, 1)), np.log(_VEHICLE_KM), _VEHICLE_MPS)
    paces = np.empty((len(metres), DECODED))
    paces[:, :VEHICLE] = _BRISK * USUAL_MPS[:VEHICLE]
    paces[:, VEHICLE] = np.maximum(usual, metres / (seconds - np.minimum(_SPARE_S, _SPARE_SHARE * seconds)))
    return paces
