"""The SQLite file behind a set of fingerprints."""

from pathlib import Path

from .._base.storage import StrPath
from .._base.storage.sqlite import Database, Layout
from ..errors import InputError, ModelError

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
