"""The default kind of sound model: a small network on varied clips, then a hidden Markov model."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._native.sound import CHANGE
from ...models import Model, Smoothing
from ...sound import FEATURES, SoundPipeline
from .._classifiers import fitting
from .._classifiers.confidence import calibrated
from .augment import Samples
from .rows import Take, importance, joined, plain_rows, varied_rows, weights

LOGGED = frozenset(name for name in FEATURES if name.endswith("_variance") or name in CHANGE)
INPUTS = tuple(name for name in FEATURES if name not in CHANGE)
COLUMNS = [FEATURES.index(name) for name in INPUTS]
LAG = 4
JITTER = 0.15
_HIDDEN = (96, 48)
_PIECES = 400  # of each label, for a user's own model
_CHANGE = 1e-3  # a window's chance
_CHANGE_WITH_VOICE = 2e-2  # talk comes and goes faster than chores do
_LOOKS_LIKE_ANYTHING = 0.1
_LOOKS_LIKE_VOICE = 0.02


def smoothing(labels: Sequence[str]) -> Smoothing:
    """Steady sounds, into which two or three windows of clear speech can break."""
    voice = np.array(labels) == "voice"
    same = np.eye(len(labels), dtype=bool)
    change = np.where(same, 0, np.where(voice | voice[:, None], _CHANGE_WITH_VOICE, _CHANGE))
    emission = np.where(same, 1, np.where(voice, _LOOKS_LIKE_VOICE, _LOOKS_LIKE_ANYTHING))
    return Smoothing(LAG, (change + np.diag(1 - change.sum(1))).tolist(), emission.tolist())


def fit_rows(
    features: Samples,
    classes: NDArray[np.str_],
    weight: Floats,
    labels: Sequence[str],
    rounds: int = 8,
    seed: int = 0,
    jitter: float = JITTER,
) -> Model:
    """From rows of `FEATURES`. The confidence is not calibrated."""
    examples = fitting.Examples(INPUTS, features[:, COLUMNS], classes, weight)
    stage = fitting.fit_network(examples, _HIDDEN, logged=LOGGED, rounds=rounds, jitter=jitter, seed=seed)
    return Model("sound", labels, [stage], smoothing(labels), description="A network and a hidden Markov model")


def outcomes(model: Model, takes: Sequence[Take]) -> tuple[NDArray[np.bool_], NDArray[np.float32]]:
    """Whether each window that is not silence is labelled rightly, and the confidence that it was given."""
    pipeline = SoundPipeline(model=model)
    right, confidence = [], []
    for take in takes:
        timeline = pipeline.process(take.samples)
        heard = timeline.label != "silence"
        right.append(timeline.label[heard] == take.label)
        confidence.append(timeline.confidence[heard])
    return np.concatenate(right), np.concatenate(confidence)


def fit(takes: Sequence[Take], labels: Sequence[str], seed: int = 0) -> Model:
    """Train on takes. With three groups or more of each label, the confidence is calibrated."""
    rows = joined([varied_rows(takes, dict.fromkeys(labels, _PIECES), seed), plain_rows(takes)])
    take_labels = np.array([take.label for take in takes])

    def fitted(used: NDArray[np.bool_]) -> Model:
        kept = rows.where(used[rows.take])
        weight = weights(kept, importance(takes), take_labels, dict.fromkeys(labels, 1.0))
        return fit_rows(kept.features, take_labels[kept.take], weight, labels, seed=seed)

    model = fitted(np.ones(len(takes), bool))
    groups = np.array([take.group for take in takes])[rows.take]
    classes = take_labels[rows.take]
    if any(len(set(groups[classes == label])) < 3 for label in set(classes)):
        return model
    fold = folds_of(takes)
    unheard = [
        outcomes(fitted(fold != number), [takes[index] for index in np.flatnonzero(fold == number).tolist()])
        for number in set(fold)
    ]
    return calibrated(model, *map(np.concatenate, zip(*unheard, strict=True)))


def folds_of(takes: Sequence[Take]) -> NDArray[np.intp]:
    """Each take's fold, of three. A group lies in one, and each label's groups are dealt round."""
    fold: dict[str, int] = {}
    for label in dict.fromkeys(take.label for take in takes):
        for place, group in enumerate(dict.fromkeys(take.group for take in takes if take.label == label)):
            fold.setdefault(group, place % 3)
    return np.array([fold[take.group] for take in takes])
