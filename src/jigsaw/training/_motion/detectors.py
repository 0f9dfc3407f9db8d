"""The motion detectors on labelled recordings: each person's samples, and the study of robustness."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..._base.storage import StrPath
from ..._base.storage.atomic import atomic_write
from ...errors import InputError
from ...io.internal import listing
from ...motion import MotionDetector, threshold_robustness
from .._data.labelled import Labelled

Samples = tuple[NDArray[np.float64], NDArray[np.bool_]]  # each one's metric, and whether it was truly moving
_PERIOD_S = 1.0  # any moment of a recording could begin a cycle, so short ones can give more samples


def samples_by_subject(
    data: Iterable[Labelled], method: str, still: Collection[str], sample_s: float = 0.25
) -> dict[str, Samples]:
    """A recording is moving unless its label is in `still`."""
    detector = MotionDetector(method=method, sample_s=sample_s, period_s=max(sample_s, _PERIOD_S))
    parts: dict[str, list[Samples]] = defaultdict(list)
    for one in data:
        metric = detector.process(one.samples, one.t).metric
        parts[one.subject].append((metric, np.full(len(metric), one.label not in still)))
    return {subject: pooled(own) for subject, own in parts.items()}


def pooled(parts: Iterable[Samples]) -> Samples:
    metrics, truths = zip(*parts, strict=True)
    return np.concatenate(metrics), np.concatenate(truths)


def require_both_states(data: Sequence[Labelled], still: Collection[str]) -> None:
    labels = sorted({one.label for one in data})
    if len({label in still for label in labels}) < 2:
        raise InputError(f"both still and moving recordings are needed, and the labels are {listing(labels) or 'none'}")


def in_both_states(people: Mapping[str, Samples]) -> dict[str, Samples]:
    return {subject: own for subject, own in people.items() if own[1].any() and not own[1].all()}


def pair_accuracies(people: Mapping[str, Samples], spacing: str) -> NDArray[np.float64]:
    """The accuracy of every person's threshold on every other, in rising order."""
    accuracy = threshold_robustness(people.values(), spacing=spacing)
    return np.sort(accuracy[~np.isnan(accuracy)])


def draw_distributions(accuracies: Mapping[str, NDArray[np.float64]], path: StrPath) -> None:
    """The paper's Figure 5."""
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="Accuracy on another person", ylabel="Share of pairs at or below it")
    for (method, own), style in zip(accuracies.items(), ["-", "--", "-.", ":"] * len(accuracies), strict=False):
        axes.ecdf(own, label=method, linestyle=style)
    axes.set_xlim(right=1.005)
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    with atomic_write(path) as file:
        figure.savefig(file, format="png", dpi=100)
