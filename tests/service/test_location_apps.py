"""Messages in the forms that OwnTracks, Overland and GPSLogger document."""

import base64
import json
from datetime import datetime, timedelta, timezone
from urllib.parse import urlencode

import pytest

from tests.service.phones import DAY, TEN_PAST
from tests.service.running import Server

TIMES = [int(TEN_PAST) + second for second in range(0, 1801, 120)]
ZONE = timezone(timedelta(hours=1))


def basic(user, password):
    return "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()


def iso(t, form="%Y-%m-%dT%H:%M:%S%z"):
    return datetime.fromtimestamp(t, ZONE).strftime(form)


def point(t, lat=38.72, **properties):
    properties = {"timestamp": iso(t), "horizontal_accuracy": 30, "motion": [], "device_id": "", **properties}
    return {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-9.14, lat]}, "properties": properties}


def assert_stayed(server, device):
    (stay,) = server.history(device)[DAY]["travel"]
    assert (stay["start"], stay["end"], stay["lat"], stay["lon"]) == (TIMES[0], TIMES[-1], 38.72, -9.14)


def test_owntracks_gives_the_token_as_its_password(locked):
    login = {"Authorization": basic("ann", locked.token), "Content_Type": "application/json; charset=utf-8"}
    for t in TIMES:
        answer = locked.ask("/data?u=ann&d=pixel", {"_type": "location", "lat": 38.72, "lon": -9.14, "tst": t}, **login)
        assert (answer.status, answer.json) == (200, [])
    assert_stayed(locked, "ann/pixel")
    empty = locked.ask("/data", b"", **login)
    assert (empty.status, empty.json) == (202, [])


def test_only_the_apps_routes_ask_for_a_password(locked):
    def challenge(path):
        return locked.ask(path, Authorization=basic(locked.token, "wrong")).headers["WWW-Authenticate"].split()[0]

    assert [challenge(path) for path in ("/log", "/data", "/v1/devices")] == ["Basic", "Basic", "Bearer"]


def test_overland_s_points_and_visits_are_fixes_and_its_other_records_are_not(locked):
    later = TIMES[-1] + 3600
    locations = [
        point(later, action="visit", arrival_date=iso(TIMES[0]), departure_date=None),
        *(point(t, device_id="over") for t in TIMES[1:]),
        point(later, lat=39, type="trip", mode="walk", start_location=point(later)),
        point(later, lat=39, action="paused_location_updates"),
        {"type": "Feature", "properties": {"timestamp": iso(later), "action": "did_finish_launching"}},
    ]
    answer = locked.send("/data", {"locations": locations, "current": point(later, lat=39), "trip": {"mode": "walk"}})
    assert answer == {"result": "ok", "accepted": len(TIMES), "dropped": {}}
    assert_stayed(locked, "over")


def test_nothing_in_overland_s_queue_holds_it_up(server):
    bad = [point(0), point(TEN_PAST, lat=None), point(TEN_PAST, timestamp="soon"), {}]
    answer = server.send("/data?device=queue", {"locations": bad})
    assert answer == {"result": "ok", "accepted": 0, "dropped": {"wrong_time": 3, "impossible_value": 1}}
    assert server.send("/data", {"locations": []})["result"] == "ok"
    month_offline = [point(TEN_PAST + 4 * 3600 * n) for n in range(200)]
    assert server.send("/data?device=queue", {"locations": month_offline})["accepted"] == 200


def default_url(t):
    return f"/log?lat=38.72&longitude=-9.14&time={iso(t - 3600, '%Y-%m-%dT%H:%M:%S.000Z')}&s=0.0", None


def every_field(t):
    return f"/log?lat=38.72&lon=-9.14&desc=&acc=0.0&timestamp={t}&hdop=&aid=5f3a&", None


def unescaped_offset(t):
    return f"/log?lat=38.72&lon=-9.14&timeoffset={iso(t, '%Y-%m-%dT%H:%M:%S.000+01:00')}", None


def form_body(t):
    return "/log", urlencode({"lat": 38.72, "lon": -9.14, "time": iso(t), "acc": 8}).encode()


def json_body(t):
    return "/log", json.dumps({"latitude": "38.72", "longitude": -9.14, "timestamp": 1000 * t}).encode()


@pytest.mark.parametrize("form", [default_url, every_field, unescaped_offset, form_body, json_body])
def test_gpslogger(locked, form):
    for t in TIMES:
        answer = locked.ask(*form(t), Authorization=basic(form.__name__, locked.token), Content_Type=None)
        assert (answer.status, answer.json["accepted"]) == (200, 1)
    assert_stayed(locked, form.__name__)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("lat=1&lon=2", "no timestamp"),
        (f"lat=%LAT&lon=2&time={TIMES[0]}", "not a number"),
        ("lat=1&lon=2&time=2024-06-10T09:10:00", "with a zone"),
        (f"lat=91&lon=2&time={TIMES[0]}", "impossible"),
    ],
)
def test_a_mistyped_url_is_explained(server, query, cause):
    answer = server.ask(f"/log?{query}")
    assert answer.status == 422
    assert cause in answer.json["error"]


def test_a_backlog_of_single_fixes_is_slowed_and_not_refused(tmp_path):
    with Server(tmp_path, "--max-rate", 4) as server:
        server.send("/v1/batch", {"device": "5f3a", "interactions": [[TEN_PAST, TEN_PAST + 1]]})
        while server.ask("/v1/batch", {"device": "5f3a"}).status != 429:
            pass
        server.send(every_field(TIMES[0])[0], None, None, None)
