"""Learns how often one activity follows another from a classifier's labels alone (Baum-Welch)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._native.models import count_transitions

Matrix = NDArray[np.float64]
_MOST_ROUNDS = 500
_SETTLED = 1e-6


def learned(sequences: Sequence[NDArray[np.int32]], transition: Matrix, emission: Matrix) -> Matrix:
    """`emission` is held fixed. `transition` is the start, and counts as one change seen from each activity.

    So an activity that never occurs keeps its row.
    """
    current = transition
    for _ in range(_MOST_ROUNDS):
        counts = transition + sum(count_transitions(current, emission, seen)[0] for seen in sequences)
        before, current = current, counts / counts.sum(1, keepdims=True)
        if np.abs(current - before).max() < _SETTLED:
            break
    return current
