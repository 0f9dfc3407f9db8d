"""What the phones' own apps push."""

import pytest

from jigsaw import MotionPipeline
from tests.service.phones import DAY, TEN_PAST, G, assert_shows, outing


@pytest.mark.parametrize("scale", [-1, G], ids=["ios", "android"])
def test_the_uncalibrated_accelerometer_alone_is_labelled(server, scale):
    xyz, t = outing()
    device = f"uncalibrated {scale}"
    for first in range(0, len(t), 500):
        rows = zip(t[first : first + 500], (scale * xyz[first : first + 500]).tolist(), strict=True)
        payload = [
            {"name": "accelerometeruncalibrated", "time": round(at * 1e9), "values": {"x": x, "y": y, "z": z}}
            for at, (x, y, z) in rows
        ]
        assert server.send("/data", {"deviceId": device, "payload": payload})["accepted"] == 500
    assert_shows(server.history(device)[DAY]["motion"], MotionPipeline().process(xyz, t))


def test_a_fix_with_a_negative_accuracy_is_dropped_on_both_routes(server):
    values = {"latitude": 0, "longitude": 0, "horizontalAccuracy": -1}
    push = {"deviceId": "lost", "payload": [{"name": "location", "time": TEN_PAST * 1e9, "values": values}]}
    batch = {"device": "lost", "location": {"t": [TEN_PAST], "latlon": [[0, 0]], "accuracy_m": [-1]}}
    for path, message in ("/data", push), ("/v1/batch", batch):
        assert server.send(path, message) == {"accepted": 0, "dropped": {"invalid_fix": 1}}


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"deviceId": "idle", "payload": [{"name": "microphone", "time": 1.7e18, "values": {"x": "a"}}]}, "microphone"),
        ({"deviceId": "idle", "payload": [{"sensor": "accelerometer"}]}, "nameless"),
        ({"deviceId": "idle", "lat": 1, "lon": 2}, "/v1/batch"),
        ({"device": "idle", "location": {"t": [TEN_PAST], "latlon": [[1, 2]]}}, "/v1/batch"),
        ({"_type": "encrypted", "data": "AAAA"}, "encryption key"),
        ({"_type": "location", "tid": "idle", "tst": TEN_PAST}, "missing"),
        ({"_type": "other"}, "not one of"),
    ],
)
def test_a_body_from_which_nothing_is_understood_is_refused(server, body, words):
    answer = server.ask("/data", body)
    assert 400 <= answer.status < 500
    assert words in answer.text


@pytest.mark.parametrize(
    ("fields", "headers", "device"),
    [({}, {}, "ow"), ({"topic": "owntracks/a/b"}, {}, "a/b"), ({}, {"X_Limit_U": "c", "X_Limit_D": "d"}, "c/d")],
)
def test_owntracks_gives_a_history(server, fields, headers, device):
    assert server.ask("/data", {"_type": "status", **fields}, **headers).status == 202
    for second in range(0, 1801, 120):
        fix = {"_type": "location", "tid": "ow", "lat": 38.72, "lon": -9.14, "acc": 12, "tst": TEN_PAST + second}
        answer = server.ask("/data", fix | fields, **headers)
        assert (answer.status, answer.json) == (200, [])
    (stay,) = server.history(device)[DAY]["travel"]
    assert (stay["start"], stay["end"], stay["lat"]) == (TEN_PAST, TEN_PAST + 1800, 38.72)
