"""Adds a class to a sound model, as a stage that claims its own windows and passes the rest on."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from ..._base.arrays import Floats
from ..._base.storage import StrPath
from ...errors import InputError
from ...models import Classifier, Model, Smoothing
from ...models.internal import resolve_model, row_labels
from .._data.describe import sound_windows
from .._data.labelled import Labelled, require_enough
from .._own_data import labeller_of, warn_if_not_learned
from .everyday import everyday_of, standardised
from .rows import Take, importance, joined, plain_rows, varied_rows, weights

_PIECES = 100
_OWN_DRAWS = 2000
_EVERYDAY_DRAWS = 6000
_BLUR = 0.8  # of a typical kind's spread; a few clips understate their own kind's
_HIDDEN = 32
_SHARPNESS = 3.0  # so that a window that is passed on keeps nearly all of the other stages' scores
_CLAIMED_SHARE = 0.035  # of everyday windows at most; smoothing takes back about half of them
_LEAST_LOG_ODDS = -1.0  # a sound that is unlike any other has no need to claim that many


def add_sound(model: Model | StrPath, clips: Iterable[Labelled]) -> Model:
    """Teach a sound model one more label from a few clips.

    Parameters
    ----------
    model : Model, str or path
        The model to add to, the name of a shipped one, or a model file. It is not changed.
    clips : iterable of Labelled
        Sound at 8 kHz, all with the new label, and at least 6.4 s in all. Five separate recordings are a good start.

    Returns
    -------
    Model
        A copy with a first stage that claims the new sound and passes all else on.

    Examples
    --------
    >>> beeps = np.sin(np.arange(80000) * 2.0) * (np.arange(80000) % 4000 < 2000) / 10
    >>> jigsaw.training.add_sound("default", [jigsaw.training.Labelled("alarm", beeps)]).labels[-1]
    'alarm'
    """
    base = resolve_model(model, "sound")
    recordings = list(clips)
    labels = {clip.label for clip in recordings}
    if len(labels) != 1 or any(clip.sensor != "sound" for clip in recordings):
        raise InputError("adding a class takes one or more sound clips, all with the same label")
    label = labels.pop()
    if label in row_labels(base):
        raise InputError(f"the model already has the label {label!r}; choose another")
    counts = [len(sound_windows(clip.samples).features) for clip in recordings]
    require_enough("sound", [label], [label] * sum(counts))
    takes = [Take(label, str(number), clip.samples) for number, clip in enumerate(recordings) if counts[number]]
    widened = replace(
        base,
        labels=[*base.labels, label],
        stages=[_stage(base, takes), *base.stages],
        smoothing=_widened(base.smoothing),
    )
    warn_if_not_learned(labeller_of(widened), recordings)
    return widened


def _stage(base: Model, takes: Sequence[Take]) -> Classifier:
    """A small network that tells variations of the takes from everyday sound."""
    label = takes[0].label
    network, everyday = everyday_of(base)
    rng = np.random.default_rng(0)
    rows = joined([varied_rows(takes, {label: max(_PIECES, 4 * len(takes))}, 0), plain_rows(takes)])
    chance = weights(rows, importance(takes), np.full(len(takes), label), {label: 1.0})
    own = standardised(network, rows.features)[rng.choice(len(chance), _OWN_DRAWS, p=chance)] @ everyday.basis
    detector = _detector(rng.normal(own, _BLUR), everyday.draw(_EVERYDAY_DRAWS, rng))
    first, last = detector.coefs_
    first_bias, last_bias = detector.intercepts_
    log_odds = np.maximum(everyday.draw(_EVERYDAY_DRAWS, rng) @ first + first_bias, 0) @ last + last_bias
    threshold = max(float(np.quantile(log_odds, 1 - _CLAIMED_SHARE)), _LEAST_LOG_ODDS)
    arrays = {
        **{name: network.arrays[name] for name in ("logged", "offset", "scale")},
        "weight0": everyday.basis @ first,
        "bias0": first_bias,
        "weight1": _SHARPNESS * np.pad(last, ((0, 0), (0, 1))),
        "bias1": _SHARPNESS * np.append(last_bias, threshold),
    }
    return Classifier("network", network.inputs, [label, None], arrays)


def _detector(own: Floats, others: Floats) -> MLPClassifier:
    detector = MLPClassifier(
        (_HIDDEN,), alpha=0.3, batch_size=400, learning_rate_init=5e-3, max_iter=10, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # stopping early is the plan
        return detector.fit(np.vstack([own, others]), np.repeat([1, 0], [len(own), len(others)]))


def _widened(smoothing: Smoothing) -> Smoothing:
    """With one more label, which comes, goes and is mistaken as often as the others on average."""
    if smoothing.transition is None or smoothing.emission is None:
        return smoothing
    matrices = []
    for matrix in map(np.array, (smoothing.transition, smoothing.emission)):
        wide = np.pad(
            matrix, (0, 1), constant_values=(matrix.sum() - matrix.trace()) / max(matrix.size - len(matrix), 1)
        )
        wide[-1, -1] = matrix.diagonal().mean()
        matrices.append(wide.tolist())
    return replace(smoothing, transition=matrices[0], emission=matrices[1])
