"""Calibrates a device from the times when it lay still in daily life, after van Hees et al. 2014."""

import numpy as np

from .._base.arrays import Floats
from ._calibration import Calibration
from ._summaries import BLOCK_S, STILL_SD_G, Summaries

_LEAST_REACH_G = 0.3  # poses must reach this far to both sides of zero on every axis
_WORST_ERROR_G = 0.01
_FARTHEST_FROM_SPHERE_G = 0.3
_SAME_POSE_G = 0.02
_MOST_BLOCKS_A_POSE = 120  # ten minutes, so that a night on the table does not decide the fit
_FEWEST_POSES = 6
_WORST_DILUTION = 4.0  # how much a pose's error may be magnified in a gain or an offset
_ROUNDS = 10
_SETTLED = 1e-6  # in a gain, and in an offset in g


def refine_calibration(blocks: Summaries, applied: Calibration) -> Calibration | None:
    """The calibration that puts the still `blocks`, which were measured with `applied`, on the 1 g sphere.

    None if the poses are too alike to settle it, or stay over 10 mg from the sphere.
    """
    poses, trust = _still_poses(blocks)
    if not _span_the_sphere(poses):
        return None
    gain = np.ones(3)
    offset = np.zeros(3)
    for _ in range(_ROUNDS):
        errors, slopes = _linearise(poses, gain, offset)
        weighted = slopes.T * (trust * _WORST_ERROR_G / np.maximum(np.abs(errors), _WORST_ERROR_G))
        change = np.linalg.lstsq(weighted @ slopes, weighted @ errors)[0]
        gain -= change[:3]
        offset -= change[3:]
        if np.abs(change).max() < _SETTLED:
            break
    error_g = float(np.average(np.abs(_linearise(poses, gain, offset)[0]), weights=trust))
    plausible = max(np.abs(gain - 1).max(), np.abs(offset).max()) < _FARTHEST_FROM_SPHERE_G
    if not (plausible and error_g < _WORST_ERROR_G):
        return None
    return Calibration(tuple(gain * applied.gain), tuple(gain * applied.offset + offset), error_g, len(poses))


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


def _span_the_sphere(poses: Floats) -> bool:
    if len(poses) < _FEWEST_POSES or min(poses.max(axis=0).min(), -poses.min(axis=0).max()) < _LEAST_REACH_G:
        return False
    slopes = _linearise(poses, np.ones(3), np.zeros(3))[1]
    return bool(np.linalg.eigvalsh(slopes.T @ slopes)[0] > _WORST_DILUTION**-2)


def _linearise(poses: Floats, gain: Floats, offset: Floats) -> tuple[Floats, Floats]:
    """Each pose's distance from the sphere, and its slope by the three gains and the three offsets."""
    in_g = gain * poses + offset
    length = np.linalg.norm(in_g, axis=1)
    direction = in_g / length[:, None]
    return length - 1, np.hstack([direction * poses, direction])
