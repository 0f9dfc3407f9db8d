"""The default kind of motion model: a small network on varied recordings, then a hidden Markov model.

A recording's codes index the labels. The code after the last label's is movement of another kind, and the one after
that is staying in place with busy hands, which the network tells apart and then calls "stationary".
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._native.motion import EXTENDED_FEATURES, RECENT_FEATURES
from ...models import Model
from ...motion import FEATURES, Frames, MotionPipeline
from .._classifiers import fitting
from .._classifiers.confidence import calibrated_by_label
from .derived import are_usual
from .made_up import MADE_UP, busy_hands, cycling, other_movement, walking
from .smoothing import smoothing
from .table import MOTION_LABELS, Recording, Table, tabulate
from .varied_streams import bouts_of, varied_frames

# Not the input's rate, which would tell the sources apart.
INPUTS = (*EXTENDED_FEATURES, "turn", *RECENT_FEATURES, "slowness")
# No frame is dropped for turning: wrists and hands turn all the time, and the network has seen that.
SETTINGS = {"max_turn_g": 1000.0, "min_rate_hz": 3.6, "rest_rate_hz": 0.7}
_HIDDEN = (48, 24)
_VARIATIONS = 30  # hours made from each hour recorded
_MOST_HOURS = 400
_MANY_FRAMES = 40_000
_AS_RECORDED = 0.2  # of a label's frames
_BUSY = f"stationary{fitting.SUBCLASS}busy"
_SHARES = {
    "stationary": 1.35,
    "walking": 1.8,
    "running": 0.75,
    "cycling": 1.7,
    "vehicle": 1.25,
    fitting.PASS: 1.0,
    _BUSY: 0.85,
}  # of the frames, beside 1 for any other


class Outcomes(NamedTuple):
    """A row for each labelled frame that a model classified."""

    right: NDArray[np.bool_]
    confidence: NDArray[np.float32]
    code: NDArray[np.int8]
    given: NDArray[np.int32]
    source: NDArray[np.str_]


def _classes(labels: Sequence[str]) -> tuple[str, ...]:
    return (*labels, fitting.PASS, _BUSY)


def _shares(labels: Sequence[str]) -> NDArray[np.float64]:
    return np.array([_SHARES.get(name, 1.0) for name in _classes(labels)])


def label_codes(codes: NDArray[np.int8], labels: Sequence[str]) -> NDArray[np.int8]:
    """As a pipeline would give them, with busy hands as "stationary"."""
    if "stationary" not in labels:
        return codes
    return np.where(codes == len(labels) + 1, labels.index("stationary"), codes).astype(np.int8)


def varied_table(
    recordings: Sequence[Recording], labels: Sequence[str] = MOTION_LABELS, *, gravity: bool = True, seed: int = 0
) -> Table:
    """The frames of many variations of the recordings, and of made-up movement of other kinds."""
    rng = np.random.default_rng(seed)
    bouts = bouts_of(recordings)
    hours = min(_VARIATIONS * sum(np.ptp(bout.t) for bout in bouts) / 3600, _MOST_HOURS)
    takes = int(np.clip(2 * hours, 8, 100))
    bouts += other_movement(len(labels), takes, rng)
    if "cycling" in labels:
        bouts += cycling(labels.index("cycling"), takes, rng)
    if "walking" in labels and are_usual(labels):
        bouts += walking(labels.index("walking"), takes, rng)
    if "stationary" in labels and are_usual(labels):
        bouts += busy_hands(len(labels) + 1, takes, rng)
    return varied_frames(bouts, _shares(labels), labels, hours, rng, gravity=gravity)


def _with_originals(varied: Table, recordings: Sequence[Recording], *, gravity: bool) -> Table:
    """Add the frames as they were recorded, drawn until they are `_AS_RECORDED` of each label's.

    Every variation has another sensor's noise and tilt. A few recordings, all from one quiet sensor, may lie outside
    all of their own variations, and the network would only guess at them.
    """
    plain = tabulate(recordings, gravity=gravity).labelled()
    plain.features[:, FEATURES.index("on_wrist")] = plain.position == "wrist"
    rows = []
    for code in np.unique(plain.code):
        own = np.flatnonzero(plain.code == code)
        count = round(np.count_nonzero(varied.code == code) * _AS_RECORDED / (1 - _AS_RECORDED))
        rows += own[np.linspace(0, len(own), count, endpoint=False).astype(int)].tolist()
    return Table.joined([varied, plain.where(np.array(rows, np.intp))])


def fit_table(table: Table, labels: Sequence[str] = MOTION_LABELS, *, gravity: bool = True, seed: int = 0) -> Model:
    """From a `varied_table`. The confidence is not calibrated."""
    weights = _shares(labels)[table.code] / np.bincount(table.code)[table.code]
    examples = fitting.Examples(FEATURES, table.features, np.array(_classes(labels))[table.code], weights)
    has_wrists = np.any((table.position == "wrist") & (table.subject != MADE_UP))
    inputs = (*INPUTS, "on_wrist") if has_wrists else INPUTS
    batch, rounds, penalty = (800, 100, 0.03) if len(weights) > _MANY_FRAMES else (400, 24, 0.1)
    stage = fitting.fit_network(
        examples.columns(inputs), _HIDDEN, rounds=rounds, jitter=0.15, penalty=penalty, batch=batch, seed=seed
    )
    sensor = "motion" if gravity else "linear-motion"
    return Model(
        sensor, labels, [stage], smoothing(labels), settings=SETTINGS, description="A network and a hidden Markov model"
    )


def _outcomes_of(model: Model, recording: Recording) -> Outcomes:
    tapped: list[Frames] = []
    position = "wrist" if recording.position == "wrist" else None
    pipeline = MotionPipeline(model=model, gravity=model.sensor == "motion", on_frames=tapped.append, position=position)
    rows = pipeline.process(recording.xyz, recording.t)
    truth = label_codes(recording.codes_of(rows.start, rows.end), model.labels)
    judged = (truth >= 0) & (tapped[0].verdict == "admitted") if tapped else np.zeros(0, bool)
    source = np.full(np.count_nonzero(judged), recording.source)
    return Outcomes((rows.codes == truth)[judged], rows.confidence[judged], truth[judged], rows.codes[judged], source)


def outcomes(trials: Sequence[tuple[Model, Recording]]) -> Outcomes:
    """How each model did on its recording."""
    return Outcomes._make(map(np.concatenate, zip(*(_outcomes_of(*trial) for trial in trials), strict=True)))


def fair_weights(blind: Outcomes) -> NDArray[np.float64]:
    """No long source decides for the rest. The classes keep their sizes: a rare one is more often a false alarm."""
    return fitting.balanced(np.zeros(len(blind.code)), np.char.add(blind.source, blind.code.astype(str)))


def calibrated_on(model: Model, blind: Outcomes) -> Model:
    return calibrated_by_label(model, blind.given, blind.right, blind.confidence, fair_weights(blind))


def held_out(
    table: Table, labels: Sequence[str], column: str, folds: Sequence[Collection[str]], *, gravity: bool, seed: int = 0
) -> Iterator[Model]:
    """For each fold, a model that saw no frame whose `column`, "source" or "subject", is in it."""
    for fold in folds:
        yield fit_table(table.where(~np.isin(getattr(table, column), list(fold))), labels, gravity=gravity, seed=seed)


def fit(recordings: Sequence[Recording], labels: Sequence[str], *, gravity: bool = True, seed: int = 0) -> Model:
    """Train on labelled recordings. With three subjects or more, the confidence is calibrated."""
    table = _with_originals(varied_table(recordings, labels, gravity=gravity, seed=seed), recordings, gravity=gravity)
    model = fit_table(table, labels, gravity=gravity, seed=seed)
    subjects = sorted(set(table.subject.tolist()) - {MADE_UP})
    if len(subjects) < 3:
        return model
    folds = [subjects[first::3] for first in range(3)]
    models = held_out(table, labels, "subject", folds, gravity=gravity, seed=seed)
    trials = [
        (blind, recording)
        for blind, fold in zip(models, folds, strict=True)
        for recording in recordings
        if recording.subject in fold
    ]
    return calibrated_on(model, outcomes(trials))
