"""A recorded track as the truth of a replay: where the person was, and what they were doing, every few seconds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats
from ..errors import InputError
from ..timeline import Timeline
from ._activity import ACTIVITIES, STATIONARY, UNKNOWN, USUAL_MPS, VEHICLE, WALKING, activity_codes
from ._fixes import XYZ, T, distances, usable_fixes
from ._journey.evidence import NO_LABEL, LabelLog
from ._pipeline import LocationPipeline

TICK_S = 5.0
_LONGEST_WALK_M = 1000.0
# With no accelerometer, moving means this speed over the last so many ticks.
_MOVING_MPS, _SPEED_TICKS = 0.5, 4
_SHORTEST_S = 120.0


@dataclass(frozen=True)
class Session:
    """One run of a scheduler. Row `i` of the arrays is `i * TICK_S` seconds after `start`."""

    start: float
    xyz: Floats
    activities: NDArray[np.intp]

    @property
    def duration_s(self) -> float:
        return len(self.xyz) * TICK_S

    @property
    def elapsed_s(self) -> Floats:
        return np.arange(len(self.xyz), dtype=np.float64) * TICK_S


class Track:
    """Activities come from `motion` where it has a label, and otherwise from the track's own speed and legs."""

    gap_s = 60.0  # a longer time between fixes is a gap

    def __init__(
        self, latlon: ArrayLike, t: ArrayLike, *, accuracy_m: ArrayLike | None = None, motion: Timeline | None = None
    ) -> None:
        fixes, self.dropped = usable_fixes(latlon, t, accuracy_m)
        if len(fixes) < 2 or fixes[-1, T] - fixes[0, T] < _SHORTEST_S:
            raise InputError(f"a replay needs usable fixes that span at least {_SHORTEST_S:g} s; give a longer track")
        self._logged = fixes[:, T].copy()
        intervals_s = np.diff(self._logged)
        self.is_sparse = bool(np.median(intervals_s) > self.gap_s)
        self.gaps = int(np.count_nonzero(intervals_s > self.gap_s))
        self._knots = np.ascontiguousarray(_with_waits(fixes).T)
        self._observed, self._legs = LabelLog(), LabelLog()
        if motion is not None:
            self._observed.extend(motion, activity_codes(motion))
        legs = _leg_timeline(latlon, t, accuracy_m)
        self._legs.extend(legs, activity_codes(legs))

    def sessions(self, duration_s: float) -> Iterator[Session]:
        """Each starts at the first fix after the one before, and the last ends with the track."""
        row = 0
        while row < len(self._logged) and (left_s := self._logged[-1] - self._logged[row]) >= _SHORTEST_S:
            yield self.session(float(self._logged[row]), min(duration_s, left_s))
            row = int(self._logged.searchsorted(self._logged[row] + duration_s))

    def session(self, start: float, duration_s: float) -> Session:
        clock = start + TICK_S * np.arange(math.ceil(duration_s / TICK_S), dtype=np.float64)
        xyz = np.column_stack([np.interp(clock, self._knots[T], column) for column in self._knots[XYZ]])
        earlier = xyz[np.maximum(np.arange(len(xyz)) - _SPEED_TICKS, 0)]
        speed = distances(xyz, earlier) / (_SPEED_TICKS * TICK_S)
        mode, observed = self._legs.at(clock), self._observed.at(clock)
        mode = np.where(mode != NO_LABEL, mode, np.where(speed > USUAL_MPS[VEHICLE] / 2, VEHICLE, WALKING))
        guessed = np.where(speed > _MOVING_MPS, mode, STATIONARY)
        return Session(start, xyz, np.where(np.isin(observed, (UNKNOWN, NO_LABEL)), guessed, observed))


def _with_waits(fixes: Floats) -> Floats:
    """Read each gap as a wait where it began, then a walk or a ride to where it ended."""
    gaps = np.flatnonzero(np.diff(fixes[:, T]) > Track.gap_s)
    metres = distances(fixes[gaps + 1, XYZ], fixes[gaps, XYZ])
    waits = fixes[gaps]
    waits[:, T] = fixes[gaps + 1, T] - metres / USUAL_MPS[np.where(metres > _LONGEST_WALK_M, VEHICLE, WALKING)]
    fits = (waits[:, T] > fixes[gaps, T]) & (waits[:, T] < fixes[gaps + 1, T])
    return np.insert(fixes, gaps[fits] + 1, waits[fits], axis=0)


def _leg_timeline(latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None) -> Timeline:
    trips = LocationPipeline().process(latlon, t=t, accuracy_m=accuracy_m).trips
    legs = [leg for trip in trips for leg in trip.legs if leg.mode in ACTIVITIES]
    codes = [ACTIVITIES.index(leg.mode) for leg in legs]
    return Timeline([leg.start for leg in legs], [leg.end for leg in legs], codes, np.ones(len(legs)), ACTIVITIES)
