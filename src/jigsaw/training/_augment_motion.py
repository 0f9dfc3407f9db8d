"""Varies an accelerometer recording the way that other people, phones and apps would."""

import numpy as np
from numpy.typing import NDArray

Recorded = tuple[NDArray[np.float32], NDArray[np.float64]]


def _moving_mean(xyz: NDArray[np.float32], t: NDArray[np.float64], seconds: float) -> NDArray[np.float64]:
    first, stop = np.searchsorted(t, t - seconds / 2), np.searchsorted(t, t + seconds / 2, "right")
    total = np.concatenate([np.zeros((1, 3)), np.cumsum(xyz, 0, np.float64)])
    mean: NDArray[np.float64] = (total[stop] - total[first]) / (stop - first)[:, None]
    return mean


def without_gravity(xyz: NDArray[np.float32], t: NDArray[np.float64], seconds: float = 2.0) -> NDArray[np.float32]:
    """Linear acceleration as a phone without a gyroscope makes it: less the mean over a few seconds."""
    return (xyz - _moving_mean(_moving_mean(xyz, t, seconds).astype(np.float32), t, seconds)).astype(np.float32)
