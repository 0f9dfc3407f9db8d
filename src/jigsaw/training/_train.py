"""Trains a native model on a user's recordings."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import sound
from ..errors import InputError
from ..models import Model, Smoothing
from ..motion._features import PAPER, PAPER_MAX_TURN_G
from . import _default_motion, _default_sound, _fit, _paper, _subclasses
from ._default_sound import Take
from ._describe import sound_windows
from ._labelled import Labelled, labels_of, require_enough
from ._motion_table import Recording, tabulate

METHODS = ("default", "tree", "gaussian", "naive-bayes", "svm")
_MOTION_LAG = 2


def train(data: Iterable[Labelled], method: str = "default") -> Model:
    """A model for `MotionPipeline` or `SoundPipeline`, as the data demands.

    `method` is "default", or one of the paper's classifiers: "tree", "gaussian", "naive-bayes" or "svm".
    """
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, got {method!r}")
    found = list(data)
    labels = labels_of(found)
    return (_sound if found[0].sensor == "sound" else _motion)(found, labels, method)


def _subclass_plan(labels: Sequence[str], positions: NDArray[np.str_]) -> dict[str, dict[str, str]]:
    """Each position is a subclass, except where the paper groups it with others."""
    own = {position: position for position in np.unique(positions).tolist() if position}
    return {label: own | _subclasses.PAPER_SUBCLASSES.get(label, {}) for label in labels}


def _motion(data: Sequence[Labelled], labels: list[str], method: str) -> Model:
    gravity = data[0].gravity
    recordings = [
        Recording("", one.subject, one.position, None, one.t, one.samples, np.full(len(one.t), code, np.int8))
        for one in data
        if one.t is not None and len(one.t)
        for code in [labels.index(one.label)]
    ]
    table = tabulate(recordings, gravity=gravity, max_turn_g=PAPER_MAX_TURN_G).labelled()
    require_enough("motion", labels, (labels[code] for code in table.code))
    if method == "default":
        return _default_motion.fit(recordings, labels, gravity=gravity)
    examples = _paper.columns(table.examples(labels), PAPER)
    split = _paper.with_subclasses(examples, table.position, _subclass_plan(labels, table.position))
    stage = _paper.MOTION_CLASSIFIERS[method.removeprefix("naive-")](split)
    sensor, settings = "motion" if gravity else "linear-motion", {"max_turn_g": PAPER_MAX_TURN_G}
    return Model(sensor, labels, [stage], Smoothing(_MOTION_LAG), settings, f"Method {method}, with split-and-merge")


def _sound(data: Sequence[Labelled], labels: list[str], method: str) -> Model:
    rows = [sound_windows(one.samples).features for one in data]
    counts = [len(own) for own in rows]
    classes, clips = np.repeat([one.label for one in data], counts), np.repeat(np.arange(len(data)).astype(str), counts)
    require_enough("sound", labels, classes.tolist())
    labels = list(dict.fromkeys([*labels, "other"]))
    if method == "default":
        takes = [Take(one.label, one.subject or str(place), one.samples) for place, one in enumerate(data)]
        return _default_sound.fit([take for take, count in zip(takes, counts, strict=True) if count], labels)
    examples = _fit.Examples(sound.FEATURES, np.concatenate(rows), classes, _fit.balanced(classes, clips))
    examples, logged = _paper.columns(examples, _paper.ACTIVITY_INPUTS), _paper.ACTIVITY_LOGGED
    if method == "tree":
        stage = _fit.fit_tree(examples)
    elif method == "svm":
        stage = _fit.fit_svm(examples, logged=logged)
    else:
        stage = _fit.fit_mixtures(examples, full=method == "gaussian", logged=logged, regularisation=0.2)
    return Model("sound", labels, [stage], Smoothing(1), {}, f"Method {method}")
