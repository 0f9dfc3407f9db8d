"""Summarises everyday sound for a shipped network to carry, so that `add_sound` can learn against it."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from sklearn.cluster import MiniBatchKMeans

from jigsaw._base.arrays import Floats
from jigsaw.models import Classifier
from jigsaw.training._sound.augment import Samples
from jigsaw.training._sound.everyday import PREFIX, Everyday, standardised

_DIRECTIONS = 32
_CLUSTERS = 400
_SUMMARISED_ROWS = 24_000
_SHRINKAGE = 0.15  # added to each standardised feature's variance within a kind


def _discriminants(rows: Floats, kinds: NDArray[np.str_]) -> Floats:
    """Fisher's, with each kind counted as the root of its size."""
    kind = np.unique(kinds, return_inverse=True)[1]
    size = np.bincount(kind)
    share = np.sqrt(size) / np.sqrt(size).sum()
    means = np.array([rows[kind == number].mean(0) for number in range(len(size))])
    residuals = (rows - means[kind]) * np.sqrt(share / size).astype(np.float32)[kind, None]
    within = residuals.T @ residuals
    between = np.cov(means.T, aweights=share)
    directions: Floats = eigh(between + 0.05 * within, within + _SHRINKAGE * np.eye(len(within)))[1]
    return directions[:, -_DIRECTIONS:]


def with_everyday(network: Classifier, features: Samples, kinds: NDArray[np.str_], weight: Floats) -> Classifier:
    """The network, carrying a summary of weighted rows of `FEATURES`. A kind is narrow, such as rain or a dog."""
    rows = standardised(network, features)
    basis = _discriminants(rows, kinds)
    points = rows[np.random.default_rng(0).choice(len(rows), _SUMMARISED_ROWS, p=weight / weight.sum())] @ basis
    cluster = MiniBatchKMeans(_CLUSTERS, batch_size=2048, random_state=0).fit_predict(points)
    members = [points[cluster == number] for number in np.unique(cluster)]
    summary = Everyday(
        basis,
        np.array([own.mean(0) for own in members]),
        np.array([np.sqrt(own.var(0) + 0.1) for own in members]),
        np.array([len(own) / len(points) for own in members]),
    )
    arrays = {PREFIX + name: array for name, array in zip(Everyday._fields, summary, strict=True)}
    return Classifier(network.kind, network.inputs, network.outputs, {**network.arrays, **arrays})
