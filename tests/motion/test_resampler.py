import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw.motion import Resampler

from . import twins


def resampled(xyz, t, cuts=(), **options):
    stage, edges = Resampler(**options), [0, *sorted(cuts), len(t)]
    parts = [stage.push(xyz[a:b], t[a:b]) for a, b in itertools.pairwise(edges)] + [stage.flush()]
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def tone(hz, rate, seconds=20):
    t = np.arange(seconds * rate) / rate
    return np.outer(np.sin(2 * np.pi * hz * t), [1, 0, 0]), t


@pytest.mark.parametrize("rate", [7, 32, 50, 400])
def test_agrees_with_its_twin_on_uneven_times(simd, rate):
    rng = np.random.default_rng(rate)
    t = 1.7e9 + np.cumsum(rng.uniform(0.5, 1.5, 10 * rate)) / rate
    xyz = rng.normal(0, 0.5, (len(t), 3)).astype(np.float32)
    values, times = resampled(xyz, t)
    np.testing.assert_allclose(values, twins.resample(xyz, t), atol=5e-4)  # half a milli-g
    np.testing.assert_allclose(times, t[0] + np.arange(len(times)) / 32, rtol=0, atol=1e-6)


@pytest.mark.parametrize("hz", [0.5, 2, 8])
def test_keeps_the_size_and_timing_of_body_movement(hz):
    values, times = resampled(*tone(hz, 200))
    np.testing.assert_allclose(values[16:-16, 0], np.sin(2 * np.pi * hz * times[16:-16]), atol=0.015)


@pytest.mark.parametrize("hz", [18, 30, 34, 62, 95])
def test_vibration_does_not_alias(hz):
    assert np.abs(resampled(*tone(hz, 200))[0][16:-16]).max() < 0.01


def test_invents_nothing_in_a_gap():
    t = np.r_[np.arange(100), 3e10 + np.arange(100)] / 50
    values, times = resampled(np.repeat([[0, 0, 1], [1, 0, 0]], 100, 0), t)
    assert len(times) == 2 * 64
    np.testing.assert_allclose(values, np.repeat([[0, 0, 1], [1, 0, 0]], 64, 0), atol=1e-6)
    assert times[64] == t[100]


def test_does_not_drift_over_a_long_stream():
    xyz, t = tone(1, 50, seconds=20_000)
    values, times = resampled(xyz, t)
    np.testing.assert_allclose(values[-200:-20, 0], np.sin(2 * np.pi * times[-200:-20]), atol=0.01)


@given(
    st.lists(st.sampled_from([0, 1e-5, 0.004, 0.02, 0.1, 0.99, 1.01, 3e8]), min_size=1, max_size=15),
    st.lists(st.integers(0, 300), max_size=20),
)
def test_any_chunking_gives_the_same_bits(pattern, cuts):
    t = np.cumsum(np.resize(pattern, 300))
    xyz = np.random.default_rng(0).normal(size=(300, 3))
    singly = resampled(xyz, t, range(300))
    for ours, theirs in zip(resampled(xyz, t, [*range(0, 300, 15), *cuts]), singly, strict=True):
        np.testing.assert_array_equal(ours, theirs)
