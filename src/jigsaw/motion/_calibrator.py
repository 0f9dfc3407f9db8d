"""Finds a device's calibration from the moments when it was still: in its samples, or in a recording's summaries."""

import threading
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._base import backends
from .._base.arrays import Floats
from .._base.checks import number
from .._native import motion as native
from ..errors import CalibrationError
from ._calibration import Calibration
from ._samples import NO_SAMPLES, Clock
from ._summaries import BLOCK_S, STILL_SD_G, Summaries, greatest_axis

FOUND_STILLNESS = native.FOUND_STILLNESS  # and for still moments found in everyday use

_ADVICE = "rest the device on each of its six faces for five seconds or more"
_FAULTS = {
    1: "only {poses} different still poses were found, and six are needed",
    2: "the {poses} still poses do not face enough different ways",
    3: "the {poses} still poses do not lie on a sphere, as readings of gravity on one device would",
}

# For summaries of daily life, after van Hees et al. 2014.
_LEAST_REACH_G = 0.3  # poses must reach this far to both sides of zero on every axis
_WORST_ERROR_G = 0.01
_FARTHEST_FROM_SPHERE_G = 0.3
_SAME_POSE_G = 0.02
_MOST_BLOCKS_A_POSE = 120  # ten minutes, so that a night on the table does not decide the fit


class Calibrator:
    """Collects still poses from a stream of acceleration, in any unit and in constant memory, to fit a calibration.

    Parameters
    ----------
    rate : float, optional
        The rate of evenly spaced samples that have no times, in Hz.
    stillness : float
        Two seconds count as still if each axis's standard deviation is below this share of the mean's magnitude.

    Examples
    --------
    >>> calibrator = jigsaw.motion.Calibrator()
    >>> for t, xyz in jigsaw.read("poses.csv").accel.chunks():
    ...     calibrator.push(xyz, t)
    >>> calibrator.fit().error_g < 0.01
    True
    """

    def __init__(self, rate: float | None = None, *, stillness: float = FOUND_STILLNESS) -> None:
        self._clock = Clock(rate, 1.0)
        self._kernel = native.CalibratorKernel(backends.kernels(), 1.0, number("stillness", stillness, 1e-4, 0.2))
        self._lock = threading.Lock()

    @property
    def poses(self) -> int:
        """The number of different still poses collected so far."""
        return self._kernel.pose_count

    def push(self, xyz: ArrayLike, t: ArrayLike | None = None) -> None:
        """Add samples `xyz`, of shape (n, 3) in any unit, at the times `t` in seconds."""
        with self._lock:
            values, times = self._clock.timed(xyz, t)
            self._kernel.push(values, times, False)
            self._clock.counted += len(times)

    def fit(self) -> Calibration:
        """Fit all the poses so far, or raise `CalibrationError`. You can push more afterwards, even on a new clock."""
        with self._lock:
            self._kernel.push(*NO_SAMPLES, True)
            status, fields = self._kernel.fit()
        if fields is None:
            raise CalibrationError(f"cannot calibrate: {_FAULTS[status].format(poses=self.poses)}; {_ADVICE}")
        return Calibration(*fields)


def calibrate(
    xyz: ArrayLike, t: ArrayLike | None = None, *, rate: float | None = None, stillness: float = FOUND_STILLNESS
) -> Calibration:
    """Find an accelerometer's gains and offsets from the still moments in a recording.

    Parameters
    ----------
    xyz : array_like, shape (n, 3)
        Acceleration with gravity, in any unit.
    t : array_like, shape (n,), optional
        The times, in seconds. Give either `t` or `rate`.
    rate : float, optional
        The rate of evenly spaced samples, in Hz.
    stillness : float
        As for `Calibrator`.

    Returns
    -------
    Calibration
        It converts this sensor's readings to g.

    Raises
    ------
    CalibrationError
        If the device was still in too few orientations.

    Examples
    --------
    >>> t, xyz = jigsaw.read("poses.csv").accel.arrays()
    >>> calibration = jigsaw.calibrate(xyz, t)
    >>> calibration.save("phone.json")
    """
    calibrator = Calibrator(rate, stillness=stillness)
    calibrator.push(xyz, t)
    return calibrator.fit()


def refine_calibration(blocks: Summaries, applied: Calibration) -> Calibration | None:
    """The calibration that puts the still `blocks`, which were measured with `applied`, on the 1 g sphere.

    None if the poses are too alike to settle it, or stay over 10 mg from the sphere.
    """
    poses, trust = _still_poses(blocks)
    if not len(poses) or min(poses.max(axis=0).min(), -poses.min(axis=0).max()) < _LEAST_REACH_G:
        return None
    fields = native.fit_poses(poses, trust)
    if fields is None or (found := Calibration(*fields)).error_g > _WORST_ERROR_G:
        return None
    return replace(found, gain=tuple(np.multiply(found.gain, applied.gain)), offset=tuple(found.apply(applied.offset)))


def _still_poses(blocks: Summaries) -> tuple[Floats, Floats]:
    """The distinct mean readings of still blocks, and how many blocks vouch for each."""
    still = greatest_axis(blocks["variance"]) < STILL_SD_G**2
    still &= blocks["last"] - blocks["first"] - blocks["gap_s"] > BLOCK_S / 2
    means = blocks["mean"][still].astype(np.float64)
    means = means[np.abs(np.linalg.norm(means, axis=1) - 1) < _FARTHEST_FROM_SPHERE_G]
    cells = np.round(means / _SAME_POSE_G) @ [1, 1e3, 1e6]
    _, pose, counts = np.unique(cells, return_inverse=True, return_counts=True)
    poses = np.column_stack([np.bincount(pose, axis) / counts for axis in means.T])
    return poses, np.minimum(counts, _MOST_BLOCKS_A_POSE).astype(np.float64)
