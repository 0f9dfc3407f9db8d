"""Fixes as the kernels hold them: rows of time, a point in space (metres from the Earth's centre) and accuracy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import for_kernel, real_array
from .._base.units import METRES_A_DEGREE
from .._native import location as native
from .._native.location import distances as distances
from ..errors import InputError
from ._activity import MAX_TIME_S

Floats = NDArray[np.float64]
T = 0
XYZ = slice(1, 4)
ACCURACY = 4
COLUMNS = 5
_REASONS = ("impossible", "inaccurate", "repeated", "spikes")

# Fixes are averaged over this time, and progress under this is a receiver's jitter.
_SLOT_S = 30.0
_JITTER_M = 30.0


def no_fixes() -> Floats:
    return np.empty((0, COLUMNS))


def degrees(point: Sequence[float] | Floats) -> tuple[float, float]:
    """The latitude and longitude of a point."""
    x, y, z = point
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


def point_at(lat: float, lon: float) -> Floats:
    north, east = math.radians(lat), math.radians(lon)
    direction = math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
    return np.multiply(direction, math.degrees(METRES_A_DEGREE))


def path_degrees(xyz: Floats) -> Floats:
    x, y, z = xyz.T
    return np.column_stack([np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))])


def checked(
    latlon: ArrayLike, t: ArrayLike, accuracy: ArrayLike | None, after: float = -math.inf
) -> tuple[Floats, Floats, Floats | None]:
    """The times, interleaved degrees and accuracies of a chunk that follows the time `after`."""
    pairs, times = real_array("latlon", latlon), for_kernel(real_array("t", t), np.float64)
    if pairs.shape == (0,):
        pairs = pairs.reshape(0, 2)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"latlon must have shape (n, 2), latitude then longitude in degrees, got {pairs.shape}")
    metres = None if accuracy is None else for_kernel(real_array("accuracy_m", accuracy), np.float64)
    for name, values in (("t", times), ("accuracy_m", metres)):
        if values is not None and values.shape != (len(pairs),):
            raise InputError(f"{name} must have one value for each of the {len(pairs)} fixes, got shape {values.shape}")
    if len(times):
        if not -MAX_TIME_S < times.min() <= times.max() < MAX_TIME_S:
            raise InputError("t must be finite and in seconds; divide epoch milliseconds by 1000")
        if times[0] < after or (times[1:] < times[:-1]).any():
            row = int(np.argmax(np.diff(times, prepend=after) < 0))
            raise InputError(f"t runs backward at row {row}; sort the fixes by time, or flush() to start a new stream")
    return times, for_kernel(pairs, np.float64).ravel(), metres


@dataclass
class Cleaner:
    """Turns readings into fixes, without the impossible, the inaccurate, the repeated and the spikes."""

    max_accuracy_m: float
    dropped: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_REASONS, 0))
    last_screened: Floats = field(default_factory=no_fixes)
    last_good: Floats = field(default_factory=no_fixes)
    undecided: Floats = field(default_factory=no_fixes)

    def process(self, t: Floats, pairs: Floats, accuracy: Floats | None, final: bool) -> Floats:
        screened, dropped = native.screen(self.last_screened, t, pairs, accuracy, self.max_accuracy_m)
        fixes = joined(self.undecided, screened)
        good, used = native.drop_spikes(self.last_good, fixes, final)
        for reason, count in (dropped | {"spikes": used - len(good)}).items():
            self.dropped[reason] += count
        if len(screened):
            self.last_screened = screened[-1:].copy()
        if len(good):
            self.last_good = good[-1:].copy()
        self.undecided = fixes[used:].copy()
        return good


def usable_fixes(
    latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None, max_accuracy_m: float = 100.0
) -> tuple[Floats, int]:
    """The fixes of a whole recording that are fit to follow, and how many were not."""
    cleaner = Cleaner(max_accuracy_m)
    fixes = cleaner.process(*checked(latlon, t, accuracy_m), final=True)
    return fixes, sum(cleaner.dropped.values())


def joined(first: Floats, second: Floats) -> Floats:
    return np.concatenate([first, second]) if len(first) else second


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
