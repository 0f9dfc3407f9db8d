"""Calibrates a device from the times when it lay still in daily life, after van Hees et al. 2014."""

from dataclasses import replace

import numpy as np

from .._base.arrays import Floats
from .._native.motion import fit_poses
from ._calibration import Calibration
from ._summaries import BLOCK_S, STILL_SD_G, Summaries

_LEAST_REACH_G = 0.3  # poses must reach this far to both sides of zero on every axis
_WORST_ERROR_G = 0.01
_FARTHEST_FROM_SPHERE_G = 0.3
_SAME_POSE_G = 0.02
_MOST_BLOCKS_A_POSE = 120  # ten minutes, so that a night on the table does not decide the fit


def refine_calibration(blocks: Summaries, applied: Calibration) -> Calibration | None:
    """The calibration that puts the still `blocks`, which were measured with `applied`, on the 1 g sphere.

    None if the poses are too alike to settle it, or stay over 10 mg from the sphere.
    """
    poses, trust = _still_poses(blocks)
    if not len(poses) or min(poses.max(axis=0).min(), -poses.min(axis=0).max()) < _LEAST_REACH_G:
        return None
    fields = fit_poses(poses, trust)
    if fields is None or (found := Calibration(*fields)).error_g > _WORST_ERROR_G:
        return None
    return replace(found, gain=tuple(np.multiply(found.gain, applied.gain)), offset=tuple(found.apply(applied.offset)))


def _still_poses(blocks: Summaries) -> tuple[Floats, Floats]:
    """The distinct mean readings of still blocks, and how many blocks vouch for each."""
    still = (blocks["variance"] < STILL_SD_G**2).all(axis=1)
    still &= blocks["last"] - blocks["first"] - blocks["gap_s"] > BLOCK_S / 2
    means = blocks["mean"][still].astype(np.float64)
    means = means[np.abs(np.linalg.norm(means, axis=1) - 1) < _FARTHEST_FROM_SPHERE_G]
    cells = np.round(means / _SAME_POSE_G) @ [1, 1e3, 1e6]
    _, pose, counts = np.unique(cells, return_inverse=True, return_counts=True)
    poses = np.column_stack([np.bincount(pose, axis) / counts for axis in means.T])
    return poses, np.minimum(counts, _MOST_BLOCKS_A_POSE).astype(np.float64)
