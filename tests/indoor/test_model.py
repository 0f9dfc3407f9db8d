import numpy as np
import pytest

from jigsaw.indoor import Fingerprints, Room
from jigsaw.io import read_scans
from jigsaw.training import evaluate_rooms
from tests.indoor import twins
from tests.indoor.house import ROOMS, scans, surveyed


def as_scans(rows):
    return [{f"p{at}": dbm for at, dbm in enumerate(row.tolist()) if not np.isnan(dbm)} for row in rows]


@pytest.mark.parametrize(("rooms", "count"), [(1, 1), (2, 3), (16, 1), (16, 4), (60, 2)])
def test_the_kernel_equals_its_twin(rooms, count):
    random = np.random.default_rng([rooms, count])
    centres = random.uniform(-125, -15, (rooms, 30))

    def drawn(room, size):
        dbm = np.minimum(np.round(centres[room] + random.normal(0, 6, (size, 30))), 0)
        return np.where((dbm > -95) & (random.random(dbm.shape) < 0.8), dbm, np.nan)

    bound = [np.c_[drawn(room, 1 + room % 7), np.full(1 + room % 7, np.nan)] for room in range(rooms)]
    query = np.c_[drawn(rooms - 1, count), np.full(count, -60)]  # the last access point is new
    fingerprints = Fingerprints()
    fingerprints.bind_all((Room("b", 0, f"{room:02}"), as_scans(own)) for room, own in enumerate(bound))
    radio_map = fingerprints._current_map()
    rows, scores, evidence = radio_map._kernel.match(as_scans(query), radio_map._points)
    expected = twins.room_scores(bound, query)
    assert len(rows) == min(rooms, 16)
    assert rows[:3] == np.argsort(-expected)[:3].tolist()
    assert scores == sorted(scores, reverse=True)
    np.testing.assert_allclose(scores, expected[rows], rtol=1e-5)
    np.testing.assert_allclose(evidence, twins.evidence(bound[rows[0]], query), rtol=1e-4)


def test_a_phone_that_hears_everything_weaker_is_still_located():
    fingerprints = surveyed()
    assert [fingerprints.locate(scans(room, gain_db=-10)).room for room in range(4)] == ROOMS


def test_a_room_never_bound_is_unknown_though_it_hears_the_same_access_points():
    found = surveyed(rooms=[0]).locate(scans(3))
    assert (found.room, found.confident, found.candidates) == (None, False, (ROOMS[0],))


def test_one_familiar_access_point_among_new_ones_is_unknown():
    hotspot = dict([max(scans(0)[0].items(), key=lambda reading: reading[1])])
    assert surveyed().locate(hotspot | {f"new {at}": -50 - 5 * at for at in range(8)}).room is None


def test_estimates_depend_on_the_binds_and_not_on_their_history():
    changed, fresh = surveyed(), surveyed()
    extra = changed.bind(Room("Office", 0, "gone"), {"passing": -40})
    changed.locate(scans(0))
    changed.correct(extra.id, ROOMS[1])
    assert changed.locate({"passing": -40}).candidates[0] == ROOMS[1]
    changed.unbind(extra.id)
    query = scans(1)[0] | {"passing": -40}
    assert changed.locate(query) == fresh.locate(query)


@pytest.mark.unsanitized
def test_real_rooms_are_found_with_one_scan_and_with_three(corpus):
    one, three = evaluate_rooms(read_scans(corpus / "wifi/miskolc.parquet"))["results"]
    assert one["accuracy"] >= 0.90 > one["knn_accuracy"]
    assert three["accuracy"] >= 0.98
    assert three["confident_precision"] >= 0.98
    assert three["unbound_confident"] < 0.1 < 0.3 < three["confident"]
