"""The history file: raw readings for a while, and results for good.

Readings are filed by their own times in blocks: a clock hour of motion, or a day of fixes. An open block is labelled
whenever it is asked for, so its results depend on what it holds and not on the order of arrival or on restarts. Once
nothing more is expected, it is sealed: its results are stored and its readings erased.
"""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator
from datetime import tzinfo

import numpy as np
from numpy.typing import ArrayLike

from .._base.units import HOUR_S
from ..apps.internal import KINDS, STEP, Block, HistoryFile, Passage, Readings, clipped, distinct
from ..engine import Inference
from ..motion import Steps
from . import _times
from ._message import Message
from ._rules import LONGEST_ROW_S
from ._settings import Refusal

_BLOCK_BYTES = 80_000_000  # an hour at 1 kHz fits
_HOUR_STEPS = 36_000
_LOOSE_FIXES = 120  # chunks, merged so that reading a day does not take a disk page for each fix


class Store(HistoryFile):
    """The caller opens a transaction around these methods."""

    def add_readings(self, message: Message, zone: tzinfo) -> dict[str, Readings]:
        """File them, and return those of the kinds that were not an exact repeat."""
        self.sql.execute("INSERT OR REPLACE INTO devices VALUES (?, ?)", (message.device, message.arrived))
        fresh = {}
        for kind, readings in message.readings.items():
            for start, end, part in _in_blocks(kind, readings, zone):
                if self._add_chunk(message, kind, start, end, part):
                    fresh[kind] = readings
        return fresh

    def refile_fixes(self, zone: tzinfo) -> None:
        """Move open fixes that were filed in another time zone to the days of `zone`, so that no two blocks overlap."""
        query = "SELECT id, device, start, end, touched FROM blocks WHERE sensor = 'location'"
        for block, device, start, end, touched in self.sql.execute(query).fetchall():
            if (start, end) != _times.bounds(_times.day_of(start, zone), zone):
                fixes = self.readings(block)["fix"]
                self.sql.execute("DELETE FROM blocks WHERE id = ?", (block,))
                for day_start, day_end, part in _in_blocks("fix", fixes, zone):
                    self._add_chunk(Message(device, touched), "fix", day_start, day_end, part)

    def _add_chunk(self, message: Message, kind: str, start: float, end: float, part: Readings) -> bool:
        key = message.device, "location" if kind == "fix" else "motion", start, end
        first, last = (max(part["t"].item(at), start) for at in (0, -1))
        query = "SELECT id, bytes, loose FROM blocks WHERE (device, sensor, start, end) = (?, ?, ?, ?)"
        block, size, loose = self.sql.execute(query, key).fetchone() or (0, 0, 0)
        if size + part.nbytes > _BLOCK_BYTES:
            raise Refusal(413, f"this device has sent over {_BLOCK_BYTES // 10**6} MB for one hour; sample less often")
        if not block:
            query = "INSERT INTO blocks VALUES (NULL, ?, ?, ?, ?, ?, ?, 0, 0, 0)"
            block = self.sql.execute(query, (*key, first, last)).lastrowid or 0
        if not self._insert_chunk(block, kind, part):
            return False
        merge = kind == "fix" and loose >= _LOOSE_FIXES
        self.sql.execute(
            "UPDATE blocks SET first = min(first, ?), last = max(last, ?), touched = ?, bytes = ?, loose = ? "
            "WHERE id = ?",
            (first, last, message.arrived, size + part.nbytes, 0 if merge else loose + 1, block),
        )
        if merge:
            self._merge_small_chunks(block, kind)
        return True

    def _merge_small_chunks(self, block: int, kind: str) -> None:
        small, values = "FROM chunks WHERE block = ? AND length(data) < ?", (block, _LOOSE_FIXES * KINDS[kind].itemsize)
        if parts := [data for (data,) in self.sql.execute(f"SELECT data {small}", values)]:
            self.sql.execute(f"DELETE {small}", values)
            self._insert_chunk(block, kind, distinct(np.frombuffer(b"".join(parts), KINDS[kind])))

    def _insert_chunk(self, block: int, kind: str, readings: Readings) -> bool:
        data = readings.tobytes()
        digest = hashlib.blake2b(data, digest_size=8, person=kind.encode()).digest()
        row = block, readings["t"].item(0), digest, kind, data
        return self.sql.execute("INSERT OR IGNORE INTO chunks VALUES (?, ?, ?, ?, ?)", row).rowcount > 0

    def erase_if_unchanged(self, block: Block) -> bool:
        """The id alone may have passed to another block, once its device was erased."""
        query = "DELETE FROM blocks WHERE (id, device, sensor, start, end, bytes) = (?, ?, ?, ?, ?, ?)"
        return self.sql.execute(query, block).rowcount > 0

    def add_results(self, device: str, rows: Iterable[Inference], *, replace: bool = False) -> list[Inference]:
        """Return those that were stored. A row is known by its sensor and its start."""
        query = f"INSERT OR {'REPLACE' if replace else 'IGNORE'} INTO results VALUES (?, ?, ?, ?, ?, ?)"
        return [row for row in rows if self.sql.execute(query, (device, *row)).rowcount]

    def add_steps(self, block: Block, steps: Steps) -> None:
        """Keep a sealed block's steps, beside those of any earlier block for the same hour."""
        self._merge_steps(block.device, block.start, steps.t, steps.cadence)

    def add_counted_steps(self, device: str, steps: Steps) -> None:
        """File steps that the device counted itself, by their hours."""
        hours = steps.t // HOUR_S * HOUR_S
        for hour in np.unique(hours).tolist():
            if self._merge_steps(device, hour, steps.t[hours == hour], steps.cadence[hours == hour]) > _HOUR_STEPS:
                raise Refusal(413, f"this device has sent over {_HOUR_STEPS:,} steps for one hour")

    def _merge_steps(self, device: str, hour: float, t: ArrayLike, cadence: ArrayLike) -> int:
        """Return how many the hour now has. A step is known by its time."""
        packed = np.empty(np.size(t), STEP)
        packed["t"] = t
        packed["cadence"] = cadence
        key = device, hour, hour + HOUR_S
        earlier = self.sql.execute("SELECT data FROM steps WHERE (device, start, end) = (?, ?, ?)", key).fetchone()
        joined = np.frombuffer((earlier[0] if earlier else b"") + packed.tobytes(), STEP)
        kept = joined[np.unique(joined["t"], return_index=True)[1]]
        self.sql.execute("INSERT OR REPLACE INTO steps VALUES (?, ?, ?, ?)", (*key, kept.tobytes()))
        return len(kept)

    def replace_travel(self, block: Block, passages: Iterable[Passage]) -> None:
        """Those sealed in another time zone may reach beyond the block, and keep that part."""
        span = block.device, block.start, block.end
        old = self.travel(*span)
        self.sql.execute("DELETE FROM travel WHERE device = ? AND end > ? AND start < ?", span)
        kept = [*clipped(old, -math.inf, block.start), *passages, *clipped(old, block.end, math.inf)]
        rows = [(block.device, one["start"], one["end"], json.dumps(one)) for one in kept]
        self.sql.executemany("INSERT OR REPLACE INTO travel VALUES (?, ?, ?, ?)", rows)

    def knows(self, device: str) -> bool:
        return self.one("SELECT 1 FROM devices WHERE name = ?", device) is not None

    def next_record(self, device: str, t: float) -> float | None:
        """The first time from `t` on for which there is a result or a reading."""
        found = self.one(
            """SELECT min(at) FROM (
                SELECT min(start) AS at FROM results WHERE device = ?1 AND start >= ?2 - ?3 AND end > ?2
                UNION ALL SELECT min(start) FROM travel WHERE device = ?1 AND start >= ?2 - 2 * ?3 AND end > ?2
                UNION ALL SELECT min(first) FROM blocks WHERE device = ?1 AND last >= ?2)""",
            device,
            t,
            LONGEST_ROW_S,
        )
        return None if found is None else max(found, t)


def _in_blocks(kind: str, readings: Readings, zone: tzinfo) -> Iterator[tuple[float, float, Readings]]:
    if kind == "touch":  # one may reach into the next hour
        starts, ends = readings["t"] // HOUR_S, readings["v"][:, 0] // HOUR_S
        for hour in np.union1d(starts, ends).tolist():
            yield hour * HOUR_S, (hour + 1) * HOUR_S, readings[(starts == hour) | (ends == hour)]
        return
    while len(readings):
        t = readings["t"].item(0)
        hour = t // HOUR_S * HOUR_S
        start, end = _times.bounds(_times.day_of(t // 1, zone), zone) if kind == "fix" else (hour, hour + HOUR_S)
        count = max(int(readings["t"].searchsorted(end)), 1)
        yield start, end, readings[:count]
        readings = readings[count:]
