"""The hidden Markov model that follows the default kind of motion classifier."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ...models import Smoothing
from .table import EXTRANEOUS, MOTION_LABELS, RIDES

LAG = 6
_MEMORY_S = 30.0  # the pause of a duty cycle
_CHANGE = 2e-3  # a frame's chance of a change of activity
_BOARDING = 4e-4  # far fewer walks end in a vehicle than in a rest
_CHANGE_WITHOUT_WALKING = 1e-6  # nobody gets from a chair to a bus, or a bicycle, without walking
# Beside 1 for any other label, so that a few rough frames do not make a ride.
_AT_THE_START = {"vehicle": 0.01, "cycling": 0.4, EXTRANEOUS: 0.3}
# How much a frame that looks like the second speaks for the first. Trips hold standstills; people at rest fidget.
_LOOKS_LIKE = {
    ("vehicle", "stationary"): 0.5,
    ("vehicle", "walking"): 0.04,
    ("stationary", "vehicle"): 0.06,
    ("stationary", "cycling"): 0.04,
    ("stationary", EXTRANEOUS): 0.25,
    ("cycling", "stationary"): 0.35,
    ("cycling", "walking"): 0.12,
    ("cycling", EXTRANEOUS): 0.15,
    ("walking", "stationary"): 0.12,
    ("walking", EXTRANEOUS): 0.35,
    (EXTRANEOUS, "stationary"): 0.45,
    (EXTRANEOUS, "walking"): 0.2,
    (EXTRANEOUS, "cycling"): 0.25,
    (EXTRANEOUS, "vehicle"): 0.2,
}
_LOOKS_LIKE_ANYTHING = 0.08


def _chance_of_change(before: str, after: str, labels: Sequence[str]) -> float:
    if (before, after) == ("walking", "vehicle"):
        return _BOARDING
    pair = {before, after}
    if "walking" not in labels or "walking" in pair or not pair <= {*MOTION_LABELS, EXTRANEOUS}:
        return _CHANGE
    return _CHANGE if EXTRANEOUS in pair and pair.isdisjoint(RIDES) else _CHANGE_WITHOUT_WALKING


def smoothing(labels: Sequence[str]) -> Smoothing:
    """Steady activities, with what is known about any labels that are also the shipped model's."""
    states = (*labels, EXTRANEOUS)
    transition = np.zeros((len(states), len(states)))
    emission = np.eye(len(states))
    for (row, before), (column, after) in product(enumerate(states), repeat=2):
        if row != column:
            transition[row, column] = _chance_of_change(before, after, labels)
            emission[row, column] = _LOOKS_LIKE.get((before, after), _LOOKS_LIKE_ANYTHING)
    transition += np.diag(1 - transition.sum(1))
    initial = [_AT_THE_START.get(state, 1.0) for state in states]
    return Smoothing(LAG, transition.tolist(), emission.tolist(), memory_s=_MEMORY_S, initial=initial)
