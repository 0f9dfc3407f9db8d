"""Exporting one device's data, and deleting it."""

import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import numpy as np
import pytest

from tests.service.phones import DAY, TEN_PAST, batches, clips, fixes, outing, result
from tests.service.running import Server

LEAVER, STAYER = "p01/Zoë", "p02"
LATITUDES = {LEAVER: 38.7234567, STAYER: 41.1234567}
POINTS = {LEAVER: "aa:aa:aa:aa:aa:01", STAYER: "bb:bb:bb:bb:bb:02"}
QUERY = "device=p01/Zo%C3%AB"


@pytest.fixture
def study(tmp_path):
    with Server(tmp_path / "server", "--keep-audio") as server:
        t = TEN_PAST + np.arange(0, 1800, 60.0)
        for device, lat in LATITUDES.items():
            server.send("/v1/batch", *batches(device, *outing()), *clips(device, np.zeros(16_000, np.int16)))
            server.send("/v1/batch", *fixes(device, np.tile([lat, -9.14], (len(t), 1)), t, 1))
            server.send("/v1/batch", {"device": device, "results": [result(TEN_PAST, sensor=f"of {device}")]})
            room = {"building": "Home", "name": f"room of {device}"}
            server.send("/v1/rooms/bind", {"device": device, "room": room, "scans": [{POINTS[device]: -50}]})
        yield server


def traces(content, device):
    marks = [device.encode(), struct.pack("<d", LATITUDES[device]), POINTS[device].encode()]
    return [mark in content for mark in marks]


def test_an_export_has_all_of_one_device_and_nothing_of_another(study, tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(study.ask(f"/v1/export?{QUERY}").body))
    content = b"".join(map(archive.read, archive.namelist()))
    assert all(traces(content, LEAVER))
    assert not any(traces(content, STAYER))
    assert json.loads(archive.read(f"days/{DAY}.json")) == study.get("history", device=LEAVER, day=DAY)
    assert json.loads(archive.read("rooms.json"))["binds"][0]["scans"] == [{POINTS[LEAVER]: -50}]
    assert sum(name.startswith("audio/") for name in archive.namelist()) == 2
    (motion,) = [name for name in archive.namelist() if "acceleration" in name]
    rows = np.loadtxt(io.BytesIO(archive.read(motion)), delimiter=",", skiprows=1)
    np.testing.assert_allclose(rows[:, 1:], outing()[0], atol=1e-4)
    archive.extract("history.sqlite", tmp_path / "copy")
    with Server(tmp_path / "copy") as copy:
        assert copy.history(LEAVER) == study.history(LEAVER)
    assert study.ask("/v1/export?device=nobody").status == 404


def test_deletion_leaves_no_trace_and_spares_the_others(study):
    def on_disk():
        return b"".join(path.read_bytes() for path in study.folder.rglob("*") if path.is_file())

    others = study.history(STAYER)
    with study.events() as events:
        first_id = next(events)["id"].partition("-")[0] + "-0"
    assert all(traces(on_disk(), LEAVER))
    assert study.ask("/v1/devices", method="DELETE").status == 422
    assert study.ask(f"/v1/devices?{QUERY}", method="DELETE").json == {"deleted": LEAVER}
    assert not any(traces(on_disk(), LEAVER))
    assert len(list((study.folder / "audio").iterdir())) == 1
    assert [one["device"] for one in study.get("devices")["devices"]] == [STAYER]
    assert [one["room"]["name"] for one in study.get("rooms")["rooms"]] == [f"room of {STAYER}"]
    with study.events(f"after={first_id}") as events:
        assert next(events)["device"] == STAYER
    assert study.history(STAYER) == others
    assert study.ask(f"/v1/devices?{QUERY}", method="DELETE").status == 404
    study.stop_gently()  # which flushes the pipelines into the history
    assert not any(traces(on_disk(), LEAVER))


def test_deletion_does_not_claim_success_while_a_reader_holds_the_old_pages(tmp_path):
    with Server(tmp_path) as server, closing(sqlite3.connect(tmp_path / "history.sqlite")) as reader:
        server.send("/v1/batch", {"device": LEAVER, "results": [result(TEN_PAST)]})
        reader.execute("BEGIN").execute("SELECT * FROM devices").fetchall()
        assert server.ask(f"/v1/devices?{QUERY}", method="DELETE").status == 503
        reader.rollback()
        assert server.ask(f"/v1/devices?{QUERY}", method="DELETE").status == 404
        assert not any(LEAVER.encode() in path.read_bytes() for path in tmp_path.iterdir())


def test_with_an_admin_token_a_phone_s_token_can_neither_export_nor_delete(tmp_path):
    with Server(tmp_path, "--admin-token", "only-the-study-has-it", token="every-phone-has-it") as server:
        server.send("/v1/batch", {"device": LEAVER, "results": [result(TEN_PAST)]})
        for token, status in ("every-phone-has-it", 401), ("only-the-study-has-it", 200):
            for method, route in ("GET", "export"), ("DELETE", "devices"):
                answer = server.ask(f"/v1/{route}?{QUERY}", method=method, Authorization=f"Bearer {token}")
                assert answer.status == status


def test_without_an_admin_token_a_server_that_has_a_token_neither_exports_nor_deletes(tmp_path):
    with Server(tmp_path, token="every-phone-has-it") as server:
        server.send("/v1/batch", {"device": LEAVER, "results": [result(TEN_PAST)]})
        for method, route in ("GET", "export"), ("HEAD", "export"), ("DELETE", "devices"):
            answer = server.ask(f"/v1/{route}?{QUERY}", method=method)
            assert answer.status == 403
        assert "--admin-token" in answer.text
        assert server.history(LEAVER)
