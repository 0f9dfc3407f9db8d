"""Everything that the server holds of one device: a copy of it, and its erasure."""

import io
import shutil
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from datetime import date
from typing import IO

import msgspec
import numpy as np

from ..errors import OutputError
from ..indoor.internal import erase_client, survey_of
from . import _audio
from ._history import History
from ._rules import LATEST_S
from ._settings import Refusal, Settings
from ._store import Store

# The rows of a device in each table of the history. Any other table has a column `device`.
_OWN_ROWS = {"devices": "name = ?", "chunks": "block IN (SELECT id FROM blocks WHERE device = ?)"}
# For each kind of reading, its file and the columns after the time.
_READINGS = {
    "total": ("acceleration", "x_g,y_g,z_g"),
    "linear": ("linear_acceleration", "x_g,y_g,z_g"),
    "touch": ("interactions", "end"),
    "fix": ("location", "lat,lon,accuracy_m"),
}


def export(device: str, store: Store, history: History, settings: Settings) -> IO[bytes]:
    """A zip in a file with no name, which is gone once it is closed. The caller opens a transaction on `store`."""
    binds = survey_of(settings.rooms, device)
    if not (binds or store.knows(device)):
        raise unknown(device)
    try:
        file = tempfile.TemporaryFile(dir=settings.folder)  # noqa: SIM115
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            if store.knows(device):
                _add_history(archive, device, store, history)
            if binds:
                archive.writestr("rooms.json", msgspec.json.encode({"binds": binds}))
            for clip in sorted(_audio.folder_of(device, settings.audio).glob("*.wav")):
                archive.write(clip, f"audio/{clip.name}")
    except OSError as error:
        raise OutputError(f"the server cannot write the export to its disk ({error.strerror})") from error
    return file


def erase(device: str, store: Store, settings: Settings) -> bool:
    """Return whether there was anything. After a failure, a second call finishes the work."""
    with store.writing():
        rows = sum(
            store.sql.execute(f"DELETE FROM {table} WHERE {own}", (device,)).rowcount for table, own in _tables(store)
        )
    rows += erase_client(settings.rooms, device)
    clips = _audio.folder_of(device, settings.audio)
    if had_clips := clips.exists():
        try:
            shutil.rmtree(clips)
        except OSError as error:
            raise OutputError(f"the device's audio cannot be deleted ({error.strerror})") from error
    if not store.scrub():
        raise Refusal(503, "another program is reading the history, so traces remain; ask again", retry_s=5)
    return bool(rows or had_clips)


def unknown(device: str) -> Refusal:
    return Refusal(404, f"the server holds nothing of a device named {device!r:.110}; /v1/devices lists the others")


def _tables(store: Store) -> list[tuple[str, str]]:
    """Each table, with the condition for a device's rows."""
    names = store.sql.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'")
    return [(name, _OWN_ROWS.get(name, "device = ?")) for (name,) in names]


def _add_history(archive: zipfile.ZipFile, device: str, store: Store, history: History) -> None:
    archive.writestr("history.sqlite", _history_of_one(device, store))
    for day in history.days(device):
        archive.writestr(f"days/{day}.json", msgspec.json.encode(history.day(device, date.fromisoformat(day))))
    for block in (block for sensor in ("motion", "location") for block in store.blocks(device, sensor, 0, LATEST_S)):
        for kind, readings in store.readings(block.id).items():
            if len(readings):
                name, columns = _READINGS[kind]
                text = io.StringIO()
                rows = np.column_stack([readings["t"], readings["v"]])
                np.savetxt(text, rows, "%.7f", ",", header=f"time,{columns}", comments="")
                archive.writestr(f"readings/{name}-{block.start:.0f}.csv", text.getvalue())


def _history_of_one(device: str, store: Store) -> bytes:
    """It is made in memory, so that a crash leaves no copy that `erase` would miss."""
    with closing(sqlite3.connect(":memory:")) as copy:
        for pragma in ("application_id", "user_version"):
            copy.execute(f"PRAGMA {pragma} = {store.one(f'PRAGMA {pragma}')}")
        for (statement,) in store.sql.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL"):
            copy.execute(statement)
        for table, own in _tables(store):
            rows = store.sql.execute(f"SELECT * FROM {table} WHERE {own}", (device,))
            copy.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows.description))})", rows)
        copy.commit()
        return copy.serialize()
