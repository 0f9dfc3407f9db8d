"""Trains a native model on a user's recordings."""

from collections.abc import Iterable, Sequence
from typing import Unpack

import numpy as np

from .. import sound
from ..errors import InputError
from ..models import Model, Smoothing
from ._classifiers import fitting, paper
from ._data.describe import sound_windows
from ._data.labelled import Labelled, labels_of, require_enough
from ._motion import classic, designs
from ._motion import default as default_motion
from ._motion.designs import Design, TrainOptions
from ._motion.table import EXTRANEOUS, Recording, usable_table
from ._own_data import labeller_of, warn_if_not_learned
from ._sound import default as default_sound
from ._sound.rows import Take


def train(data: Iterable[Labelled], method: str = "default", **options: Unpack[TrainOptions]) -> Model:
    """Train a model for `MotionPipeline` or `SoundPipeline`, depending on the data.

    Parameters
    ----------
    data : iterable of Labelled
        Recordings with 2 to 31 labels. Each label needs at least 20 s of acceleration or 6.4 s of sound.
    method : {"default", "tree", "gaussian", "naive-bayes", "svm", "knn"}
        The classifier. The default is a small neural network.
    **options
        For motion only: `features` (a key of `FEATURE_SETS`), `select` (feature selection), `leaves` (the size of a
        tree), `smoother` ("none", "average", "viterbi" or "vote"), `reuse` (the overlap of windows) and `framing`.

    Returns
    -------
    Model
        Save it, or pass it to a pipeline. There is a warning if it gets a third of any label's own data wrong.

    Notes
    -----
    "tree" has depth 7, "svm" an RBF kernel, and "knn" takes the 5 nearest of up to 4,096 frames. For motion, all but
    the default split each label into subclasses, as Lu et al. do: one for each position with 30 frames, or else two
    clusters. For walking and cycling, positions form three groups: "pants_pocket" and "leg"; "hand", "arm" and "wrist";
    and "jacket", "bag", "belt" and "chest".

    Examples
    --------
    >>> model = jigsaw.training.train(jigsaw.training.load("data", "motion"), "tree")
    >>> sorted(model.labels)
    ['stationary', 'walking']
    >>> model.save("mine.model")
    """
    found = list(data)
    model = fitted(found, method, options)
    warn_if_not_learned(labeller_of(model), found)
    return model


def fitted(found: Sequence[Labelled], method: str, options: TrainOptions) -> Model:
    labels = labels_of(found, learns_extraneous=is_default_kind(method, options))
    design = checked_design(found, method, options)
    return _sound(found, labels, method) if found[0].sensor == "sound" else _motion(found, labels, design)


def is_default_kind(method: object, options: TrainOptions) -> bool:
    return method == "default" and options.get("features") is None


def checked_design(data: Sequence[Labelled], method: str, options: TrainOptions) -> Design | None:
    """None for sound, and for the default kind of motion model."""
    designs.check_method(method)
    given = designs.given(options)
    if data[0].sensor == "sound":
        if given:
            raise InputError(f"{given[0]} is an option for motion, not for sound")
        return None
    if method == "default" and "features" not in given:
        if given:
            raise InputError(f"{given[0]} does not apply to the default method; also name features or another method")
        return None
    design = designs.design(method, options)
    if design.framing and not data[0].gravity:
        raise InputError(f"the features {design.features!r} need acceleration with gravity")
    return design


def _motion(data: Sequence[Labelled], labels: list[str], design: Design | None) -> Model:
    gravity = data[0].gravity
    recordings = [
        Recording(one.t, one.samples, np.full(len(one.t), code, np.int8), subject=one.subject, position=one.position)
        for one in data
        if one.t is not None and len(one.t)
        for code in [[*labels, EXTRANEOUS].index(one.label)]
    ]
    if design is not None:
        return classic.fit(recordings, labels, design, gravity=gravity)
    usable_table([one for one in recordings if one.codes[0] < len(labels)], labels, gravity=gravity)
    return default_motion.fit(recordings, labels, gravity=gravity)


def _sound(data: Sequence[Labelled], labels: list[str], method: str) -> Model:
    rows = [sound_windows(one.samples).features for one in data]
    counts = [len(own) for own in rows]
    classes, clips = np.repeat([one.label for one in data], counts), np.repeat(np.arange(len(data)).astype(str), counts)
    require_enough("sound", labels, classes.tolist())
    labels = list(dict.fromkeys([*labels, "other"]))
    if method == "default":
        takes = [Take(one.label, one.subject or str(place), one.samples) for place, one in enumerate(data)]
        return default_sound.fit([take for take, count in zip(takes, counts, strict=True) if count], labels)
    examples = fitting.Examples(sound.FEATURES, np.concatenate(rows), classes, fitting.balanced(classes, clips))
    examples, logged = examples.columns(paper.ACTIVITY_INPUTS), paper.ACTIVITY_LOGGED
    if method == "tree":
        stage = fitting.fit_tree(examples)
    elif method == "svm":
        stage = fitting.fit_svm(examples, logged=logged)
    elif method == "knn":
        stage = fitting.fit_neighbours(examples, logged=logged)
    else:
        stage = fitting.fit_mixtures(examples, full=method == "gaussian", logged=logged, regularisation=0.2)
    return Model("sound", labels, [stage], Smoothing(1), description=f"Method {method}")
