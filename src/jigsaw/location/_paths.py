"""Lines of latitude and longitude, in degrees. They may cross the date line."""

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats
from .._base.units import flat_metres
from .._native import location as native
from ._fixes import XYZ, T, path_degrees, usable_fixes

# Fixes are averaged over this time, and progress under this is a receiver's jitter.
_SLOT_S = 30.0
_JITTER_M = 30.0


def metres_apart(one: Floats, other: Floats) -> Floats:
    """The last axis of each holds a latitude and a longitude."""
    north, east = np.moveaxis(one - other, -1, 0)
    return flat_metres(north, east, (one[..., 0] + other[..., 0]) / 2)


def segments_m(path: Floats) -> Floats:
    return metres_apart(path[1:], path[:-1])


def metres_to_path(points: Floats, path: Floats) -> Floats:
    """From each of `points` to the nearest point of `path`."""
    return np.asarray(metres_apart(points[:, None], path).min(axis=1))


def path_between(path: Floats, first: float, last: float) -> Floats:
    """From one share of its length to another."""
    along = np.append(0, np.cumsum(segments_m(path)))
    cuts = along[-1] * np.array([first, last])
    lat, lon = (np.interp(cuts, along, axis) for axis in (path[:, 0], np.unwrap(path[:, 1], period=360)))
    ends = np.column_stack([lat, (lon + 180) % 360 - 180])
    return np.vstack([ends[0], path[(along > cuts[0]) & (along < cuts[1])], ends[1]])


def middle(path: Floats) -> tuple[float, float]:
    """The median latitude and longitude. Each is one of the path's own, so that the date line does no harm."""
    lat, lon = np.sort(path, axis=0)[len(path) // 2].tolist()
    return lat, lon


def timed_path(latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None) -> tuple[Floats, Floats]:
    """The degrees and times of the usable fixes."""
    fixes, _ = usable_fixes(latlon, t, accuracy_m)
    return path_degrees(fixes[:, XYZ]), fixes[:, T].copy()


def smoothed_path(
    latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike, max_accuracy_m: float
) -> tuple[Floats, float]:
    """The way that the fixes show without their noise, and its metres. It is empty if none is usable."""
    fixes, _ = usable_fixes(latlon, t, accuracy_m, max_accuracy_m)
    points, _ = native.average_path(fixes, _SLOT_S, False, True)
    return path_degrees(points[:, XYZ]), float(native.path_progress(points, _JITTER_M).sum())
