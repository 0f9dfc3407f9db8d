"""What was acknowledged outlives the process, and raw readings do not outlive their use."""

import json
import math
import shutil
import sqlite3
import sys
import threading
from contextlib import closing, suppress
from datetime import UTC
from http.client import HTTPException
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile

from jigsaw import MotionPipeline, count_steps
from jigsaw.service._formats.batch import decode
from jigsaw.service._store import Store
from tests.cli.running import assert_refused, jigsaw
from tests.location.days import make_day
from tests.service import phones
from tests.service.phones import DAY, TEN_PAST, assert_shows, batches, outing
from tests.service.running import Server, until
from tests.signals import sounding


def chunks(folder):
    with closing(sqlite3.connect(folder / "history.sqlite")) as sql:
        return sql.execute("SELECT count(*) FROM chunks").fetchone()[0]


def test_killing_the_server_under_load_loses_nothing_acknowledged(tmp_path):
    xyz, t = outing()
    waiting = {name: batches(name, xyz, t, size=100) for name in ("p01", "p02", "p03", "p04")}

    def send(messages):
        """An acknowledged message is never sent again, and losing one would leave a gap."""
        with suppress(OSError, HTTPException):
            while messages:
                server.send("/v1/batch", messages[0])
                del messages[0]

    with Server(tmp_path) as server:
        for left in (50, 20, 0):
            senders = [threading.Thread(target=send, args=[messages]) for messages in waiting.values()]
            for sender in senders:
                sender.start()
            while any(map(threading.Thread.is_alive, senders)) and (not left or len(waiting["p01"]) > left):
                senders[0].join(0.002)
            server.stop()
            for sender in senders:
                sender.join()
            server.start()
        assert not any(waiting.values())
        for name in waiting:
            assert_shows(server.history(name)[DAY]["motion"], MotionPipeline().process(xyz, t))


def test_sealing_erases_the_readings_and_keeps_the_results(tmp_path):
    day, (xyz, t) = make_day(every_s=30), outing(TEN_PAST + 2930)
    messages = [*batches("p01", xyz, t), *phones.fixes("p01", day.latlon, day.t - day.t[0] + TEN_PAST, size=100)]
    raw = t[1000].tobytes() + xyz[1000].astype("<f4").tobytes()
    with Server(tmp_path) as server:
        server.send("/v1/batch", *messages)
        before = server.history("p01")
        server.stop_gently()
    assert raw in (tmp_path / "history.sqlite").read_bytes()
    with Server(tmp_path, "--late", 0.5) as server:
        until(lambda: not chunks(tmp_path))
        assert server.history("p01") == before
        server.send("/v1/batch", *messages)
        assert server.history("p01") == before
        server.send("/v1/batch", *batches("p01", *outing(TEN_PAST, [("cycling", 41)]), size=5000))
        until(lambda: not chunks(tmp_path))
        after = server.history("p01")[DAY]["motion"]
        assert after["accelerometer_totals_s"] == before[DAY]["motion"]["accelerometer_totals_s"] | {"cycling": 40}
        # The sealed day has a stay then, and 40 s of pedalling in a stay is only moving about.
        assert after["totals_s"] == before[DAY]["motion"]["totals_s"] | {"extraneous": 40}
        until(lambda: not (tmp_path / "history.sqlite-wal").stat().st_size)
    assert not any(raw in file.read_bytes() for file in tmp_path.iterdir())  # though the server was killed


def test_a_block_that_grew_while_it_was_labelled_is_not_erased(tmp_path):
    first, second = (decode("p01", json.dumps(batch).encode()) for batch in batches("p01", *outing())[:2])
    with closing(Store(tmp_path / "history.sqlite")) as store, store.writing():
        store.add_readings(first, UTC)
        (block,) = store.quiet_blocks(math.inf)
        store.add_readings(second, UTC)
        assert not store.erase_if_unchanged(block)
        assert store.erase_if_unchanged(*store.quiet_blocks(math.inf))


def test_sound_s_labels_and_rooms_outlive_a_kill_and_audio_is_kept_on_request(tmp_path):
    pcm = (sounding(("voice", 4)) * 32767).astype("<i2")
    with Server(tmp_path, "--keep-audio") as server:
        server.send("/v1/batch", *phones.clips("../..", pcm))
        server.send("/v1/rooms/bind", {"device": "a", "room": {"building": "b", "name": "c"}, "scans": [{"d": -50}]})
        server.stop()
        server.start()
        assert server.history("../..")[DAY]["sound"]["totals_s"] == {"voice": pytest.approx(3.84)}
        assert len(server.get("rooms")["rooms"]) == 1
    saved = [soundfile.read(file, dtype="int16")[0] for file in sorted(tmp_path.glob("audio/*/*.wav"))]
    np.testing.assert_array_equal(np.concatenate(saved), pcm)


@pytest.mark.skipif(sys.platform != "linux", reason="limits the size of another process's files")
def test_a_full_disk_refuses_and_recovers(tmp_path):
    xyz, t = outing()
    messages = batches("p01", xyz, t)
    with Server(tmp_path) as server:
        process = psutil.Process(server.process.pid)
        usual = process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, (150_000, usual[1]))
        answers = [server.ask("/v1/batch", message) for message in messages]
        assert (answers[0].status, answers[-1].status) == (200, 507)
        assert "disk" in answers[-1].text
        assert server.history("p01")[DAY]["motion"]
        process.rlimit(psutil.RLIMIT_FSIZE, usual)
        server.send("/v1/batch", *[one for one, answer in zip(messages, answers, strict=True) if answer.status != 200])
        assert_shows(server.history("p01")[DAY]["motion"], MotionPipeline().process(xyz, t))
        failed, recovered = server.stop()[1].splitlines()
    assert "is the disk full?" in failed
    assert "again" in recovered


def test_a_history_of_version_1_is_read_and_a_newer_one_refused(tmp_path):
    file = shutil.copy(Path(__file__).with_name("history-v1.sqlite"), tmp_path / "history.sqlite")
    with Server(tmp_path) as server:
        day = server.history("sample")[DAY]
    assert day["motion"]["totals_s"] == {"running": 4, "walking": 8}  # stored results, and raw readings
    assert [(one["kind"], one["lat"]) for one in day["travel"]] == [("stay", 38.72), ("stay", 38.8)]
    with closing(sqlite3.connect(file)) as sql:
        sql.execute("PRAGMA user_version = 3")
    assert_refused(jigsaw("serve", "--dir", tmp_path, "--port", 0), "history.sqlite", "version 3", "upgrade")


def test_a_history_of_version_2_opens_with_its_steps(tmp_path):
    shutil.copy(Path(__file__).with_name("history-v2.sqlite"), tmp_path / "history.sqlite")
    with Server(tmp_path) as server:
        day = server.get("history", device="sample", day=DAY)
    assert (day["sensors"]["motion"]["totals_s"], day["steps"]) == ({"walking": 8}, 15)


def test_steps_outlive_the_readings(tmp_path):
    xyz, t = outing()
    with Server(tmp_path, "--late", 0.2, "--idle", 0.2) as server:
        server.send("/v1/batch", *batches("sealed", xyz, t, size=len(t)))
        with closing(sqlite3.connect(tmp_path / "history.sqlite")) as sql:
            until(lambda: not sql.execute("SELECT count(*) FROM chunks").fetchone()[0])
        assert server.get("history", device="sealed", day=DAY)["steps"] == count_steps(xyz, t=t) > 100
