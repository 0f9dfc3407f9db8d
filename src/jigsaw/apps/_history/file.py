"""The layout of the history file, and its queries. The server's `Store` adds the writing."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.storage import StrPath
from ..._base.storage.sqlite import Database, Layout
from ..._base.units import DAY_S, HOUR_S
from ...motion import Steps
from .passages import Passage
from .readings import KINDS, Readings, distinct

_LONGEST_ROW_S = DAY_S  # the server accepts no longer result
_VERSION_1 = (
    "CREATE TABLE devices (name TEXT PRIMARY KEY, seen REAL NOT NULL) WITHOUT ROWID",
    """CREATE TABLE blocks (
        id INTEGER PRIMARY KEY, device TEXT NOT NULL, sensor TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL,
        first REAL NOT NULL, last REAL NOT NULL, touched REAL NOT NULL, bytes INTEGER NOT NULL,
        loose INTEGER NOT NULL, UNIQUE (device, sensor, start, end))""",
    """CREATE TABLE chunks (
        block INTEGER NOT NULL REFERENCES blocks ON DELETE CASCADE, first REAL NOT NULL, digest BLOB NOT NULL,
        kind TEXT NOT NULL, data BLOB NOT NULL, UNIQUE (block, first, digest))""",
    """CREATE TABLE results (
        device TEXT NOT NULL, sensor TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL, label TEXT NOT NULL,
        confidence REAL NOT NULL, PRIMARY KEY (device, start, sensor)) WITHOUT ROWID""",
    """CREATE TABLE travel (
        device TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL, json TEXT NOT NULL,
        PRIMARY KEY (device, start, end)) WITHOUT ROWID""",
)
_VERSION_2 = (
    """CREATE TABLE steps (
        device TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL, data BLOB NOT NULL,
        PRIMARY KEY (device, start, end)) WITHOUT ROWID""",
)
_LAYOUT = Layout("history", b"JgHi", versions=(_VERSION_1, _VERSION_2))
STEP = np.dtype([("t", "<f8"), ("cadence", "<f4")])
Row = tuple[float, float, str, float]  # start, end, label and confidence
_RESULTS = "FROM results WHERE device = ? AND start >= ? AND start < ? AND end > ?"
_BLOCK = "SELECT id, device, sensor, start, end, bytes FROM blocks"


class Block(NamedTuple):
    """It is for readings from `start` to `end`, and had been sent `size` bytes of them when it was looked up."""

    id: int
    device: str
    sensor: str
    start: float
    end: float
    size: int


class HistoryFile(Database):
    """The caller opens a transaction around these methods."""

    def __init__(self, path: StrPath, *, create: bool = True) -> None:
        super().__init__(path, _LAYOUT, create=create)

    def readings(self, block: int) -> dict[str, Readings]:
        """Each kind, in time order."""
        parts: dict[str, list[bytes]] = {kind: [] for kind in KINDS}
        for kind, data in self.sql.execute("SELECT kind, data FROM chunks WHERE block = ? ORDER BY first", (block,)):
            parts[kind].append(data)
        return {kind: distinct(np.frombuffer(b"".join(found), KINDS[kind])) for kind, found in parts.items()}

    def blocks(self, device: str, sensor: str, start: float, end: float) -> list[Block]:
        query = f"{_BLOCK} WHERE device = ? AND sensor = ? AND end > ? AND start < ? ORDER BY start"
        return list(map(Block._make, self.sql.execute(query, (device, sensor, start, end))))

    def quiet_blocks(self, since: float) -> list[Block]:
        """Those whose time was over by then, and that have had nothing after."""
        return list(map(Block._make, self.sql.execute(f"{_BLOCK} WHERE max(end, touched) < ?", (since,))))

    def sensors(self, device: str, start: float, end: float) -> list[str]:
        """Those that have results in the time."""
        found = self.sql.execute(f"SELECT DISTINCT sensor {_RESULTS}", (device, start - _LONGEST_ROW_S, end, start))
        return [sensor for (sensor,) in found]

    def results(
        self, device: str, sensor: str, start: float, end: float, longest_s: float = _LONGEST_ROW_S
    ) -> Iterator[Row]:
        """In time order, and read as they are used, so that a day of them neither fills memory nor holds the GIL."""
        query = f"SELECT start, end, label, confidence {_RESULTS} AND sensor = ? ORDER BY start"
        return self.sql.execute(query, (device, start - longest_s, end, start, sensor))

    def steps(self, device: str, start: float, end: float) -> list[Steps]:
        """Those that are stored for each hour that touches the time."""
        query = "SELECT data FROM steps WHERE device = ? AND start > ? AND start < ? ORDER BY start"
        parts = [np.frombuffer(data, STEP) for (data,) in self.sql.execute(query, (device, start - HOUR_S, end))]
        return [Steps(part["t"], part["cadence"]) for part in parts]

    def travel(self, device: str, start: float, end: float) -> list[Passage]:
        query = "SELECT json FROM travel WHERE device = ? AND start < ? AND end > ? ORDER BY start"
        return [json.loads(text) for (text,) in self.sql.execute(query, (device, end, start))]

    def devices(self) -> dict[str, float]:
        """When each was last heard from, the latest first."""
        return dict(self.sql.execute("SELECT name, seen FROM devices ORDER BY seen DESC"))
