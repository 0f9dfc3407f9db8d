"""A summary of everyday sound that a shipped network carries, so that a new sound can be learned against it."""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...errors import ModelError
from ...models import Classifier, Model
from ...sound import FEATURES
from .augment import Samples

PREFIX = "everyday_"  # of the names of these arrays among the network's own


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


def everyday_of(model: Model) -> tuple[Classifier, Everyday]:
    """The model's summary and the network that carries it; or those of `open`, which bind a model to no terms."""
    network = model.stages[-1]
    if not all(PREFIX + name in network.arrays for name in Everyday._fields):
        network = Model.shipped("sound", "open").stages[-1]
    basis, centres, spread, share = (network.arrays[PREFIX + name].astype(np.float64) for name in Everyday._fields)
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
