"""What a person may be doing at a moment, what a stay is, and how fast each mode can go."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.checks import number
from ..._native.location import FASTEST_MPS
from ..._native.location import TRACKED_S as TRACKED_S
from ..._spans import Spans
from .. import _activity

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

# The decoder's states. They are also the codes of the first five motion labels, and of the modes that a file states.
STAY = _activity.STATIONARY
WALKING = _activity.WALKING
RUNNING = _activity.RUNNING
CYCLING = _activity.CYCLING
VEHICLE = _activity.VEHICLE
STATES = 5
# As a motion label, movement that is none of the five. As a stated mode or a leg's mode, any other travel.
OTHER = _activity.UNKNOWN
# Given after decoding: time at no known position.
UNPLACED = 6
_IS_MOVING = ~np.isin(range(UNPLACED + 1), (STAY, UNPLACED))
NAMES = ("stationary", *_activity.MODES)

# Nobody keeps up more than this: a race walker, a miler, a racing cyclist and an airliner.
TOP_MPS = np.array([0.0, 3.0, 7.0, 18.0, FASTEST_MPS, FASTEST_MPS])

# Fixes further apart than this do not show the way between them.
GAP_S = 90.0
# Fixes this close are a record of the time between them, which covers the duty cycles of study apps. So is a
# schedule as slow as the second figure, whose pauses are alike within the third.
RECORD_S = 900.0
_SLOWEST_SCHEDULE_S = 7200.0
_SCHEDULE_TOLERANCE = 0.15
_SAME_WAKING_S = 120.0
_NEIGHBOURS = np.array([-3, -2, -1, 1, 2, 3])
_LONGEST_HALT_S = 900.0
# Nothing is inferred across a longer time without any record.
LONGEST_SILENCE_S = 86_400.0


class StayRules(NamedTuple):
    """The options of `LocationPipeline`, which describes them."""

    radius_m: float
    min_stay_s: float
    long_stay_s: float
    gap_radius_m: float
    place_radius_m: float
    excursion_s: float
    max_accuracy_m: float

    @classmethod
    def checked(
        cls,
        *,
        radius_m: float = 100.0,
        min_stay_s: float = 300.0,
        long_stay_s: float = 1800.0,
        gap_radius_m: float | None = None,
        place_radius_m: float | None = None,
        excursion_s: float = 90.0,
        max_accuracy_m: float = 10_000.0,
    ) -> "StayRules":
        """The diary's defaults keep the fixes from masts, and allow for a receiver's slow start."""
        radius = number("radius_m", radius_m, 1, 1e5)
        return cls(
            radius,
            number("min_stay_s", min_stay_s, 1),
            number("long_stay_s", long_stay_s, 0),
            max(1500.0, 3 * radius) if gap_radius_m is None else number("gap_radius_m", gap_radius_m, radius),
            radius if place_radius_m is None else number("place_radius_m", place_radius_m, 0),
            number("excursion_s", excursion_s, 0, 3600),
            number("max_accuracy_m", max_accuracy_m, 0),
        )

    @property
    def min_stop_s(self) -> float:
        """The decoder's shortest stay. A stop of hours is never travel to it, so `itinerary` applies a longer limit."""
        return min(self.min_stay_s, _LONGEST_HALT_S)


def top_speed_mps(mode: str) -> float:
    return float(TOP_MPS[NAMES.index(mode)])


def is_record(pauses_s: Floats, neighbours_s: Floats) -> Mask:
    """Whether the fixes around each pause record it. On a schedule, half of its row of neighbours are as long."""
    alike = abs(neighbours_s - pauses_s[:, None]) <= _SCHEDULE_TOLERANCE * pauses_s[:, None]
    on_schedule = 2 * alike.sum(axis=1) >= alike.shape[1]
    return np.asarray((pauses_s <= RECORD_S) | (on_schedule & (pauses_s <= _SLOWEST_SCHEDULE_S)))


def located_spans(t: Floats) -> Spans:
    """When the position counts as recorded. `t` holds the rising times of the fixes."""
    if not len(t):
        return Spans.of([])
    intervals_s = np.diff(t)
    is_pause = intervals_s > _SAME_WAKING_S
    reach = _NEIGHBOURS.max()
    pauses_s = np.pad(intervals_s[is_pause], reach, constant_values=np.inf)
    long = np.flatnonzero(pauses_s[reach:-reach] > RECORD_S) + reach
    is_break = ~is_record(pauses_s[long], pauses_s[long[:, None] + _NEIGHBOURS])
    lasts = np.flatnonzero(intervals_s > RECORD_S)[is_break]
    return Spans(t[np.append(0, lasts + 1)], t[np.append(lasts, -1)])


def is_moving(states: NDArray[Any]) -> Mask:
    return _IS_MOVING.take(states)


def runs(values: NDArray[Any]) -> list[slice]:
    """The stretches of equal values."""
    cuts = [row + 1 for row in (values[1:] != values[:-1]).nonzero()[0].tolist()]
    return [slice(first, end) for first, end in pairwise([0, *cuts, len(values)]) if end > first]


def runs_where(mask: Mask) -> list[slice]:
    return [run for run in runs(mask) if mask[run.start]]


def spans_where(mask: Mask, start: Floats, end: Floats) -> Floats:
    """A row of start and end for each run of the items in `mask`."""
    padded = np.concatenate([[False], mask, [False]])
    return np.column_stack([start[mask & ~padded[:-2]], end[mask & ~padded[2:]]])
