import multiprocessing
import shutil
import sqlite3
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from jigsaw import InputError, ModelError, OutputError
from jigsaw.indoor import Fingerprints, Room
from tests.indoor.house import ROOMS, scans, surveyed


def test_each_room_is_found_and_another_building_is_unknown():
    with surveyed() as fingerprints:
        assert [fingerprints.locate(scans(room)).room for room in range(4)] == ROOMS
        assert fingerprints.locate(scans(1)[0])[::4] == (ROOMS[1], 1)
        for elsewhere in ({"elsewhere": -50}, {}, []):
            assert fingerprints.locate(elsewhere)[:3] == (None, 0, False)
    assert Fingerprints().locate(scans(0)).room is None


def test_a_client_sees_what_another_binds_and_forgets(tmp_path):
    with Fingerprints(tmp_path / "new/rooms.db") as one, Fingerprints(tmp_path / "new/rooms.db") as other:
        assert other.locate(scans(0)).room is None
        first = one.bind(ROOMS[0], scans(0, 5), client="one")
        assert other.locate(scans(0)).room == ROOMS[0]
        assert other.binds() == other.binds(ROOMS[0]) == [first]
        one.bind(ROOMS[1], scans(0, 5), replaces=first.id)
        assert other.locate(scans(0)).room == ROOMS[1]
        assert other.rooms() == {ROOMS[1]: 5}
        assert (one.unbind(first.id), one.forget(ROOMS[1])) == (False, 1)
        assert other.locate(scans(0)).room is None
    assert b"02:00" not in (tmp_path / "new/rooms.db").read_bytes()


def bind_and_locate(fingerprints, room):
    if isinstance(fingerprints, Path):
        fingerprints = Fingerprints(fingerprints)
    for seed in range(5):
        fingerprints.bind(ROOMS[room], scans(room, seed=seed))
        assert fingerprints.locate(scans(room, seed=seed)).room == ROOMS[room]


@pytest.mark.unsanitized
def test_threads_and_processes_bind_at_once(tmp_path):
    path = tmp_path / "rooms.db"
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as workers, ThreadPoolExecutor(8) as threads:
        list(threads.map(bind_and_locate, [path] * 8, [0, 1, 2, 3] * 2))  # all race to make the file
        shared = Fingerprints(path)
        jobs = [pool.submit(bind_and_locate, shared, room) for pool in (workers, threads) for room in range(4)]
        for job in jobs:
            job.result(60)
    assert shared.rooms() == dict.fromkeys(ROOMS, 4 * 5 * 3)


def test_a_room_keeps_its_newest_automatic_binds_and_all_others():
    fingerprints = Fingerprints()
    made = [fingerprints.bind(ROOMS[0], scans(0), automatic=index > 0) for index in range(30)]
    assert fingerprints.binds() == made[:1] + made[-20:]


def test_spellings_of_one_label_or_address_agree_and_text_stays_text():
    assert Room(" Cafe\u0301", 2, "x") == Room("Caf\u00e9", "2", "x")
    fingerprints, room = Fingerprints(), Room("'; DROP TABLE binds; --", None, "%")
    fingerprints.bind(room, [{"0A-1B-2C-3D-4E-0F": -50, "aGFzaA==": -60}] * 3)
    for spelling in ("a:1b:2c:3d:4e:f", "0a1b2c3d4e0f"):
        assert fingerprints.locate({spelling: -50, "aGFzaA==": -60}).room == room
    assert fingerprints.locate({"agfzaa==": -60}).room is None


@pytest.mark.parametrize(
    ("scan", "cause"),
    [
        ({"a": 40}, "from -127 to 0"),
        ({"a": float("nan")}, "finite"),
        ({"a": "-50"}, "finite"),
        ({"": -50}, "empty"),
        ({"a\ud800": -50}, "control"),
        ({3: -50}, "must be text"),
        ([("a", -50)], "must map"),
        (None, "must map"),
        ([{}], "nothing to bind"),
    ],
)
def test_a_bad_scan_is_refused_and_changes_nothing(scan, cause):
    fingerprints = Fingerprints()
    first = fingerprints.bind(ROOMS[0], scans(0))
    with pytest.raises(InputError, match=cause):
        fingerprints.bind(ROOMS[0], scan, replaces=first.id)
    assert fingerprints.binds() == [first]


def test_version_1_is_read_and_a_newer_one_refused(tmp_path):
    path = shutil.copy(Path(__file__).with_name("fingerprints-v1.db"), tmp_path)
    with Fingerprints(path, create=False) as fingerprints:
        assert fingerprints.locate(scans(2)).room == ROOMS[2]
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("PRAGMA user_version = 2")
    with pytest.raises(ModelError, match="upgrade Jigsaw"):
        Fingerprints(path)


def test_other_files_are_refused_and_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("not a database\n" * 20)
    with closing(sqlite3.connect(tmp_path / "other.db")) as sql:
        sql.execute("CREATE TABLE other (x)")
    for path in tmp_path.iterdir():
        before = path.read_bytes()
        with pytest.raises(ModelError, match=r"not a .*fingerprint database"):
            Fingerprints(path)
        assert path.read_bytes() == before
    with pytest.raises(OutputError, match="cannot write"):
        Fingerprints(tmp_path)
    with pytest.raises(InputError, match="no such"):
        Fingerprints(tmp_path / "missing.db", create=False)
