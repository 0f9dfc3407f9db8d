import numpy as np
import pytest

from jigsaw import InputError, Timeline
from jigsaw.models import Smoother, Smoothing

RNG = np.random.default_rng(0)
SCORES = RNG.dirichlet([0.5] * 3, 100)
TRANSITION, EMISSION = RNG.dirichlet([1] * 3, 3) * 0.2 + 0.8 * np.eye(3), RNG.random((3, 3)) * 0.2 + 0.8 * np.eye(3)


def smoothed(smoothing, scores, start=None, **options):
    stage, start = Smoother("abc", smoothing, **options), np.arange(len(scores)) if start is None else start
    return Timeline.concatenate([stage.push(start, start + 1, scores), stage.flush()])


def window_twin(lag):
    return np.array([SCORES[max(row - lag, 0) : row + lag + 1].mean(0) for row in range(len(SCORES))])


def markov_twin(lag):
    likelihood, belief, posteriors = SCORES @ EMISSION.T, None, []
    for row in range(len(SCORES)):
        belief = likelihood[row] * (1 if belief is None else belief @ TRANSITION)
        ahead = np.ones(3)
        for later in likelihood[row + 1 : row + lag + 1][::-1]:
            ahead = TRANSITION @ (later * ahead)
        posteriors.append(belief * ahead / (belief @ ahead))
    return np.array(posteriors)


@pytest.mark.parametrize("lag", [0, 1, 4, 15])
@pytest.mark.parametrize(("matrices", "twin"), [((), window_twin), ((TRANSITION, EMISSION), markov_twin)])
def test_agrees_with_its_twin(lag, matrices, twin):
    timeline, expected = smoothed(Smoothing(lag, *matrices), SCORES), twin(lag)
    np.testing.assert_array_equal(timeline.codes, expected.argmax(1))
    np.testing.assert_allclose(timeline.confidence, expected.max(1), atol=1e-5)


def test_confidence_is_a_line_in_log_odds():
    timeline = smoothed(Smoothing(0, confidence=(0.5, np.log(2))), [[0.9, 0.1, 0]])
    assert timeline.confidence[0] == pytest.approx(6 / 7, abs=1e-4)


@pytest.mark.parametrize(("bridge", "expected"), [(True, "aaaa?b"), (False, "a?a??b")])
def test_bridges_rows_without_scores(bridge, expected):
    a, b, none = [1, 0, 0], [0, 1, 0], [np.nan] * 3
    scores, start = [a, none, a, none, none, b], np.array([0, 1, 2, 3, 4, 50])
    assert "".join(smoothed(Smoothing(1), scores, start, unscored="?", bridge=bridge).label) == expected


def test_forgets_across_a_gap():
    scores = [[1, 0, 0]] * 3 + [[0.4, 0.6, 0]]
    assert "".join(smoothed(Smoothing(2), scores, np.array([0, 1, 2, 60])).label) == "aaab"


@pytest.mark.parametrize("scores", [[[0.5, 0.5]], [[2, 0, 0]], [[np.nan, 1, 0]]])
def test_refuses_what_are_not_scores(scores):
    with pytest.raises(InputError, match="scores"):
        smoothed(Smoothing(), scores)
