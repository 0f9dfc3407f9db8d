"""The fitted part of the travel model, and its file. models/shipped/travel.md is its card."""

import math
import os
from dataclasses import dataclass, fields
from functools import cache
from operator import mul

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.storage import StrPath, container
from ..._native.location import LINK_FEATURES
from ...models import Classifier
from ...models.internal import SHIPPED
from .states import NAMES, STATES, WALKING

FILE_NAME = "travel.weights"
_KIND = "travel model"
_FORMAT = 1
# features.h gives their order.
INPUTS = tuple(f"link_{number}" for number in range(LINK_FEATURES))
# At rest in a stay, under way by each mode, and halted in a leg of each mode.
OUTPUTS = (*NAMES[:STATES], *(f"halted_{mode}" for mode in NAMES[WALKING:STATES]))
_SUREST = 0.999


@dataclass(frozen=True)
class TravelModel:
    """Costs are in nats. Arrays have a value for each state unless they say otherwise."""

    network: Classifier
    usual_mps: Floats  # the median speed under way
    change: Floats  # the cost of going from a row's state to a column's
    hazard: Floats  # the cost of each second: one over the state's mean duration
    label_shares: Floats  # how often each state (a row) gets each motion label
    label_s: Floats  # for each motion label: how long an error lasts, which makes one observation
    mode_s: Floats  # one value: the same for the network's errors
    detour: Floats  # one value: the distance that a link gains for each unit of `jg_bends`
    calibration: Floats  # the weights of `evidence_of_leg` in the log odds that a leg's mode is right

    def judge(self, features: NDArray[np.float32]) -> tuple[Floats, Floats]:
        """For each link: the probability that the person is halted, and that of each mode if they are on a trip."""
        scores = self.network.scores(features).astype(np.float64) + 1e-12
        halted = scores[:, 0] + scores[:, STATES:].sum(axis=1)
        modes = scores[:, WALKING:STATES] + scores[:, STATES:]
        return halted, modes / modes.sum(axis=1, keepdims=True)

    def confidence(self, probability: float, seconds: float) -> float:
        """`probability` is that of the leg's mode, averaged over its time."""
        log_odds = sum(map(mul, self.calibration.tolist(), evidence_of_leg(probability, seconds)))
        return 1 / (1 + math.exp(-log_odds))

    def save(self, path: StrPath) -> None:
        tables = {name: getattr(self, name) for name in _tables()}
        container.save(path, _KIND, _FORMAT, {}, {**self.network.arrays, **tables})


def evidence_of_leg(probability: float, seconds: float) -> tuple[float, float, float]:
    bounded = min(max(probability, 1 - _SUREST), _SUREST)
    return 1.0, math.log(bounded / (1 - bounded)), math.log(seconds / 600)


def _tables() -> list[str]:
    return [field.name for field in fields(TravelModel) if field.name != "network"]


@cache
def shipped_model() -> TravelModel:
    arrays = container.load(os.path.join(SHIPPED, FILE_NAME), _KIND, _FORMAT).arrays
    tables = {name: arrays.pop(name) for name in _tables()}
    return TravelModel(Classifier("network", INPUTS, OUTPUTS, arrays), **tables)
