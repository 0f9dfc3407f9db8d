"""Messages in, history out."""

import gzip
import json
import time
from datetime import UTC, datetime

import numpy as np
import pandas
import pytest

from jigsaw import MotionPipeline, SoundPipeline, Timeline, analyze
from tests.indoor import house
from tests.location.days import make_day
from tests.service import phones
from tests.service.phones import DAY, TEN_PAST, assert_shows, batches, muddled, outing, result, sensor_logger
from tests.signals import sounding


@pytest.mark.parametrize("platform", ["android", "ios"])
def test_sensor_logger_gives_the_pipeline_s_labels(server, platform):
    xyz, t = outing()
    server.send("/data", *sensor_logger(platform, xyz, t, platform=platform))
    motion = server.history(platform)[DAY]["motion"]
    assert_shows(motion, MotionPipeline().process(xyz, t))
    assert set(motion["totals_s"]) == {"stationary", "walking", "running"}


def test_gravity_that_straddles_messages_and_a_sensor_of_another_form_cost_nothing(server):
    xyz, t = outing()
    readings = [one for message in sensor_logger("", xyz, t, platform="ios") for one in message["payload"]]
    readings.sort(key=lambda one: one["time"])
    odd = {"name": "future", "time": readings[0]["time"], "values": ["of", "a", "list"]}
    parts = [readings[at : at + 1000] for at in range(0, len(readings), 1000)]
    server.send("/data", *[{"deviceId": "straddled", "payload": [odd, *part]} for part in parts])
    assert_shows(server.history("straddled")[DAY]["motion"], MotionPipeline().process(xyz, t))


def test_without_gravity_the_linear_model_serves(server):
    server.send("/data", *sensor_logger("bare", *outing(), platform="bare", size=500))
    assert server.history("bare")[DAY]["motion"]["totals_s"]["walking"] == pytest.approx(60, abs=8)
    state = server.state("bare")
    assert (state["gravity"], state["now"][0]["label"]) == (False, "running")


def test_late_repeated_and_shuffled_messages_end_in_the_same_history(server):
    messages = sensor_logger("ignored", *outing(TEN_PAST + 2930), platform="ios", size=37)  # across an hour's end
    server.send("/data?device=orderly", *messages)
    first, *rest = muddled(messages)
    server.send("/data?device=muddled", *rest[:100])
    assert server.history("muddled") != server.history("orderly")
    server.send("/data?device=muddled", *rest[100:], first)
    assert server.history("muddled") == server.history("orderly")
    assert sum(server.history("orderly")[DAY]["motion"]["totals_s"].values()) > 135


def test_a_retry_that_is_cut_differently_changes_nothing(server):
    xyz, t = outing()
    server.send("/v1/batch", *batches("recut", xyz * phones.G, t, unit="m/s2"), *batches("recut", xyz, t, size=777))
    assert_shows(server.history("recut")[DAY]["motion"], MotionPipeline().process(xyz, t))


@pytest.mark.parametrize("payload", [[], [{"name": "test", "time": 1, "values": [1]}]])
def test_a_test_push_is_welcome_and_leaves_no_device(server, payload):
    assert server.send("/data", {"messageId": 0, "deviceId": "tester", "payload": payload})["accepted"] == 0
    assert server.ask("/v1/days?device=tester").status == 404


def test_days_follow_the_zone_and_its_summer_time(server):
    midnight = datetime(2024, 10, 26, 23, tzinfo=UTC).timestamp()  # the next day has 25 hours in Lisbon
    server.send("/v1/batch", *batches("night", *outing(midnight - 20, [("walking", 61)])))
    totals = {day: found["motion"]["totals_s"] for day, found in server.history("night").items()}
    assert totals == {"2024-10-26": {"walking": 20}, "2024-10-27": {"walking": 40}}
    day = server.get("history", device="night", day="2024-10-27")
    assert (day["zone"], day["start"], day["end"]) == ("Europe/Lisbon", midnight, midnight + 25 * 3600)
    assert server.get("history", device="night")["start"] > time.time() - 25 * 3600
    server.send("/v1/batch", {"device": "sleeper", "results": [result(midnight - 10, length_s=30)]})
    assert [day["motion"]["totals_s"]["walking"] for day in server.history("sleeper").values()] == [10, 20]


