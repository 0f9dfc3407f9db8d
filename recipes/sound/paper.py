"""The paper's sound models: the voice tree, then a full or diagonal mixture for each activity."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jigsaw._native.sound import SHAPE as VOICE_INPUTS
from jigsaw.models import Classifier, Model, Smoothing
from jigsaw.sound import FEATURES
from jigsaw.training._classifiers import fitting, paper
from jigsaw.training._classifiers.fitting import Examples, balanced
from jigsaw.training._data.describe import sound_windows

from ..corpus import SOUND_LABELS, Clip, clips

SIMILARITY = 0.15
FOLDS = 5
ACTIVITIES = tuple(sorted(set(SOUND_LABELS) - {"voice", "other"}))  # in the order of the mixtures


class Choice(NamedTuple):
    full: bool
    components: int
    regularisation: float
    percentile: float = 10  # of the likelihood of held-out groups


# The winners of `python -m bench.accuracy.reproduce_sound CORPUS --select`.
FULL = Choice(full=True, components=1, regularisation=0.2, percentile=30)
DIAGONAL = Choice(full=False, components=2, regularisation=0.2, percentile=40)


def tabulate(found: Iterable[Clip]) -> tuple[Examples, NDArray[np.str_]]:
    """The clips' windows, and the group of each."""
    described = [(sound_windows(clip.samples).features, clip.label, clip.group) for clip in found]
    features, labels, groups = zip(*described, strict=True)
    counts = [len(rows) for rows in features]
    label, group = np.repeat(labels, counts), np.repeat(groups, counts)
    return Examples(FEATURES, np.concatenate(features), label, balanced(label, group)), group


def folds(examples: Examples, groups: NDArray[np.str_]) -> NDArray[np.intp]:
    """Each window's fold. Whole groups are dealt out in turn, label by label."""
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    turn = np.argsort(np.argsort(examples.classes[first], kind="stable"))
    return (turn % FOLDS)[group]


def voice_stage(examples: Examples, groups: NDArray[np.str_]) -> Classifier:
    """The tree that claims voice and passes the rest on."""
    classes = np.where(examples.classes == "voice", "voice", fitting.PASS)
    return fitting.fit_tree(replace(examples.columns(VOICE_INPUTS), classes=classes, weights=balanced(classes, groups)))


def mixtures(examples: Examples, choice: Choice, *, training_percentile: float | None = None) -> Classifier:
    """They reject nothing, unless given the paper's cut-off: a percentile of the training likelihood."""
    activities = examples.where(~np.isin(examples.classes, ("voice", "other")))
    return fitting.fit_mixtures(
        activities.columns(paper.ACTIVITY_INPUTS),
        components=choice.components,
        full=choice.full,
        cutoff_percentile=training_percentile,
        logged=paper.ACTIVITY_LOGGED,
        regularisation=choice.regularisation,
    )


def _log_jacobian(stage: Classifier) -> float:
    """Added to a log likelihood, it undoes the stage's own scaling, so that different fits compare."""
    return float(np.log(stage.arrays["scale"]).sum())


def held_out_likelihood(examples: Examples, fold: NDArray[np.intp], choice: Choice) -> NDArray[np.float64]:
    """Each window's log likelihood under each of ACTIVITIES, from mixtures fitted without its fold."""
    likelihood = np.empty((len(fold), len(ACTIVITIES)))
    for index in range(FOLDS):
        held = fold == index
        stage = mixtures(examples.where(~held), choice)
        likelihood[held] = stage.log_likelihood(examples.rows[held], examples.inputs) + _log_jacobian(stage)
    return likelihood


def cutoffs(likelihood: NDArray[np.float64], classes: NDArray[np.str_], percentile: float) -> NDArray[np.float64]:
    """That percentile of each activity's own windows."""
    return np.array([np.percentile(likelihood[classes == name, i], percentile) for i, name in enumerate(ACTIVITIES)])


def with_cutoffs(stage: Classifier, unscaled: NDArray[np.float64]) -> Classifier:
    arrays = {**stage.arrays, "cutoff": unscaled - _log_jacobian(stage)}
    return Classifier(stage.kind, stage.inputs, stage.outputs, arrays)


def assemble(voice: Classifier, activities: Classifier, *, full: bool) -> Model:
    description = f"The voice tree and {'full' if full else 'diagonal'} mixtures of Lu et al. 2010"
    return Model(
        "sound",
        SOUND_LABELS,
        [voice, activities],
        Smoothing(1),
        settings={"similarity": SIMILARITY},
        description=description,
    )


def fit(examples: Examples, groups: NDArray[np.str_], *, full: bool) -> Model:
    choice = FULL if full else DIAGONAL
    # A mixture finds its own few recordings far likelier than new ones, so a cut-off set on them rejects the new.
    likelihood = held_out_likelihood(examples, folds(examples, groups), choice)
    activities = with_cutoffs(mixtures(examples, choice), cutoffs(likelihood, examples.classes, choice.percentile))
    return assemble(voice_stage(examples, groups), activities, full=full)


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    examples, groups = tabulate(clips(corpus))
    yield "paper", fit(examples, groups, full=True)
    yield "paper-diagonal", fit(examples, groups, full=False)
