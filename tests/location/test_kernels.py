import numpy as np
import pytest

from jigsaw._native import gps
from jigsaw._native import location as native

from . import twins
from .days import haversine, on_globe

pytestmark = pytest.mark.parametrize("seed", range(6))


@pytest.fixture
def rng(seed):
    return np.random.default_rng(seed)


@pytest.fixture
def fixes(rng):
    """A wander across the date line with halts, gaps and bursts of far fixes."""
    n = 1500
    step_s = rng.choice([1, 5, 40, 900], n, p=[0.5, 0.4, 0.09, 0.01])
    velocity = (rng.choice([0, 0, 1.4, 12], n // 50) * 1j ** rng.uniform(0, 4, n // 50)).repeat(50)
    metres = np.cumsum(step_s * velocity) + rng.normal(0, 12, (n, 2)) @ [1, 1j]
    for first in [0, n - 1, *rng.integers(n, size=25)]:
        metres[first : first + rng.choice([1, 1, 2, 6])] += rng.choice([150, 900, 30000])
    return twins.screen(step_s.cumsum() * 1.0, on_globe(metres, (60, 180)), rng.choice([0.0, 8, 30], n), 100)


def in_chunks(kernel, fixes, rng):
    found, waiting = [], fixes[:0]
    chunks = np.split(fixes, np.sort(rng.integers(len(fixes), size=200)))
    for index, chunk in enumerate(chunks, 1):
        waiting = np.concatenate([waiting, chunk])
        out, used = kernel.process(waiting, index == len(chunks))
        found.append(out)
        waiting = waiting[used:]
    return np.concatenate(found)


def test_paper_mdp(rng):
    transition, drain = rng.dirichlet(np.ones(4), 4), np.sort(rng.random(6))
    reward = np.outer(rng.random(4), np.arange(1.0, 7))
    settings = {"ticks": 60, "penalty": rng.choice([1, 100]), "discount": rng.choice([0.9, 1])}
    actions = gps.solve_paper_mdp(transition.ravel(), drain, reward.ravel(), **settings)
    q = twins.paper_mdp_values(transition, drain, reward, **settings)
    np.testing.assert_allclose(np.take_along_axis(q, actions[..., None], -1)[..., 0], q.max(-1), atol=1e-5)
    assert len(np.unique(actions)) > 1


def test_pacing(rng):
    transition = rng.dirichlet(np.ones(4), (gps.PACING_SHARES, 4))
    grids = np.sort(rng.random(gps.PACING_SHARES)), 2000 * np.linspace(0, 1, gps.PACING_LEVELS) ** 2
    speed = np.append(0, rng.uniform(1, 12, 3))
    settings = {"ticks": 25, "tick_s": 120, "prior_s": 900, "cycle_s": 45, "stay_on_s": 90, "still_duty": 0.02}
    pace = gps.solve_pacing(transition.ravel(), *grids, speed, **settings)
    np.testing.assert_allclose(pace, twins.pacing(transition, *grids, speed, **settings), rtol=1e-5)


def test_screen(rng):
    t, latlon = np.sort(rng.integers(400, size=500)) * 1.0, rng.uniform(-1, 1, (500, 2)) * [100, 200]
    latlon[::50], latlon[1::50] = 0, np.nan
    accuracy = rng.choice([np.nan, -1, 5, 50, 51], 500)
    screen = native.Screen(50)
    found = screen.process(t, latlon.ravel(), accuracy)
    np.testing.assert_allclose(found, twins.screen(t, latlon, accuracy, 50), atol=1e-6)
    assert sum(screen.dropped) == 500 - len(found)


def test_spikes(fixes, rng):
    kernel, expected = native.Spikes(), twins.without_spikes(fixes)
    np.testing.assert_array_equal(in_chunks(kernel, fixes, rng), expected)
    assert kernel.dropped == len(fixes) - len(expected) > 10


@pytest.mark.parametrize("rules", [(100, 300, 300, 90), (60, 120, 1e7, 0)])
def test_stays(fixes, rng, rules):
    expected = twins.stays(fixes, *rules)
    assert len(expected) > 3
    np.testing.assert_allclose(in_chunks(native.Stays(*rules), fixes, rng), expected, rtol=0, atol=1e-6)


def test_average_path(fixes):
    np.testing.assert_allclose(native.average_path(fixes, 10), twins.average_path(fixes, 10), rtol=0, atol=1e-6)


def test_path_progress(fixes):
    np.testing.assert_allclose(native.path_progress(fixes, 25), twins.path_progress(fixes, 25), rtol=1e-9)


def test_a_long_step_follows_the_ground(rng):
    latlon = rng.uniform(-1, 1, (2, 2)) * [90, 180]
    ends = twins.screen(np.arange(2.0), latlon, np.zeros(2), 1)
    assert native.path_progress(ends, 25) == pytest.approx([haversine(*latlon)])


def test_modes(rng):
    cost = rng.exponential(size=(7, 4))
    np.testing.assert_array_equal(native.decode_modes(cost.copy(), 0.7), twins.cheapest_modes(cost, 0.7))
