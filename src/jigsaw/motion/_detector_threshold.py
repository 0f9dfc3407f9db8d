"""Trains a motion detector's threshold, and tries each person's on everyone else (Fialho et al., section V-B)."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import real_array
from .._base.checks import integer
from ..errors import InputError


class _Samples:
    """The metrics of still and of moving samples, sorted."""

    def __init__(self, metric: ArrayLike, moving: ArrayLike) -> None:
        self.metric, truth = real_array("metric", metric).astype(np.float64), np.asarray(moving)
        if self.metric.ndim != 1 or truth.shape != self.metric.shape or not np.isfinite(self.metric).all():
            raise InputError("metric must hold a finite number for each sample, and moving a True or False for each")
        if not np.isin(truth, (False, True)).all():
            raise InputError("moving must hold only True and False")
        self._still, self._moving = (np.sort(self.metric[truth == state]) for state in (False, True))
        if not (len(self._still) and len(self._moving)):
            raise InputError(
                f"a threshold needs both kinds of sample, and none is {'moving' if len(self._still) else 'still'}"
            )

    def accuracy(self, thresholds: NDArray[np.float64]) -> NDArray[np.float64]:
        still, missed = (np.searchsorted(metric, thresholds, "right") for metric in (self._still, self._moving))
        return (still + len(self._moving) - missed) / len(self.metric)

    def best_threshold(self, steps: int, spacing: str) -> float:
        steps = integer("steps", steps, 2, 1_000_000)
        if spacing == "even":
            tried = np.linspace(self.metric.min(), self.metric.max(), steps)
        elif spacing == "quantile":
            ranked = np.sort(self.metric)
            between = np.r_[ranked[0], (ranked[1:] + ranked[:-1]) / 2]
            tried = np.quantile(between, np.linspace(0, 1, steps), method="nearest")
        else:
            raise InputError(f"spacing must be even or quantile, got {spacing!r}")
        accuracy = self.accuracy(tried)
        best = np.flatnonzero(accuracy == accuracy.max())
        # The mean of separate ranges could lie in a dip between them.
        longest = max(np.split(best, np.flatnonzero(np.diff(best) > 1) + 1), key=len)
        return float(tried[longest].mean())


def train_threshold(metric: ArrayLike, moving: ArrayLike, *, steps: int = 500, spacing: str = "quantile") -> float:
    """Find the most accurate threshold for a `MotionDetector`.

    Parameters
    ----------
    metric : array_like, shape (n,)
        The metric of each sample, from `Detections`.
    moving : array_like of bool, shape (n,)
        Whether the device was really moving.
    steps : int
        The number of thresholds to try.
    spacing : {"quantile", "even"}
        Whether they follow the metric's quantiles, or are evenly spaced over its range as in the paper.

    Returns
    -------
    float
        The best threshold, in the metric's unit. If several in a row are equally good, their mean.

    Examples
    --------
    >>> round(jigsaw.motion.train_threshold([0.01, 0.02, 0.5, 0.6], [False, False, True, True]), 1)
    0.3
    """
    return _Samples(metric, moving).best_threshold(steps, spacing)


def threshold_robustness(
    people: Iterable[tuple[ArrayLike, ArrayLike]], *, steps: int = 500, spacing: str = "quantile"
) -> NDArray[np.float64]:
    """Train a threshold on each person, and test it on every other person.

    Parameters
    ----------
    people : iterable of (metric, moving)
        Each person's samples, as for `train_threshold`.
    steps, spacing : optional
        As for `train_threshold`.

    Returns
    -------
    ndarray, shape (people, people)
        The accuracies from 0 to 1, with a row per person trained on and a column per person tested. The diagonal
        is NaN.

    Examples
    --------
    >>> people = [([0.01, 0.02, 0.5, 0.6], [False, False, True, True])] * 2
    >>> jigsaw.motion.threshold_robustness(people).tolist()
    [[nan, 1.0], [1.0, nan]]
    """
    samples = [_Samples(metric, moving) for metric, moving in people]
    if len(samples) < 2:
        raise InputError(f"the study needs at least two people who are both still and moving, and has {len(samples)}")
    thresholds = np.array([one.best_threshold(steps, spacing) for one in samples])
    accuracy = np.column_stack([one.accuracy(thresholds) for one in samples])
    np.fill_diagonal(accuracy, np.nan)
    return accuracy
