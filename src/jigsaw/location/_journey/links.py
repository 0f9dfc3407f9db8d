"""A link is the way from one point of the track to the next. Points are fixes averaged over about 10 s."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base.arrays import Floats
from ..._native import location as native
from .._fixes import ACCURACY, XYZ, T, distances
from .evidence import NO_LABEL, Evidence
from .model import TravelModel
from .states import CYCLING, GAP_S, OTHER, RUNNING, STAY, TRACKED_S, VEHICLE, WALKING, Mask

SLOT_S = 10.0
# A link is judged from its windows, and from this many more points on each side.
MARGIN = 4
_MOVEMENT = (WALKING, RUNNING, CYCLING, VEHICLE, OTHER)
# No vehicle speeds up and slows down again faster than 4 m/s2, which gains this many metres a second squared.
_SPRINT_MPS2 = 1.0
# A link that is no faster than a road allows is never a leap.
_ROAD_MPS = 65.0
_SATELLITE_ACCURACY_M = 20.0
_WALK_TO_A_STRAY_S = 120.0
# Beyond this, the next point is no witness against a stray.
_ISOLATED_S = 3000.0


@dataclass(frozen=True)
class Links:
    """`points` and `strays` have one more row than the rest. A point of NaN accuracy only marks where motion ends."""

    points: Floats
    strays: Mask  # the point was false, and has been moved back to the track
    leaps: Mask  # nobody could have gone this way, so it counts as no distance
    seconds_before: Floats  # of the link before
    shift_m: Floats  # how far the track moves around the link
    along_m: Floats  # the link's part in that
    halted: Floats  # a probability
    modes: Floats  # a probability for each mode

    @property
    def t(self) -> Floats:
        return self.points[:, T]

    @cached_property
    def seconds(self) -> Floats:
        return np.diff(self.t)

    @cached_property
    def chords_m(self) -> Floats:
        return distances(self.points[1:, XYZ], self.points[:-1, XYZ])

    @cached_property
    def metres(self) -> Floats:
        """Over the ground."""
        diameter_m = 2 * native.EARTH_RADIUS_M
        return np.where(self.leaps, 0.0, diameter_m * np.arcsin(np.minimum(self.chords_m / diameter_m, 1)))

    @cached_property
    def speed_mps(self) -> Floats:
        return self.metres / self.seconds

    @cached_property
    def has_fixes(self) -> Mask:
        """False before the first fix and after the last."""
        return ~np.isnan(self.points[1:, ACCURACY] + self.points[:-1, ACCURACY])

    @cached_property
    def accuracy_m(self) -> Floats:
        """The mean of its two ends, or 0 where it is not stated."""
        return np.where(self.has_fixes, self.points[1:, ACCURACY] + self.points[:-1, ACCURACY], 0) / 2

    @cached_property
    def standing(self) -> Floats:
        """`halted`, where it speaks of the whole link. In a longer one it is a share of the time."""
        return self.halted * (self.seconds <= TRACKED_S)

    @cached_property
    def is_gap(self) -> Mask:
        return (self.seconds > GAP_S) | ~self.has_fixes


def make_links(points: Floats, first: int, stop: int, evidence: Evidence, radius_m: float, model: TravelModel) -> Links:
    """The links from `points[first]` to `points[stop]`. The other points are their context."""
    points, strays = _without_strays(points, evidence, radius_m)
    ways, leaps = ways_between(points)
    features, shifts = native.link_features(ways, first, stop)
    own = slice(first, stop)
    seconds_before = np.append(np.inf, ways[:, T])[own]
    ends = slice(first, stop + 1)
    shift_m, along_m = shifts.T
    halted, modes = model.judge(features)
    return Links(points[ends], strays[ends], leaps[own], seconds_before, shift_m, along_m, halted, modes)


def ways_between(points: Floats) -> tuple[Floats, Mask]:
    """Rows of each link's seconds and vector, and which are leaps: a false position was taken up or put right."""
    ways = np.diff(points[:, :ACCURACY], axis=0)
    seconds = ways[:, T]
    metres = distances(points[1:, XYZ], points[:-1, XYZ])
    speeds = np.concatenate([[0.0], metres / seconds, [0.0]])
    beside_mps = np.maximum(speeds[2:], speeds[:-2])
    reach_m = beside_mps * seconds + np.maximum(_SPRINT_MPS2 * seconds, _ROAD_MPS) * seconds
    leaps = metres > np.minimum(reach_m, native.FASTEST_MPS * seconds)
    ways[leaps, XYZ] = 0
    return ways, leaps


def _without_strays(points: Floats, evidence: Evidence, radius_m: float) -> tuple[Floats, Mask]:
    """One or two far points between two that agree are false, unless something else bears the outing out."""
    if len(points) < 3:
        return points, np.zeros(len(points), bool)
    t, xyz = points[:, T], points[:, XYZ]
    own = np.arange(len(points))
    source = own.copy()
    for count in (2, 1):
        first = own[: len(own) - count + 1]
        last = first + count - 1
        # At an end of the track, the witnesses are the next two points.
        before = np.where(first > 0, first - 1, last + 2).clip(max=own[-1])
        after = np.where(last < own[-1], last + 1, first - 2).clip(min=0)
        previous, following = xyz.take(before, axis=0), xyz.take(after, axis=0)
        away_m = np.minimum(distances(xyz[: len(first)], previous), distances(xyz[count - 1 :], following))
        apart_m = distances(previous, following)
        rows = np.flatnonzero((away_m > 2 * radius_m) & (apart_m < np.minimum(away_m / 2, 2 * radius_m)))
        if len(rows):
            start = t[np.maximum(first[rows] - 1, 0)]
            end = t[np.minimum(last[rows] + 1, own[-1])]
            false = rows[~_is_borne_out(points[rows], count, start, end, evidence)]
            for offset in range(count):
                source[false + offset] = np.where(false > 0, before[false], after[false])
    strays = source != own
    if strays.any():
        points = points.copy()
        points[strays, XYZ] = xyz[source[strays]]
    return points, strays


def _is_borne_out(far: Floats, count: int, start: Floats, end: Floats, evidence: Evidence) -> Mask:
    """By the file or by movement. With the accelerometer off: by a second point, a satellite or a long wait."""
    is_stated = evidence.stated.seconds((STAY, *_MOVEMENT), start, end) > 0
    moved = evidence.motion.seconds(_MOVEMENT, start, end) >= 2 * _WALK_TO_A_STRAY_S
    unwatched = evidence.motion.seconds((NO_LABEL,), start, end) > (end - start) / 2
    precise = (far[:, ACCURACY] > 0) & (far[:, ACCURACY] <= _SATELLITE_ACCURACY_M)
    isolated = np.maximum(far[:, T] - start, end - far[:, T]) > _ISOLATED_S
    return np.asarray(is_stated | moved | (unwatched & (precise | isolated | (count > 1))))
