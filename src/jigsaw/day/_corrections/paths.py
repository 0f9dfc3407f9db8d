"""Lines of latitude and longitude, in degrees. They may cross the date line."""

import numpy as np

from ..._base.arrays import Floats
from ..._base.units import flat_metres
from ...io import Fixes

# The median of the fixes in this time is free of spikes, and progress under this is a receiver's jitter.
_SLOT_S = 30.0
_JITTER_M = 30.0


def metres_apart(one: Floats, other: Floats) -> Floats:
    """The last axis of each holds a latitude and a longitude."""
    north, east = np.moveaxis(one - other, -1, 0)
    return flat_metres(north, east, (one[..., 0] + other[..., 0]) / 2)


def steps_m(path: Floats) -> Floats:
    return metres_apart(path[1:], path[:-1])


def path_between(path: Floats, first: float, last: float) -> Floats:
    """From one share of its length to another."""
    along = np.append(0, np.cumsum(steps_m(path)))
    cuts = along[-1] * np.array([first, last])
    lat, lon = (np.interp(cuts, along, axis) for axis in (path[:, 0], np.unwrap(path[:, 1], period=360)))
    ends = np.column_stack([lat, (lon + 180) % 360 - 180])
    return np.vstack([ends[0], path[(along > cuts[0]) & (along < cuts[1])], ends[1]])


def middle(path: Floats) -> tuple[float, float]:
    """The median latitude and longitude. Each is one of the path's own, so that the date line does no harm."""
    lat, lon = np.sort(path, axis=0)[len(path) // 2].tolist()
    return lat, lon


def path_of_fixes(fixes: Fixes, start: float, end: float, max_accuracy_m: float) -> Floats:
    """The way that the fixes show, without their noise. It is empty if there are none."""
    rows = np.arange(*fixes.t.searchsorted([start, end]))
    rows = rows[~(fixes.accuracy_m[rows] > max_accuracy_m)]
    if not len(rows):
        return np.empty((0, 2))
    slots = np.split(rows, np.flatnonzero(np.diff(fixes.t[rows] // _SLOT_S)) + 1)
    points = np.array([middle(np.column_stack([fixes.lat[slot], fixes.lon[slot]])) for slot in slots])
    kept = [points[0]]
    for point in points[1:]:
        if metres_apart(point, kept[-1]) > _JITTER_M:
            kept.append(point)
    return np.array(kept)
