from itertools import groupby, product

import numpy as np
import pytest

from jigsaw._native import gps
from jigsaw._native import location as native
from jigsaw.location._journey.course import CELL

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
    """`kernel` takes what it has given so far, the fixes that wait, and whether those are the last."""
    found, waiting = fixes[:0], fixes[:0]
    chunks = np.split(fixes, np.sort(rng.integers(len(fixes), size=200)))
    for index, chunk in enumerate(chunks, 1):
        waiting = np.concatenate([waiting, chunk])
        out, used = kernel(found, waiting, index == len(chunks))
        found = np.concatenate([found, out])
        waiting = waiting[used:]
    return found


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
    t, latlon = np.sort(rng.integers(20_000, size=500)) // 30 * 30.0, on_globe(rng.normal(0, 1500, 500))
    latlon[::50], latlon[1::50], latlon[2::50] = 0, np.nan, (91, 5)
    accuracy = rng.choice([np.nan, -1, 5, 500, 501, 150], 500)
    found, dropped = native.screen(np.empty((0, 5)), t, latlon.ravel(), accuracy, 500)
    np.testing.assert_allclose(found, twins.screen(t, latlon, accuracy, 500), atol=1e-6)
    assert sum(dropped.values()) == 500 - len(found)


def test_spikes(fixes, rng):
    expected = twins.without_spikes(fixes)
    found = in_chunks(lambda found, waiting, final: native.drop_spikes(found[-1:], waiting, final), fixes, rng)
    np.testing.assert_array_equal(found, expected)
    assert len(fixes) - len(expected) > 10


def test_average_path(fixes, rng):
    found = in_chunks(lambda found, waiting, final: native.average_path(waiting, 10, not len(found), final), fixes, rng)
    np.testing.assert_allclose(found, twins.average_path(fixes, 10), rtol=0, atol=1e-6)


def test_link_features(fixes):
    links = np.diff(twins.average_path(fixes, 10)[:150, :4], axis=0)
    rows, shifts = zip(*(twins.link_features(links, i) for i in range(len(links))), strict=True)
    features, found_shifts = native.link_features(links, 0, len(links))
    np.testing.assert_allclose(features, rows, rtol=1e-3, atol=1e-3)
    np.testing.assert_allclose(found_shifts, shifts, rtol=1e-9, atol=1e-6)


def test_path_progress(fixes):
    np.testing.assert_allclose(native.path_progress(fixes, 25), twins.path_progress(fixes, 25), rtol=1e-9)


def test_a_long_step_follows_the_ground(rng):
    latlon = rng.uniform(-1, 1, (2, 2)) * [90, 180]
    ends = twins.screen(np.arange(2.0), latlon, np.zeros(2), 1)
    assert native.path_progress(ends, 25) == pytest.approx([haversine(*latlon)])


def test_distances(fixes):
    xyz = fixes[:, 1:4]
    np.testing.assert_allclose(native.distances(xyz, xyz[7]), twins.apart(fixes, fixes[7]))
    np.testing.assert_allclose(native.distances(xyz[1:], xyz[:-1]), twins.apart(fixes[1:], fixes[:-1]))
    with pytest.raises(ValueError, match="expected"):
        native.distances(xyz, xyz[1:])


def random_trip(rng, n):
    """Cells of a few modes, some of them slight, guessed or missed by the fixes."""

    def in_runs(values):
        return rng.choice(values, n).repeat(rng.integers(1, 8, n))[:n]

    trip = np.zeros(n, CELL)
    edges = np.cumsum(np.append(0, in_runs([4.0, 10, 60, 400])))
    moves = np.diff(edges) * in_runs([0.05, 1.4, 12]) * 1j ** rng.normal(0, 0.7, n)
    latlon = on_globe(np.append(0, moves.cumsum()))
    xyz = twins.screen(edges, latlon, np.zeros(n + 1), 1)[:, 1:4]
    trip["start"], trip["end"], trip["origin"], trip["destination"] = edges[:-1], edges[1:], xyz[:-1], xyz[1:]
    trip["metres"], trip["sensed_m"] = abs(moves), np.diff(edges) * in_runs([0, 0, 1.4])
    trip["accuracy_m"], trip["probability"] = in_runs([0, 20]), rng.random(n)
    trip["state"], trip["detail"] = in_runs([1, 3, 4]), in_runs([-1, -1, -1, 2])
    trip["at_fix"], trip["guessed"] = rng.random(n) < 0.7, in_runs([False, False, True])
    return trip, latlon


