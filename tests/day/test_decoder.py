from itertools import product

import numpy as np
import pytest

from jigsaw._native import location as native

STATES = 5
FIRST_RIDE = 3


def random_terms(rng, gap):
    cells = len(gap)
    change = rng.uniform(0, 2, (STATES, STATES)) * (1 - np.eye(STATES))
    return {
        "cost": rng.uniform(0, 3, (cells, STATES)).astype(np.float32),
        "change": change.astype(np.float32),
        "boarding": rng.uniform(0, 1, cells).astype(np.float32),
        "gap": np.array(gap, np.int32),
        "advance": rng.integers(0, 25, (cells, STATES)).astype(np.uint8),
        "arrival": rng.uniform(0, [9, 0.1, 1], (2, 3)).astype(np.float32),
        "excess": rng.uniform(0, 6, native.PROGRESS_LEVELS).astype(np.float32),
    }


def costs_of(paths, *, cost, change, boarding, gap, advance, arrival, excess):
    """The twin: the cost of each row of states, straight from the definition."""
    cells = np.arange(len(gap))
    before, after = paths[:, :-1], paths[:, 1:]
    boards = (before != after) & (np.maximum(before, after) >= FIRST_RIDE)
    total = cost[cells, paths].sum(1) + change[before, after].sum(1) + boards @ boarding[1:]
    for row in set(gap[gap >= 0]):
        level = np.minimum(advance[cells, paths][:, gap == row].sum(1), native.PROGRESS_LEVELS - 1)
        unexplained, share_a_level, surprise = arrival[row]
        total += unexplained * np.maximum(1 - share_a_level * level, 0) ** 2 + surprise * excess[level]
    return total


@pytest.mark.parametrize("gap", [[-1] * 6, [0] * 6, [0, 0, 0, 1, 1, 1], [-1, 1, 1, 1, -1, 0], [0]])
@pytest.mark.parametrize("seed", range(4))
def test_no_sequence_is_cheaper_than_the_decoded_one(seed, gap):
    terms = random_terms(np.random.default_rng(seed), gap)
    every_path = np.array(list(product(range(STATES), repeat=len(gap))))
    decoded = native.decode_itinerary(**terms).astype(int)
    assert costs_of(decoded[None], **terms)[0] == pytest.approx(costs_of(every_path, **terms).min())


def test_shapes_are_checked():
    terms = random_terms(np.random.default_rng(0), [0, 1, 1])
    for name, rows in terms.items():
        with pytest.raises(ValueError, match="expected"):
            native.decode_itinerary(**terms | {name: rows[:-1]})
    assert not len(native.decode_itinerary(**random_terms(np.random.default_rng(0), [])))