def test_fixes_give_stays_and_trips_in_any_order(server, tmp_path):
    day = make_day(every_s=10)
    t = day.t - day.t[0] + TEN_PAST
    server.send("/v1/batch", *muddled(phones.fixes("commuter", day.latlon, t, size=14)))  # enough to be merged
    np.savetxt(tmp_path / "day.csv", np.column_stack([t, day.latlon]), "%.17g", ",", header="time,lat,lon", comments="")
    analyze(tmp_path / "day.csv", tmp_path / "out")
    stays, trips = (pandas.read_csv(tmp_path / "out" / name) for name in ("stays.csv", "trips.csv"))
    found = server.history("commuter")[DAY]["travel"]
    assert [one["kind"] for one in found] == ["stay", "trip"] * 3 + ["stay"]
    assert [one["start"] for one in found[::2]] == stays["start_s"].tolist()
    assert [leg["distance_m"] for one in found[1::2] for leg in one["legs"]] == trips["distance_m"].tolist()


def test_sensor_logger_s_fixes_are_read_by_name(server):
    def fix(second, metres):
        values = {"longitude": -9.14 + (metres > 100), "speed": -1, "latitude": 38.72, "horizontalAccuracy": metres}
        return {"name": "location", "time": (int(TEN_PAST) + second) * 10**9, "values": values}

    payload = [fix(second, 10 if second < 400 else 2000) for second in range(0, 900, 10)]
    server.send("/data", {"deviceId": "sitter", "payload": payload})
    (stay,) = server.history("sitter")[DAY]["travel"]
    assert (stay["lat"], stay["lon"], stay["end"] - stay["start"]) == (38.72, -9.14, 390)


def test_an_interaction_reaches_the_pipeline(server):
    xyz, t = outing()
    span = [TEN_PAST + 50, TEN_PAST + 90]
    server.send("/v1/batch", *batches("touched", xyz, t), {"device": "touched", "interactions": [span]})
    motion = server.history("touched")[DAY]["motion"]
    assert_shows(motion, MotionPipeline().process(xyz, t, interactions=[span]))
    assert "extraneous" in motion["totals_s"]


def test_sound_is_labelled_and_never_stored(server):
    pcm = (sounding(("voice", 8), ("silence", 8), ("vacuuming", 8)) * 32767).astype("<i2")
    messages = phones.clips("listener", pcm)
    later = phones.clips("listener", pcm[:8000], TEN_PAST + 3e7)  # ends the stream
    server.send("/v1/batch", *messages, *later, messages[3], *phones.clips("listener", pcm, size=len(pcm)))
    rows = SoundPipeline().process(pcm)
    timed = Timeline(rows.start + TEN_PAST, rows.end + TEN_PAST, rows.codes, rows.confidence, rows.labels)
    assert_shows(server.history("listener")[DAY]["sound"], timed)
    server.send("/v1/batch", *phones.clips("listener", pcm[:64000], TEN_PAST - 100, size=64000))
    assert server.history("listener")[DAY]["sound"]["segments"][0]["start"] == TEN_PAST - 100
    stored = b"".join(file.read_bytes() for file in server.folder.iterdir())
    assert b"listener" in stored
    assert pcm[4000:4016].tobytes() not in stored
    assert messages[0]["sound"]["pcm16"][8000:8040].encode() not in stored


def test_impossible_readings_are_counted_and_cost_only_their_own_time(server):
    xyz, t = outing()
    wild = [[None, [0, 0, 1]], [0, [0, 0, 1]], [1e300, [0, 0, 1]], [time.time() + 3e8, [0, 0, 1]]]
    wild += [[t[9], [0, None, 1]], [t[9], [1e300, 0, 0]], [t[0] - 3e8, [0, 0, 1]]]
    answer = server.send("/v1/batch", {"device": "wild", "motion": dict(zip(("t", "xyz"), zip(*wild), strict=True))})  # noqa: B905
    assert answer == {"accepted": 1, "dropped": {"wrong_time": 4, "impossible_value": 2}}
    heavy = np.tile([0, 0, 9.8], (1000, 1))
    heavy[::500] = 0, 0, 1
    sparse = TEN_PAST + 400 + np.arange(100) * 5.0
    server.send("/v1/batch", *batches("wild", heavy, t[:1000] + 200), *batches("wild", xyz[:100], sparse))
    server.send("/v1/batch", *batches("wild", xyz, t))
    expected = MotionPipeline().process(np.concatenate([xyz, heavy]), np.concatenate([t, t[:1000] + 200]))
    assert expected.label[-1] == "extraneous"
    assert_shows(server.history("wild")[DAY]["motion"], expected)


