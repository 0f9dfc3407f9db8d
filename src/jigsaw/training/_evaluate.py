"""Scores a way of training on subjects that it never saw."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from .._base.checks import integer
from .._base.storage import StrPath
from .._base.storage.atomic import atomic_write
from ..errors import InputError
from ..models import Model
from ._custom import CustomModel
from ._data.labelled import Labelled, labels_of
from ._motion import designs
from ._motion.designs import TrainOptions
from ._own_data import Labeller, labeller_of
from ._train import checked_design, fitted, is_default_kind

Trainer = Callable[[list[Labelled]], Model | CustomModel]


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The result of `evaluate`.

    Attributes
    ----------
    labels : tuple of str
        The order of the rows and columns of `confusion`.
    confusion : ndarray of int
        `confusion[true, predicted]` is a number of frames.
    by_position : mapping of str to ndarray
        A confusion matrix for each body position.
    folds : tuple of tuple of str
        The subjects that were held out together.
    unscored : int
        The number of silent or extraneous frames, which no figure includes. If some recordings are labelled
        `extraneous`, it is scored like any other label.
    by_subject : mapping of str to float
        Each subject's accuracy, from 0 to 1.

    Examples
    --------
    >>> result = jigsaw.training.evaluate(jigsaw.training.load("data", "motion"), "tree")
    >>> result.confusion.shape
    (2, 2)
    """

    labels: tuple[str, ...]
    confusion: NDArray[np.int64]
    by_position: Mapping[str, NDArray[np.int64]]
    folds: tuple[tuple[str, ...], ...]
    unscored: int
    by_subject: Mapping[str, float]

    def summary(self) -> dict[str, Any]:
        """Return all the figures as plain data."""
        return {
            **_overall(self.confusion),
            "unscored": self.unscored,
            "classes": {
                label: {"frames": frames, "precision": right / max(given, 1), "recall": right / frames}
                | {"f1": 2 * right / (frames + given)}
                for label, right, frames, given in zip(self.labels, *_margins(self.confusion), strict=True)
                if frames
            },
            "positions": {position: _overall(counts) for position, counts in self.by_position.items()},
            "subjects": dict(self.by_subject),
            "labels": list(self.labels),
            "confusion": self.confusion.tolist(),
            "folds": [list(fold) for fold in self.folds],
        }

    def plot(self, path: StrPath) -> None:
        """Draw the confusion matrix in the PNG file `path`. Each cell is shaded by its share of the true label."""
        from matplotlib.figure import Figure

        true = np.flatnonzero(self.confusion.sum(1))
        counts, side = self.confusion[true], 3 + 0.55 * len(self.labels)
        shares = counts / counts.sum(1, keepdims=True)
        figure = Figure((side, side), layout="constrained")
        axes = figure.subplots()
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        axes.set_xticks(range(len(self.labels)), self.labels, rotation=45, ha="right", parse_math=False)
        axes.set_yticks(range(len(true)), [self.labels[code] for code in true], parse_math=False)
        axes.set(xlabel="Label given", ylabel="True label", title="Frames of held-out subjects")
        for (row, column), count in np.ndenumerate(counts):
            colour = "white" if shares[row, column] > 0.5 else "black"
            axes.text(column, row, str(count), ha="center", va="center", color=colour)
        with atomic_write(path) as file:
            figure.savefig(file, format="png", dpi=120)


def _margins(counts: NDArray[np.int64]) -> tuple[list[int], list[int], list[int]]:
    return counts.diagonal().tolist(), counts.sum(1).tolist(), counts.sum(0).tolist()


def _overall(counts: NDArray[np.int64]) -> dict[str, Any]:
    right, frames, _ = _margins(counts)
    recalls = [hits / total for hits, total in zip(right, frames, strict=True) if total]
    return {"frames": sum(frames), "accuracy": sum(right) / sum(frames), "macro_recall": sum(recalls) / len(recalls)}


