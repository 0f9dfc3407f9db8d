"""Fits a motion model to one person's unlabelled recordings (Yang 2009, section 6)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.cluster import KMeans

from ..._base.checks import integer
from ..._base.storage import StrPath
from ..._native.models import MAX_OUTPUTS, count_transitions
from ...errors import InputError
from ...models import Classifier, Model
from ...models.internal import resolve_model
from ...motion import Frames, MotionPipeline
from ...motion.internal import columns_of
from .._classifiers import fitting

_FEWEST_ROWS = 30

Matrix = NDArray[np.float64]
_MOST_ROUNDS = 500
_SETTLED = 1e-6


class Cluster(NamedTuple):
    """A group of similar windows, found by `adapt`.

    Attributes
    ----------
    label : str
        The label that the cluster was given.
    share : float
        Its share of all the windows, from 0 to 1.
    agreement : float
        The share of its windows to which the original model gave this label.
    centre : mapping of str to float
        The mean of each feature.

    Examples
    --------
    >>> t, xyz = jigsaw.read("day.csv").accel.arrays()
    >>> clusters = jigsaw.training.adapt("yang", [(xyz, t)], clusters=3).clusters
    >>> round(sum(cluster.share for cluster in clusters), 3)
    1.0
    """

    label: str
    share: float
    agreement: float
    centre: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Adaptation:
    """The result of `adapt`.

    Attributes
    ----------
    model : Model
        The adapted model.
    clusters : tuple of Cluster
        The clusters, largest first, if you asked for any.
    rows : int
        The number of windows that it learned from.

    Examples
    --------
    >>> t, xyz = jigsaw.read("day.csv").accel.arrays()
    >>> jigsaw.training.adapt("yang", [(xyz, t)]).model.save("adapted.model")
    """

    model: Model
    clusters: tuple[Cluster, ...]
    rows: int


def adapt(
    model: Model | StrPath,
    recordings: Iterable[tuple[ArrayLike, ArrayLike]],
    *,
    clusters: int | None = None,
    names: Mapping[int, str] | None = None,
) -> Adaptation:
    """Adapt a model to one person, by learning its transition probabilities from unlabelled recordings.

    Parameters
    ----------
    model : Model, str or path
        A motion model that is smoothed by a hidden Markov model.
    recordings : iterable of (xyz, t)
        Acceleration in g, with times in seconds.
    clusters : int, optional
        First refine the labels by k-means, with this many clusters. Each cluster takes the model's most common label
        for its windows, and the nearest centre then replaces the classifier.
    names : mapping of int to str, optional
        Your own labels for some clusters, by index.

    Returns
    -------
    Adaptation
        The new model, and its clusters.

    Examples
    --------
    >>> t, xyz = jigsaw.read("day.csv").accel.arrays()
    >>> adapted = jigsaw.training.adapt("yang", [(xyz, t)])
    >>> timeline = jigsaw.MotionPipeline(model=adapted.model).process(xyz, t)
    """
    base = resolve_model(model, "motion")
    if base.smoothing.transition is None:
        raise InputError("the model has no hidden Markov model to adapt; train it with the smoother viterbi")
    if names and clusters is None:
        raise InputError("names are for clusters; say how many clusters to find")
    runs = [run for xyz, t in recordings for run in _unbroken_runs(base, xyz, t)]
    if (count := sum(map(len, runs))) < _FEWEST_ROWS:
        raise InputError(f"too little data: adapting needs {_FEWEST_ROWS} usable frames, and there are {count}")
    found: tuple[Cluster, ...] = ()
    if clusters is not None:
        stage, found = _refined(base, np.concatenate(runs), clusters, names or {})
        base = _with_stage(base, stage)
    sequences = [_states(base, run) for run in runs]
    transition = learned_transitions(sequences, *map(_by_row, (base.smoothing.transition, base.smoothing.emission)))
    return Adaptation(replace(base, smoothing=replace(base.smoothing, transition=transition.tolist())), found, count)


def learned_transitions(sequences: Sequence[NDArray[np.int32]], transition: Matrix, emission: Matrix) -> Matrix:
    """How often one activity follows another, from a classifier's labels alone (Baum-Welch).

    `emission` is held fixed. `transition` is the start, and counts as one change seen from each activity, so an
    activity that never occurs keeps its row.
    """
    current = transition
    for _ in range(_MOST_ROUNDS):
        counts = transition + sum(count_transitions(current, emission, seen)[0] for seen in sequences)
        before, current = current, counts / counts.sum(1, keepdims=True)
        if np.abs(current - before).max() < _SETTLED:
            break
    return current


def _by_row(matrix: object) -> Matrix:
    values = np.array(matrix, np.float64)
    shares: Matrix = values / values.sum(1, keepdims=True)
    return shares


def _unbroken_runs(model: Model, xyz: ArrayLike, t: ArrayLike) -> list[NDArray[np.float32]]:
    """The features of the admitted frames, split wherever the smoother would start afresh."""
    tapped: list[Frames] = []
    MotionPipeline(model=model, on_frames=tapped.append).process(xyz, t)
    if not tapped:
        return []
    admitted = tapped[0].verdict == "admitted"
    start, end = tapped[0].start[admitted], tapped[0].end[admitted]
    breaks = start[1:] - end[:-1] > np.maximum(model.smoothing.memory_s, 2 * (end - start)[1:])
    return [run for run in np.split(tapped[0].features[admitted], np.flatnonzero(breaks) + 1) if len(run)]


def _said(model: Model, rows: NDArray[np.float32]) -> NDArray[np.int32]:
    return fitting.best_codes(model.stages[0], rows, columns_of(model.framing), model.labels)


def _states(model: Model, rows: NDArray[np.float32]) -> NDArray[np.int32]:
    """The same, with the smoother's last state where movement of another kind is likelier."""
    said = _said(model, rows)
    if _knows_other(model):
        scores = model.stages[0].scores(rows, columns_of(model.framing))
        said[1 - scores.sum(1) > scores.max(1)] = len(model.labels)
    return said


