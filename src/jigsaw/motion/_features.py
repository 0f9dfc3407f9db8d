"""Admission, projection and features on their own, for input that is already in g at 32 Hz."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import backends
from .._base.checks import number
from .._native import motion as native
from ..errors import InputError
from ._samples import FRAME, as_xyz

PAPER = native.PAPER_FEATURES
FEATURES = native.FEATURES
"""The columns of `Frames.features`. The first 24 are the paper's, which `frame_features` returns."""

PAPER_MAX_TURN_G = 0.6


def frame_features(xyz: ArrayLike) -> NDArray[np.float32]:
    """Compute the 24 features of Lu et al. for each whole frame of 128 samples.

    Parameters
    ----------
    xyz : array_like, shape (n, 3)
        Acceleration in g, at 32 Hz.

    Returns
    -------
    ndarray, shape (frames, 24)
        The columns are the first 24 of `FEATURES`.

    Examples
    --------
    >>> jigsaw.motion.frame_features(np.tile([0, 0, 1], (256, 1))).shape
    (2, 24)
    """
    return native.describe_frames(backends.kernels(), as_xyz(xyz), True)


def project(xyz: ArrayLike) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Split each whole frame of 128 samples into its vertical and horizontal components.

    Parameters
    ----------
    xyz : array_like, shape (n, 3)
        Acceleration in g, at 32 Hz.

    Returns
    -------
    vertical, horizontal : ndarray, shape (frames, 128)
        The acceleration along the frame's own gravity, and the magnitude of the rest, in g.

    Examples
    --------
    >>> vertical, horizontal = jigsaw.motion.project(np.tile([0, 0.6, 0.8], (128, 1)))
    >>> round(float(vertical.mean()), 3), round(float(horizontal.mean()), 3)
    (1.0, 0.0)
    """
    projected = native.describe_frames(backends.kernels(), as_xyz(xyz), False)
    return projected[:, 0], projected[:, 1]


def admit(xyz: ArrayLike, *, max_turn_g: float = PAPER_MAX_TURN_G) -> NDArray[np.bool_]:
    """Decide which frames are steady enough to classify.

    Parameters
    ----------
    xyz : array_like, shape (n, 3)
        Acceleration in g, at 32 Hz.
    max_turn_g : float
        The largest allowed change of gravity from the previous frame, in g.

    Returns
    -------
    ndarray of bool
        For each whole frame of 128 samples, whether it has gravity and has not turned too far.

    Examples
    --------
    >>> flat_then_upright = np.repeat([[0, 0, 1], [0, 1, 0], [0, 1, 0]], 128, axis=0)
    >>> jigsaw.motion.admit(flat_then_upright).tolist()
    [True, False, True]
    """
    values = as_xyz(xyz)
    if not np.isfinite(values).all():
        raise InputError("xyz holds NaN or infinity; drop such rows")
    gravity = values[: len(values) // FRAME * FRAME].reshape(-1, FRAME, 3).mean(1)
    return np.equal(native.admit(gravity, number("max_turn_g", max_turn_g, 0, 1000)), 0)
