"""The motion detectors on labelled recordings: each person's samples, and the study of robustness."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ...motion import MotionDetector, threshold_robustness
from ...motion.internal import THRESHOLDS
from .._data.labelled import Labelled

Samples = tuple[Floats, NDArray[np.bool_]]  # each one's metric, and whether it was truly moving
_PERIOD_S = 1.0  # any moment of a recording could begin a cycle, so short ones can give more samples


def detector_samples(data: Iterable[Labelled], method: str, still: Collection[str], sample_s: float = 0.25) -> Samples:
    """A recording is moving unless its label is in `still`."""
    detector = MotionDetector(method=method, sample_s=sample_s, period_s=max(sample_s, _PERIOD_S))
    metrics, truths = [], []
    for one in data:
        metrics.append(detector.process(one.samples, one.t).metric)
        truths.append(np.full(len(metrics[-1]), one.label not in still))
    return np.concatenate(metrics), np.concatenate(truths)


def compare_detectors(
    data: Iterable[Labelled], still: Collection[str], *, sample_s: float = 0.25, spacing: str
) -> tuple[int, dict[str, Floats]]:
    """Try each person's threshold on every other. Returns how many took part, and each method's sorted accuracies."""
    by_subject = defaultdict(list)
    for one in data:
        by_subject[one.subject].append(one)
    accuracies = {}
    for method in THRESHOLDS:
        everyone = (detector_samples(own, method, still, sample_s) for own in by_subject.values())
        people = [(metric, moving) for metric, moving in everyone if moving.any() and not moving.all()]
        accuracy = threshold_robustness(people, spacing=spacing)
        accuracies[method] = np.sort(accuracy[~np.isnan(accuracy)])
    return len(people), accuracies
