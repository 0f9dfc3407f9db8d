from itertools import product

import numpy as np
import pytest

from jigsaw import InputError, MotionPipeline
from jigsaw._native.models import count_transitions
from jigsaw.training import adapt, train
from jigsaw.training._motion.adapt import learned_transitions
from tests.signals import moving
from tests.training.data import motions

TRANSITION = np.array([[0.95, 0.04, 0.01], [0.1, 0.7, 0.2], [0.15, 0.05, 0.8]])
EMISSION = np.array([[0.8, 0.15, 0.05], [0.1, 0.85, 0.05], [0.1, 0.1, 0.8]])


@pytest.fixture(scope="module")
def model():
    return train(motions(seconds=70), features="yang-magnitude-simple")


def in_bursts(*scenes):
    xyz, t = moving(*((label, 10 * bursts) for label, bursts in scenes))
    return xyz, t + 230 * (np.arange(len(t)) // 500)


@pytest.mark.parametrize("seen", [[1], [0, 2, 2, 1, 0, 0, 1]])
def test_expected_transitions_agree_with_trying_every_path(seen):
    paths = np.array(list(product(range(3), repeat=len(seen))))
    chance = EMISSION[paths, seen].prod(1) * TRANSITION[paths[:, :-1], paths[:, 1:]].prod(1) / 3
    expected = np.zeros((3, 3))
    np.add.at(expected, (paths[:, :-1], paths[:, 1:]), chance[:, None] / chance.sum())
    counts, likelihood = count_transitions(TRANSITION, EMISSION, np.array(seen, np.int32))
    np.testing.assert_allclose(counts, expected)
    assert likelihood == pytest.approx(np.log(chance.sum()))


def test_the_true_transitions_are_found_behind_a_classifiers_mistakes():
    rng, states = np.random.default_rng(0), [0]
    for draw in rng.random(20_000):
        states.append(np.searchsorted(TRANSITION[states[-1]].cumsum(), draw))
    seen = (rng.random((len(states), 1)) > EMISSION[states].cumsum(1)).sum(1).astype(np.int32)
    np.testing.assert_allclose(learned_transitions([seen], np.full((3, 3), 1 / 3), EMISSION), TRANSITION, atol=0.025)


def test_transitions_are_learned_from_burst_to_burst(model):
    found = adapt(model, [in_bursts(*[("walking", 9), ("running", 3)] * 5)])
    assert (found.rows, found.clusters, found.model.stages) == (60, (), model.stages)
    np.testing.assert_allclose(np.diagonal(found.model.smoothing.transition), [0.73, 0.89], atol=0.05)


def test_a_cluster_can_be_given_a_label_of_its_own(model):
    day = in_bursts(("walking", 20), ("stationary", 12), ("running", 8))
    guessed = adapt(model, [day], clusters=3).clusters
    assert [(one.label, one.share) for one in guessed] == [("walking", 0.5), ("walking", 0.3), ("running", 0.2)]
    assert guessed[1].centre["magnitude_std"] < 0.02
    named = adapt(model, [day], clusters=3, names={1: "resting"}).model
    assert (
        list(MotionPipeline(model=named).process(*day).label) == ["walking"] * 20 + ["resting"] * 12 + ["running"] * 8
    )


@pytest.mark.parametrize(
    ("bursts", "options", "cause"),
    [
        (5, {}, "too little data"),
        (30, {"clusters": 31}, "clusters must be"),
        (30, {"names": {0: "a"}}, "how many clusters"),
        (30, {"clusters": 2, "names": {2: "a"}}, "from 0 to 1"),
        (30, {"clusters": 2, "names": {0: "a\n"}}, "printable"),
    ],
)
def test_bad_input_is_refused(model, bursts, options, cause):
    with pytest.raises(InputError, match=cause):
        adapt(model, [in_bursts(("walking", bursts))], **options)


def test_a_model_without_transitions_is_refused():
    with pytest.raises(InputError, match="viterbi"):
        adapt("paper", [])