def motion(**changes):
    return {"device": "bad", "motion": {"t": [TEN_PAST + n / 50 for n in range(20)], "xyz": [[0, 0, 1]] * 20} | changes}


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"", 400, "not JSON"),
        (b'{"device": "\xff"}', 400, "UTF-8"),
        (b'{"device": "bad", "x": ' + b"[" * 100_000, 400, "not JSON"),
        (motion(xyz=[[0, 0, float("nan")]] * 20), 400, "NaN"),
        ([], 422, "object"),
        ({}, 422, "device"),
        ({"device": "a\nb"}, 422, "printable"),
        ({"device": "x" * 101}, 422, "100"),
        ({"device": "bad", "moton": {}}, 422, "moton"),
        (motion(xyz=[[0, 1]] * 20), 422, "motion.xyz[0]"),
        (motion(t=[TEN_PAST]), 422, "1 t and 20 xyz"),
        (motion(xyz=[[0, 0, 9.8]] * 20), 422, "m/s2"),
        (motion(xyz=[[0, 0, None]] * 20), 422, "missing"),
        (motion(t=[TEN_PAST * 1000] * 20), 422, "clock"),
        (motion(t=[TEN_PAST - 3600 * n for n in range(60)], xyz=[[0, 0, 1]] * 60), 422, "48 different hours"),
        ({"device": "bad", "sound": {"t": TEN_PAST, "rate_hz": 8000, "pcm16": "AAAA"}}, 422, "odd"),
        ({"device": "bad", "sound": {"t": TEN_PAST, "rate_hz": 1, "pcm16": ""}}, 422, "rate_hz"),
        ({"device": "bad", "results": [result(TEN_PAST), result(4)]}, 422, "1970"),
        ({"device": "bad", "results": [result(TEN_PAST, length_s=1e9)]}, 422, "length"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_batch_is_refused_whole_with_its_cause(server, body, status, words):
    answer = server.ask("/v1/batch", body)
    assert answer.status == status
    assert words in answer.json["error"]
    assert server.ask("/v1/history?device=bad").status == 404


def test_a_wrong_clock_is_told_to_the_phone_s_user(server):
    answer = server.ask("/data", sensor_logger("unset", *outing(0, [("walking", 1)]))[0])
    assert answer.status == 499
    assert "clock" in answer.text


@pytest.mark.parametrize("query", ["", "device=x&day=yesterday", "device=x&day=9999-12-31", "device=x&day=0001-01-01"])
def test_a_bad_question_is_refused(server, query):
    assert server.ask(f"/v1/history?{query}").status == 422


def test_gzip_and_a_byte_order_mark_are_read(server):
    body = json.dumps(motion() | {"device": "Zoë'); --"}, ensure_ascii=False).encode("utf-8-sig")
    assert server.ask("/v1/batch", gzip.compress(body), Content_Encoding="gzip").json["accepted"] == 20
    assert server.get("days", device="Zoë'); --")["days"] == [DAY]


def test_one_phone_finds_the_rooms_that_another_bound(server):
    rooms = [{"building": room.building, "floor": room.floor, "name": room.name} for room in house.ROOMS]
    binds = [{"device": "surveyor", "room": room, "scans": house.scans(n, 20, seed=9)} for n, room in enumerate(rooms)]
    asked = {"device": "visitor", "scans": house.scans(3)}
    assert server.send("/v1/rooms/locate", asked)["room"] is None
    last = server.send("/v1/rooms/bind", *binds)
    assert server.send("/v1/rooms/locate", asked)["room"] == rooms[3]
    assert {"room": rooms[3], "scans": 20} in server.get("rooms")["rooms"]
    assert server.send("/v1/rooms/unbind", {"device": "surveyor", "id": last["id"]}) == {"withdrawn": True}
    assert len(server.get("rooms")["rooms"]) == 3
    assert "dBm" in server.ask("/v1/rooms/bind", binds[0] | {"scans": [{"ap": 40}]}).json["error"]