def _refined(
    model: Model, rows: NDArray[np.float32], count: int, names: Mapping[int, str]
) -> tuple[Classifier, tuple[Cluster, ...]]:
    inputs, said = model.stages[0].inputs, _said(model, rows)
    examples = fitting.Examples(columns_of(model.framing), rows, said.astype(str), np.ones(len(rows))).columns(inputs)
    scaled, scaling = fitting.standardised(examples, ())
    count = integer("clusters", count, 2, max(min(MAX_OUTPUTS, len(np.unique(scaled, axis=0))), 2))
    for index, name in names.items():
        integer("a named cluster", index, 0, count - 1)
        if not (isinstance(name, str) and name and name.isprintable()):
            raise InputError(f"a label must be a printable name, got {name!r}")
    member = KMeans(count, n_init=4, random_state=0).fit_predict(scaled)
    sizes = np.bincount(member)
    groups = [member == index for index in np.argsort(-sizes, kind="stable") if sizes[index]]
    found = []
    for index, own in enumerate(groups):
        label = names.get(index) or model.labels[int(np.bincount(said[own]).argmax())]
        agreement = np.mean(np.array(model.labels)[said[own]] == label)
        centre = dict(zip(inputs, examples.rows[own].mean(0).tolist(), strict=True))
        found.append(Cluster(label, float(own.mean()), float(agreement), centre))
    centres = np.array([scaled[own].mean(0) for own in groups])
    arrays = scaling | {"examples": centres, "output": np.arange(len(groups)), "k": np.array([1])}
    return Classifier("neighbours", inputs, [cluster.label for cluster in found], arrays), tuple(found)


def _with_stage(model: Model, stage: Classifier) -> Model:
    """The labels become the stage's."""
    labels = [label for label in dict.fromkeys([*model.labels, *stage.labels]) if label in stage.labels]
    transition, emission = (
        _relabelled(_by_row(matrix), model.labels, labels).tolist()
        for matrix in (model.smoothing.transition, model.smoothing.emission)
    )
    smoothing = replace(model.smoothing, transition=transition, emission=emission, initial=None, label_confidence=None)
    return replace(model, labels=labels, stages=[stage], smoothing=smoothing)


def _relabelled(matrix: Matrix, before: Sequence[str], after: Sequence[str]) -> Matrix:
    """A new label gets the mean entries of the old ones."""
    same = matrix.diagonal().mean()
    result = np.where(np.eye(len(after)), same, (1 - same) / max(len(before) - 1, 1))
    kept = [index for index, label in enumerate(after) if label in before]
    source = [before.index(after[index]) for index in kept]
    result[np.ix_(kept, kept)] = matrix[np.ix_(source, source)]
    return _by_row(result)


def _knows_other(model: Model) -> bool:
    """Whether it was taught movement that is none of its labels. Its smoothing then has one more state, for that."""
    return len(model.smoothing.transition or ()) > len(model.labels)
