"""Peak cadence (Tudor-Locke et al. 2012)."""

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, real_array
from .._base.checks import integer
from ..errors import InputError


def peak_cadence(step_times: ArrayLike, minutes: int = 30) -> float:
    """The mean steps a minute over the clock minutes with the most steps, which need not be consecutive.

    Parameters
    ----------
    step_times : array of shape (n,)
        The time in seconds of each step of one day, recorded without pauses.
    minutes : int
        How many minutes to average. Those without a step count as 0.

    Returns
    -------
    float
        Steps a minute.

    Examples
    --------
    Fifteen minutes at 120 steps per minute, and no other steps:

    >>> jigsaw.measures.peak_cadence(np.arange(0, 900, 0.5))
    60.0
    """
    times = real_array("step_times", step_times)
    if times.ndim != 1 or not np.isfinite(times).all():
        raise InputError("step_times must be a list of times in seconds")
    counts = np.unique(times // 60, return_counts=True)[1].astype(np.float64)
    return mean_of_highest(counts, np.ones(len(counts)), integer("minutes", minutes, 1, 1440))


def mean_of_highest(cadences: Floats, lasting_min: Floats, minutes: int) -> float:
    """The mean over the `minutes` of highest cadence, where each cadence lasts for its own time."""
    order = np.argsort(-cadences, kind="stable")
    used_min = np.diff(np.minimum(np.cumsum(lasting_min[order]), minutes), prepend=0)
    return float(cadences[order] @ used_min / minutes)
