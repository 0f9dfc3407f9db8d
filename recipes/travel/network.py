"""Fits the network that judges each link."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from jigsaw._base.arrays import Floats
from jigsaw._native import location as native
from jigsaw.location._fixes import T, checked
from jigsaw.location._journey.links import ways_between
from jigsaw.location._journey.model import INPUTS, OUTPUTS
from jigsaw.location._journey.states import STATES, STAY, Indices, StayRules
from jigsaw.location._journey.stream import TravelStream
from jigsaw.models import Classifier
from jigsaw.training._classifiers.export import network_arrays

from .days import Composer
from .journeys import UNLABELLED, Positions, Track, latlon

DAYS = 10_000
HIDDEN = (64, 32)
EPOCHS = 8
PENALTY = 0.05
# Neighbouring links are nearly alike, so one is taken for about this many seconds.
_SAMPLE_S = 45.0


def fit_network(tracks: Sequence[Track], seed: int = 0) -> Classifier:
    composer = Composer(tracks, seed)
    tables = [table for track in tracks for table in _examples(track, track.t, track.positions, composer.rng)]
    tables += [table for _ in range(DAYS) for table in _examples(*composer.recorded_day(), composer.rng)]
    features = np.concatenate([rows for rows, _ in tables])
    targets = np.concatenate([classes for _, classes in tables])
    mean = features.mean(axis=0)
    spread = features.std(axis=0)
    scaled = (features - mean) / spread
    network = MLPClassifier(HIDDEN, alpha=PENALTY, batch_size=256, learning_rate_init=0.002, random_state=seed)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for _ in range(EPOCHS):
            network.partial_fit(scaled, targets, classes=range(len(OUTPUTS)))
            network._optimizer.learning_rate_init *= 0.65  # noqa: SLF001 - Adam has no public schedule
    weights, biases = list(network.coefs_), list(network.intercepts_)
    weights[0] = weights[0] / spread[:, None]
    biases[0] = biases[0] - mean @ weights[0]
    return Classifier("network", INPUTS, OUTPUTS, network_arrays(weights, biases))


def _examples(
    day: Track, t: Floats, positions: Positions, rng: np.random.Generator
) -> Iterator[tuple[NDArray[np.float32], Indices]]:
    """A link's class is the truth at a random moment of it, so the network learns how a long link's time is shared."""
    points = TravelStream.start(StayRules.checked()).averaged(*checked(latlon(positions), t, None), True)
    if len(points) < 2:
        return
    ways, _ = ways_between(points)
    features, _ = native.link_features(ways, 0, len(ways))
    counts = rng.poisson(np.minimum(ways[:, T] / _SAMPLE_S, 3))
    links = np.repeat(np.arange(len(ways)), counts)
    moments = points[links, T] + ways[links, T] * rng.random(len(links))
    rows = np.maximum(day.t.searchsorted(moments, "right") - 1, 0)
    states = day.states[rows]
    classes = states + (STATES - 1) * (day.halted[rows] & (states != STAY))
    yield features[links[states != UNLABELLED]], classes[states != UNLABELLED]