@pytest.mark.parametrize("n", [1, 2, 3, 8, 60, 300])
def test_legs(rng, n):
    trip, latlon = random_trip(rng, n)
    found = native.measure_legs(trip.view(np.uint8), 0.4)
    names = ("first", "stop", "mode", "detail", "metres", "probability", "estimated")
    np.testing.assert_allclose(
        [[leg[name] for name in names] for leg, _ in found], twins.measure_legs(trip, 0.4), rtol=1e-6
    )
    for leg, path in found:
        corners = [row for row in range(leg["first"] + 1, leg["stop"]) if trip["at_fix"][row - 1]]
        np.testing.assert_allclose(path, latlon[[leg["first"], *corners, leg["stop"]]], rtol=0, atol=1e-9)


def random_terms(rng, counts):
    cells = rng.uniform(0, [60, 1, 3, 3, 3, 3, 3], (sum(counts), 7))
    links = np.column_stack([counts, rng.uniform(0, [9, 0.1, 1, 0, 0.7, 0.7, 0.7, 0.7], (len(counts), 8))])
    return links, cells, rng.uniform(0, 2, (5, 5)) * (1 - np.eye(5)), rng.uniform(0, 6, native.PROGRESS_LEVELS)


def decode(links, cells, change, excess, **settings):
    usual = {"min_stay_s": 0, "stride_s": 1e9, "horizon_s": 1e9, "state": -1, "stay_s": 0, "final": True}
    return native.decode(links, cells, change=change.ravel(), excess=excess, **usual | settings)[0].astype(int)


@pytest.mark.parametrize("counts", [[1] * 6, [6], [3, 3], [1, 3, 1, 1], [1]])
@pytest.mark.parametrize("stride_s", [1, 1e9])
def test_no_sequence_is_cheaper_than_the_decoded_one(rng, counts, stride_s):
    terms = random_terms(rng, counts)
    every_path = np.array(list(product(range(5), repeat=sum(counts))))
    decoded = decode(*terms, stride_s=stride_s)
    assert twins.path_costs(decoded[None], *terms)[0] == pytest.approx(twins.path_costs(every_path, *terms).min())


def test_no_stay_between_two_legs_is_too_short(rng):
    links, cells, *tables = random_terms(rng, rng.integers(1, 5, 200))
    cells[:, 2] -= 1
    states = decode(links, cells, *tables, min_stay_s=100, stride_s=30, horizon_s=300)
    runs = [list(run) for _, run in groupby(range(len(states)), states.__getitem__)]
    stays_s = [cells[run, 0].sum() for run in runs[1:-1] if states[run[0]] == 0]
    assert len(stays_s) > 10
    assert min(stays_s) >= 100


def test_the_decoder_checks_its_tables(rng):
    terms = random_terms(rng, [1, 2])
    for number, table in enumerate(terms):
        for wrong in table[:-1], table * np.nan:
            with pytest.raises(ValueError, match="expected"):
                decode(*terms[:number], wrong, *terms[number + 1 :])


@pytest.mark.parametrize("n", [3, 4, 200])
def test_box_diagonals(rng, n):
    edges = np.cumsum(np.append(0, rng.integers(1, 5, n)))
    points = rng.normal(0, 50, (edges[-1], 5))
    expected = [
        np.linalg.norm(np.ptp(points[first:stop, 1:4], axis=0)) for first, stop in zip(edges, edges[3:], strict=False)
    ]
    np.testing.assert_allclose(native.box_diagonals(points, edges[:-1]), expected)
    with pytest.raises(ValueError, match="rising rows"):
        native.box_diagonals(points, edges)


@pytest.mark.parametrize("n", [1, 2, 60])
def test_stay_positions(rng, n):
    cells, _ = random_trip(rng, n)
    due = np.arange(1, np.ceil((cells["end"][-1] + 20) / 10))  # some lie on the edge between two cells
    expected = cells["origin"][cells["end"].searchsorted(10 * due - 20, "right")]
    np.testing.assert_array_equal(native.stay_positions(cells.view(np.uint8), -20, 10, 1, 1 + len(due)), expected)


@pytest.mark.parametrize("n", [1, 2, 3, 50, 255, 256])
@pytest.mark.parametrize("distinct", [1, 4, 1000])
def test_stay_centre(rng, n, distinct):
    xyz = rng.choice(rng.normal(0, 50, (distinct, 3)), n)
    centre, scatter_m = native.stay_centre(xyz)
    np.testing.assert_array_equal(centre, np.sort(xyz, axis=0)[n // 2])
    assert scatter_m == pytest.approx(np.sort(np.linalg.norm(xyz - centre, axis=1))[n // 2])
