"""Runs the whole model on sources that its network has not seen, to score it and to calibrate it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from jigsaw._base.arrays import Floats
from jigsaw.location._journey.evidence import Evidence
from jigsaw.location._journey.history import infer_whole
from jigsaw.location._journey.model import TravelModel, evidence_of_leg
from jigsaw.location._journey.states import NAMES, STATES, STAY, Indices

from .days import Composer
from .journeys import DELIVERY_ROUNDS, UNLABELLED, Positions, Track, latlon

FOLDS = 3
_LEAST_S = 300
_COMPOSED_DAYS = 150


class Outcome(NamedTuple):
    """One recording, second by second. `legs` has a row of confidence, seconds, and right and wrong seconds."""

    source: str
    truth: Indices
    said: Indices
    legs: Floats


def folds(tracks: Sequence[Track]) -> list[set[str]]:
    """Sources are dealt out in the order of their main mode and their size, so that each fold has every mode."""
    seconds: dict[str, Floats] = defaultdict(lambda: np.zeros(STATES))
    for stretch in (stretch for track in tracks for stretch in track.stretches()):
        seconds[stretch.source][stretch.states[0]] += stretch.seconds
    order = sorted(seconds, key=lambda source: (seconds[source].argmax(), seconds[source].sum()))
    return [set(order[fold::FOLDS]) for fold in range(FOLDS)]


def real_outcomes(model: TravelModel, tracks: Sequence[Track]) -> list[Outcome]:
    scored = (track for track in tracks if track.source != DELIVERY_ROUNDS)
    return [_outcome(model, track, track.t, track.positions) for track in scored]


def composed_outcomes(model: TravelModel, tracks: Sequence[Track]) -> list[Outcome]:
    composer = Composer(tracks, seed=1)
    return [_outcome(model, *composer.recorded_day()) for _ in range(_COMPOSED_DAYS)]


def recall(outcomes: Iterable[Outcome]) -> Floats:
    """Of each state, with each source counting the same."""
    counts: dict[str, Floats] = defaultdict(lambda: np.zeros((2, STATES)))
    for source, truth, said, _ in outcomes:
        counts[source] += [np.bincount(truth[rows], minlength=STATES) for rows in (truth == said, truth != UNLABELLED)]
    right, seconds = np.stack(list(counts.values()), axis=1)
    return np.asarray(np.average(right / np.maximum(seconds, 1), axis=0, weights=seconds >= _LEAST_S))


def calibration(outcomes: Iterable[Outcome]) -> Floats:
    """From the outcomes of a model whose confidence was the bare probability."""
    legs = np.concatenate([outcome.legs for outcome in outcomes])
    rows = np.array([evidence_of_leg(probability, seconds) for probability, seconds, _, _ in legs])
    is_right = np.repeat([True, False], len(rows))
    minutes = legs[:, 2:].T.ravel() / 60
    fitted = LogisticRegression(fit_intercept=False).fit(np.vstack([rows, rows]), is_right, minutes)
    return np.asarray(fitted.coef_[0], np.float64)


def _outcome(model: TravelModel, track: Track, t: Floats, positions: Positions) -> Outcome:
    lat, lon = latlon(positions).T
    found, _ = infer_whole(lat, lon, t, None, Evidence(), model=model)
    clock = np.arange(track.t[0], track.t[-1])
    truth = track.states[track.t.searchsorted(clock, "right") - 1]
    said = np.full(len(clock), STAY)
    legs = []
    for leg in (leg for trip in found.trips for leg in trip.legs):
        own = slice(*clock.searchsorted([leg.start, leg.end]))
        said[own] = mode = NAMES.index(leg.mode)
        if mode < STATES:
            right_s = np.count_nonzero(truth[own] == mode)
            legs.append([leg.confidence, leg.duration_s, right_s, np.count_nonzero(truth[own] > STAY) - right_s])
    return Outcome(track.source, truth, said, np.array(legs, np.float64).reshape(-1, 4))
