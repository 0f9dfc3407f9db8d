"""Sensor Logger's push: the native scanner against the full parser, and what is made of each sensor."""

import json

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw import MotionPipeline
from jigsaw._native.service import scan_push
from jigsaw.service._sensor_logger import parse_tables
from tests.service.phones import DAY, TEN_PAST, G, assert_shows, outing, sensor_logger

NAMES = st.sampled_from(["accelerometer", "gravity", "totalacceleration", "accelerometeruncalibrated", "location", ""])
KEYS = st.sampled_from(["x", "y", "z", "latitude", "longitude", "horizontalAccuracy", "speed", "w"])
NUMBERS = st.floats(-1e3, 1e3).filter(lambda x: x == 0 or abs(x) > 1e-20) | st.integers(-(10**18), 10**18)
READINGS = st.fixed_dictionaries(
    {"name": NAMES, "time": st.integers(10**18, 2 * 10**18), "values": st.dictionaries(KEYS, NUMBERS)}
)


def assert_agrees(tables, body):
    for scanned, parsed in zip(tables, parse_tables(body), strict=True):
        np.testing.assert_allclose(scanned, parsed, rtol=1e-15)


@given(st.lists(READINGS, max_size=8), st.sampled_from([None, 1]))
def test_the_scanner_reads_what_the_parser_reads(payload, indent):
    body = json.dumps({"messageId": 1, "ok": True, "deviceId": "a", "payload": payload}, indent=indent).encode()
    assert_agrees(scan_push(body, G), body)


def test_the_scanner_takes_no_damaged_message_that_the_parser_reads_otherwise():
    (message,) = sensor_logger("a", *outing(scenes=[("walking", 1)]), platform="ios")
    whole = json.dumps(message | {"payload": message["payload"][::40]}).encode()
    rng = np.random.default_rng(0)
    taken = 0
    for _ in range(4000):
        at = rng.integers(len(whole))
        body = whole[:at] + bytes(rng.choice(list(b'{}[]",:.-+eE019 \\\0\xffnx'), rng.integers(3)).tolist())
        body += whole[at + rng.integers(3) :]
        if (tables := scan_push(body, G)) is not None:
            taken += 1
            msgspec.json.decode(body)
            assert_agrees(tables, body)
    assert 500 < taken < 3500
    assert all(scan_push(whole[:cut], G) is None for cut in range(len(whole)))


@pytest.mark.parametrize("scale", [-1, G], ids=["ios", "android"])
@pytest.mark.unsanitized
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
