"""The path that some fixes show, in degrees of latitude and longitude."""

from numpy.typing import ArrayLike

from .._base.arrays import Floats
from .._native import location as native
from ._fixes import XYZ, T, path_degrees, usable_fixes

# Fixes are averaged over this time, and progress under this is a receiver's jitter.
_SLOT_S = 30.0
_JITTER_M = 30.0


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
