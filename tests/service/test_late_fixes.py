"""Fixes that come after their day was sealed, or after the time zone changed."""

import json
import math
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np
import pytest

from tests.service import phones
from tests.service.running import Server, until

MIDNIGHT = datetime(2025, 3, 14, tzinfo=UTC).timestamp()
HOURS = np.arange(0, 24, 1 / 60)
# Home, a drive of 8 km at 08:00, work, and back at 17:00.
NORTH_M = np.interp(HOURS, [8, 8.25, 17, 17.25], [0, 8000, 8000, 0])
LATLON = [47.3, 8.4] + (np.outer(NORTH_M, [1, 0]) + np.random.default_rng(0).normal(0, 5, (len(HOURS), 2))) / 111_195


def send(server, device, chosen=slice(None)):
    server.send("/v1/batch", *phones.fixes(device, LATLON[chosen], MIDNIGHT + 3600 * HOURS[chosen], size=2000))


def await_sealing(server):
    with closing(sqlite3.connect(server.folder / "history.sqlite")) as sql:
        until(lambda: not sql.execute("SELECT count(*) FROM chunks").fetchone()[0])


def travel(server, device):
    return [passage for day in server.history(device).values() for passage in day["travel"]]


def assert_is_the_commute(found):
    assert all(before["end"] <= after["start"] for before, after in pairwise(found))
    assert sum(one["end"] - one["start"] for one in found) == pytest.approx(86_400, abs=400)
    trips = [one for one in found if one["kind"] == "trip"]
    assert [one["start"] - MIDNIGHT for one in trips] == pytest.approx([8 * 3600, 17 * 3600], abs=120)
    assert [one["distance_m"] for one in trips] == pytest.approx([8000, 8000], rel=0.1)


@pytest.fixture(scope="module")
def hasty(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("hasty"), "--late", 0.1) as server:
        yield server


@pytest.mark.parametrize(
    "late_h", [(7, 19), (7.5, 17.5), (6, 10), (8.1, 16), (0, 8.1), (12, math.inf), (10, 12)], ids=str
)
def test_late_fixes_replace_what_was_inferred(hasty, late_h):
    device, is_late = str(late_h), (late_h[0] <= HOURS) & (late_h[1] > HOURS)
    send(hasty, device, ~is_late)
    await_sealing(hasty)
    send(hasty, device, is_late)
    found = travel(hasty, device)
    assert_is_the_commute(found)
    assert [one["kind"] for one in found] == ["stay", "trip", "stay", "trip", "stay"]
    assert [leg["mode"] for one in found for leg in one.get("legs", ())] == ["vehicle"] * 2
    assert not any(part["inferred"] for one in found for part in one.get("legs", [one]))
    await_sealing(hasty)
    send(hasty, device)
    assert travel(hasty, device) == found


def test_an_inferred_stay_of_an_older_history_is_replaced_too(hasty):
    is_late = (HOURS >= 5) & (HOURS < 20)
    send(hasty, "older", ~is_late)
    await_sealing(hasty)
    (stay,) = travel(hasty, "older")  # as it is shown, so was it stored
    with closing(sqlite3.connect(hasty.folder / "history.sqlite")) as sql, sql:
        sql.execute("UPDATE travel SET json = ? WHERE device = 'older'", [json.dumps(stay)])
    send(hasty, "older", is_late)
    assert_is_the_commute(travel(hasty, "older"))


def test_another_time_zone_doubles_nothing(tmp_path):
    with Server(tmp_path, "--late", 0.1) as server:
        send(server, "sealed")
        send(server, "half", HOURS < 12)
        await_sealing(server)
    with Server(tmp_path) as server:
        send(server, "open")
    with Server(tmp_path, "--tz", "Asia/Tokyo", "--late", 0.5) as server:
        for _ in ("open", "sealed"):
            for device in ("sealed", "half", "open"):
                send(server, device)
                assert list(server.history(device)) == ["2025-03-14", "2025-03-15"]
                assert_is_the_commute(travel(server, device))
            await_sealing(server)