def _folds(data: list[Labelled], most: int) -> list[list[str]]:
    """Subjects dealt out in order of their labels, so that each label is spread over the folds."""
    held: dict[str, set[str]] = {}
    for one in data:
        held.setdefault(one.subject, set()).add(one.label)
    subjects_of = Counter(label for labels in held.values() for label in labels)
    if lone := sorted(label for label, count in subjects_of.items() if count < 2):
        raise InputError(
            f"evaluation holds out whole subjects, and only one has {', '.join(map(repr, lone))}; "
            "add another subject's recordings, or say whose they are"
        )
    subjects = sorted(held, key=lambda subject: (sorted(held[subject]), subject))
    return [subjects[first::most] for first in range(min(most, len(subjects)))]


def _labeller(model: Model | CustomModel) -> Labeller:
    if isinstance(model, CustomModel):
        return lambda one: model.process(one.samples, one.t)
    return labeller_of(model)


def evaluate(
    data: Iterable[Labelled], method: str | Trainer = "default", *, folds: int = 5, **options: Unpack[TrainOptions]
) -> Evaluation:
    """Cross-validate a training method, always testing on subjects that were not in training.

    Parameters
    ----------
    data : iterable of Labelled
        Recordings with at least two subjects for each label.
    method : str or callable
        A method of `train`, or a function that takes the training recordings and returns a `Model` or `CustomModel`.
    folds : int
        The largest number of groups into which the subjects are divided.
    **options
        As for `train`.

    Returns
    -------
    Evaluation
        The confusion matrix, and the figures that follow from it.

    Examples
    --------
    >>> result = jigsaw.training.evaluate(jigsaw.training.load("data", "motion"), "tree")
    >>> result.summary()["macro_recall"] > 0.9
    True
    """
    found = list(data)
    labels = labels_of(found, learns_extraneous=is_default_kind(method, options))
    taught_extraneous = sorted({one.label for one in found} - set(labels))
    labels += taught_extraneous
    groups = _folds(found, integer("folds", folds, 2, 10_000))
    if isinstance(method, str):
        checked_design(found, method, options)
    elif stray := designs.given(options):
        raise InputError(f"{stray[0]} cannot reach a method that is a function; set it inside")
    tally: Counter[tuple[str, str, str]] = Counter()
    right, frames, unscored = Counter[str](), Counter[str](), 0
    for group in groups:
        rest = [one for one in found if one.subject not in group]
        try:
            if lost := set(labels) - {one.label for one in rest}:
                raise InputError(f"nothing is left of {min(lost)!r}; use more folds")
            model = fitted(rest, method, options) if isinstance(method, str) else method(rest)
        except InputError as error:
            raise InputError(f"with {', '.join(group[:3])}{', ...' * (len(group) > 3)} held out: {error}") from error
        labeller = _labeller(model)
        for one in (one for one in found if one.subject in group):
            given = labeller(one).label.tolist()
            scored = [label for label in given if label in (*model.labels, *taught_extraneous)]
            right[one.subject] += scored.count(one.label)
            frames[one.subject] += len(scored)
            tally.update((one.position, one.label, label) for label in scored)
            unscored += len(given) - len(scored)
    if not tally:
        raise InputError("no held-out frame got a label; give longer recordings")
    labels += sorted({given for _, _, given in tally} - set(labels))
    counts = {position: np.zeros((len(labels),) * 2, np.int64) for position in sorted({key[0] for key in tally})}
    for (position, true, label), count in tally.items():
        counts[position][labels.index(true), labels.index(label)] = count
    named = {position: own for position, own in counts.items() if position}
    by_subject = {subject: right[subject] / count for subject, count in sorted(frames.items()) if count}
    return Evaluation(
        labels=tuple(labels),
        confusion=np.sum(list(counts.values()), 0),
        by_position=named,
        folds=tuple(map(tuple, groups)),
        unscored=unscored,
        by_subject=by_subject,
    )
