"""The SQLite file behind a set of fingerprints, and what it holds of one client, who may ask for that or erase it."""

from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import Any

from .._base.storage import StrPath
from .._base.storage.sqlite import Database, Layout
from ..errors import InputError, ModelError
from ._rooms import Room, label

# Ids are never used twice, so a client can tell what it has not yet seen.
_TABLES = (
    """CREATE TABLE binds (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        building TEXT NOT NULL, floor TEXT NOT NULL, room TEXT NOT NULL,
        time REAL NOT NULL, scans INTEGER NOT NULL, client TEXT NOT NULL, automatic INTEGER NOT NULL)""",
    "CREATE INDEX binds_by_room ON binds (building, floor, room)",
    """CREATE TABLE readings (
        bind INTEGER NOT NULL REFERENCES binds ON DELETE CASCADE,
        scan INTEGER NOT NULL, bssid TEXT NOT NULL, dbm REAL NOT NULL CHECK (dbm BETWEEN -127 AND 0),
        PRIMARY KEY (bind, scan, bssid)) WITHOUT ROWID""",
)
_LAYOUT = Layout(
    "fingerprint database",
    b"JgFp",
    (_TABLES,),
    write_ahead=False,
    mode=0o644,  # several users' programs may share one
    wait_s=30,
    wrong_file=ModelError,
    unreadable=InputError,
)


def open_database(path: StrPath | None, create: bool) -> Database:
    if path is not None and not create and not Path(path).exists():
        raise InputError(f"{path}: no such fingerprint database; the first bind makes one")
    return Database(path, _LAYOUT, create=create)


def survey_of(path: StrPath, client: str) -> list[dict[str, Any]]:
    """The client's binds, with their scans."""
    query = "SELECT id, building, floor, room, time, automatic FROM binds WHERE client = ? ORDER BY id"
    binds = []
    with closing(open_database(path, False)) as database, database.reading() as sql:
        for bind, *room, time, automatic in sql.execute(query, (label("client", client),)).fetchall():
            scans: dict[int, dict[str, float]] = defaultdict(dict)
            for scan, point, dbm in sql.execute("SELECT scan, bssid, dbm FROM readings WHERE bind = ?", (bind,)):
                scans[scan][point] = dbm
            facts = {"id": bind, "room": Room(*room), "time": time, "automatic": bool(automatic)}
            binds.append(facts | {"scans": list(scans.values())})
    return binds


def erase_client(path: StrPath, client: str) -> int:
    """Returns how many binds there were."""
    with closing(open_database(path, False)) as database:
        with database.writing() as sql:
            binds = sql.execute("DELETE FROM binds WHERE client = ?", (label("client", client),)).rowcount
        database.scrub()
    return binds
