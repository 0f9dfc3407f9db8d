"""A summary of everyday sound that a shipped network carries, so that a new sound can be learned against it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from sklearn.cluster import MiniBatchKMeans

from ..._base.arrays import Floats
from ...errors import ModelError
from ...models import Classifier, Model
from ...sound import FEATURES
from .augment import Samples

_DIRECTIONS = 32
_CLUSTERS = 400
_SUMMARISED_ROWS = 24_000
_SHRINKAGE = 0.15  # added to each standardised feature's variance within a kind
_PREFIX = "everyday_"  # of the names of these arrays among the network's own


class Everyday(NamedTuple):
    """The directions that best part kinds of sound, and a Gaussian mixture of everyday sound along them."""

    basis: Floats  # (inputs, directions), from standardised inputs; each kind varies by about 1 along each
    centres: Floats  # (clusters, directions)
    spread: Floats  # (clusters, directions)
    share: Floats  # (clusters,)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        cluster = rng.choice(len(self.share), count, p=self.share / self.share.sum())
        drawn: Floats = rng.normal(self.centres[cluster], self.spread[cluster])
        return drawn


def standardised(network: Classifier, features: Samples) -> Floats:
    """Rows of `FEATURES` as the network's first layer meets them."""
    rows = features[:, [FEATURES.index(name) for name in network.inputs]]
    logged = np.where(network.arrays["logged"], np.log(np.maximum(rows, 0) + np.float32(1e-10)), rows)
    scaled: Floats = (logged - network.arrays["offset"]) * network.arrays["scale"]
    return scaled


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
    arrays = {_PREFIX + name: array for name, array in zip(Everyday._fields, summary, strict=True)}
    return Classifier(network.kind, network.inputs, network.outputs, {**network.arrays, **arrays})


def everyday_of(model: Model) -> tuple[Classifier, Everyday]:
    """The model's summary and the network that carries it; or those of `open`, which bind a model to no terms."""
    network = model.stages[-1]
    if not all(_PREFIX + name in network.arrays for name in Everyday._fields):
        network = Model.shipped("sound", "open").stages[-1]
    basis, centres, spread, share = (network.arrays[_PREFIX + name].astype(np.float64) for name in Everyday._fields)
    fits = (
        centres.ndim == 2
        and (basis.shape, spread.shape, share.shape)
        == ((len(network.inputs), centres.shape[1]), centres.shape, centres.shape[:1])
        and all(np.isfinite(array).all() for array in (basis, centres, spread, share))
        and set(network.inputs) <= set(FEATURES)
    )
    if not (fits and centres.size and (spread > 0).all() and (share > 0).all()):
        raise ModelError("the model's summary of everyday sound is damaged; add the sound to a fresh copy of the model")
    return network, Everyday(basis, centres, spread, share)
