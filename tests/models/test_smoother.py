from itertools import product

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


def test_each_label_may_have_a_further_line():
    smoothing = Smoothing(0, confidence=(0.5, 0), label_confidence=[(1, np.log(2)), (2, 0)])
    timeline = smoothed(smoothing, [[0.9, 0.1, 0], [0.1, 0.9, 0], [0.1, 0, 0.9]])
    assert timeline.confidence == pytest.approx([6 / 7, 0.9, 3 / 4], abs=1e-4)


@pytest.mark.parametrize("lines", [[], [1, 0], [(1, 0, 0)], [(1, np.nan)], [(101, 0)], [(1, 0)] * 33, "steep"])
def test_bad_lines_for_labels_are_refused(lines):
    with pytest.raises(InputError, match="label_confidence"):
        Smoothing(label_confidence=lines)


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


def viterbi_twin(seen):
    """The likeliest path, by trying them all."""
    paths = np.array(list(product(range(3), repeat=len(seen))))
    return paths[(EMISSION[paths, seen].prod(1) * TRANSITION[paths[:, :-1], paths[:, 1:]].prod(1)).argmax()]


@pytest.mark.parametrize("lag", [0, 2, 15])
@pytest.mark.parametrize("first", range(0, 96, 16))
def test_viterbi_follows_the_likeliest_path_through_the_rows_so_far(lag, first):
    scores = SCORES[first : first + 8]
    expected = [viterbi_twin(scores[: row + lag + 1].argmax(1))[row] for row in range(8)]
    found = smoothed(Smoothing(lag, TRANSITION, EMISSION, method="viterbi"), scores)
    np.testing.assert_array_equal(found.codes, expected)


@pytest.mark.parametrize(("memory_s", "expected"), [(600, "aaaaa"), (200, "aabaa")])
def test_remembers_from_burst_to_burst(memory_s, expected):
    sticky = 0.05 + 0.85 * np.eye(3)
    smoothing = Smoothing(2, sticky, sticky, method="viterbi", memory_s=memory_s)
    assert "".join(smoothed(smoothing, np.eye(3)[[0, 0, 1, 0, 0]], 240 * np.arange(5)).label) == expected


@pytest.mark.parametrize("half", [1, 3, 20, 70])
def test_votes_agree_with_their_twin(half):
    votes, seen = [], SCORES.argmax(1)
    timeline = smoothed(Smoothing(half, method="vote"), SCORES, on_votes=votes.append)
    ends = [*range(2 * half, 100, half), 100]
    expected = np.array([np.bincount(seen[half * vote : end], minlength=4) for vote, end in enumerate(ends)])
    np.testing.assert_array_equal(np.concatenate([part.counts for part in votes]), expected)
    np.testing.assert_array_equal([timeline.start, timeline.end], [[0, *ends[:-1]], ends])
    np.testing.assert_array_equal(expected[np.arange(len(ends)), timeline.codes], expected.max(1))
    np.testing.assert_allclose(timeline.confidence, expected.max(1) / expected.sum(1))


def test_a_tied_vote_goes_to_the_newer_half_and_a_gap_ends_one():
    timeline = smoothed(Smoothing(2, method="vote"), np.eye(3)[[0, 0, 1, 1, 2]], np.array([0, 1, 2, 3, 4.5]))
    assert (list(timeline.label), list(timeline.end)) == (["b", "c"], [4, 5.5])


@pytest.mark.parametrize(
    "options", [{"method": "mode"}, {"method": "viterbi"}, {"method": "vote", "lag": 0}, {"lag": 16}, {"memory_s": -1}]
)
def test_refuses_a_smoothing_that_cannot_run(options):
    with pytest.raises(InputError):
        Smoothing(**options)
