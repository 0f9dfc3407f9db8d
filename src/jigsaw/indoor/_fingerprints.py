"""The shared collection of binds, and locating scans against it."""

import sqlite3
import time
from collections.abc import Iterable
from functools import partial
from typing import Any, Self

from .._base.checks import integer
from .._base.storage import StrPath
from ..errors import InputError
from ._database import open_database
from ._map import RadioMap, Survey
from ._rooms import Bind, Estimate, Room, as_room, label
from ._scans import Scans, as_scans

AUTOMATIC_BINDS_A_ROOM = 20
_LARGEST_ID = 2**63 - 1
_IN_ROOM = "building = ? AND floor = ? AND room = ?"


class Fingerprints:
    """A database of the WiFi fingerprints of rooms.

    A scan maps each access point to its signal strength in dBm. A bind records that some scans were made in a room.
    Threads may share one object and processes may share one file. Each call sees every earlier bind.

    Parameters
    ----------
    path : path, optional
        An SQLite file. By default, the database is kept in memory.
    create : bool
        Whether to create the file if it is missing.

    Examples
    --------
    >>> from jigsaw.indoor import Fingerprints, Room
    >>> with Fingerprints() as fingerprints:
    ...     _ = fingerprints.bind(Room("Home", 1, "kitchen"), {"router": -45, "printer": -75})
    ...     _ = fingerprints.bind(Room("Home", 1, "study"), {"router": -75, "printer": -40})
    ...     print(fingerprints.locate({"router": -47, "printer": -74}).room)
    Home / 1 / kitchen
    """

    def __init__(self, path: StrPath | None = None, *, create: bool = True) -> None:
        self._database = open_database(path, create)
        self._survey = Survey()
        self._map: RadioMap | None = None
        self._revision: tuple[int, float | None] | None = None

    def bind(
        self, room: Room, scans: Scans, *, client: str = "", automatic: bool = False, replaces: int | None = None
    ) -> Bind:
        """Record that some scans were made in a room.

        Parameters
        ----------
        room : Room
            A new or known room.
        scans : mapping, or iterable of mappings
            One scan or several, each from access point to dBm.
        client : str
            Who makes the bind.
        automatic : bool
            True if no person confirmed the room. A room keeps only its 20 newest automatic binds.
        replaces : int, optional
            The id of a bind to remove in the same transaction.
        """
        room, heard, client = as_room(room), as_scans(scans), label("client", client, required=False)
        if not heard:
            raise InputError("there is nothing to bind: no scan heard an access point")
        with self._database.writing() as sql:
            if replaces is not None:
                _withdraw(sql, replaces)
            return _insert(sql, room, heard, client, bool(automatic))

    def bind_all(self, survey: Iterable[tuple[Room, Scans]], *, client: str = "") -> list[Bind]:
        """Bind a whole survey in one transaction. Entries whose scans found no access point are skipped.

        Parameters
        ----------
        survey : iterable of (Room, scans)
            Each room with its scans, as for `bind`.
        client : str
            Who makes the binds.
        """
        client = label("client", client, required=False)
        checked = [(as_room(room), as_scans(scans)) for room, scans in survey]
        with self._database.writing() as sql:
            return [_insert(sql, room, heard, client, False) for room, heard in checked if heard]

    def locate(self, scans: Scans) -> Estimate:
        """Estimate the room in which some scans were made.

        Parameters
        ----------
        scans : mapping, or iterable of mappings
            One scan, or several from the same place, each from access point to dBm.
        """
        heard = as_scans(scans)
        return self._current_map().locate(heard)

    def rooms(self) -> dict[Room, int]:
        """Return every room, sorted, with the number of scans in its fingerprint."""
        with self._database.reading() as sql:
            rows = sql.execute("SELECT building, floor, room, sum(scans) FROM binds GROUP BY 1, 2, 3 ORDER BY 1, 2, 3")
            return {Room(*labels): scans for *labels, scans in rows}

    def binds(self, room: Room | None = None) -> list[Bind]:
        """Return the binds of `room`, or by default of every room, oldest first."""
        with self._database.reading() as sql:
            return _binds(sql, "1", ()) if room is None else _binds(sql, _IN_ROOM, _labels(room))

    def correct(self, bind_id: int, room: Room) -> Bind:
        """Move the bind whose id is `bind_id` to `room`, where its scans were really made."""
        checked = integer("a bind's id", bind_id, 1, _LARGEST_ID)
        with self._database.writing() as sql:
            change = "UPDATE binds SET building = ?, floor = ?, room = ?, automatic = 0 WHERE id = ?"
            if not sql.execute(change, (*_labels(room), checked)).rowcount:
                raise InputError(f"{self._database.name} has no bind {checked}")
            return _binds(sql, "id = ?", (checked,))[0]

    def unbind(self, bind_id: int) -> bool:
        """Remove the bind whose id is `bind_id`. Return False if there is no such bind."""
        with self._database.writing() as sql:
            return _withdraw(sql, bind_id)

    def forget(self, room: Room) -> int:
        """Remove `room`, and return how many binds it had."""
        with self._database.writing() as sql:
            return sql.execute(f"DELETE FROM binds WHERE {_IN_ROOM}", _labels(room)).rowcount

    def close(self) -> None:
        """Close the database."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._database.path is None:
            raise InputError("fingerprints in memory cannot be copied or pickled; give them a path")
        return partial(type(self), create=False), (self._database.path,)

    def _current_map(self) -> RadioMap:
        """Reads only the binds that are new. A map never changes, so threads locate on it side by side."""
        with self._database.reading() as sql:
            revision = self._database.revision()
            if self._map is None or revision != self._revision:
                query = "SELECT bind, scan, bssid, dbm FROM readings WHERE bind > ? ORDER BY bind"
                self._survey.add(sql.execute(query, (self._survey.newest,)))
                self._map, self._revision = self._survey.map(_binds(sql, "1", ())), revision
            return self._map


def _labels(room: Room) -> tuple[str, str, str]:
    return as_room(room).building, room.floor, room.name


def _binds(sql: sqlite3.Connection, condition: str, values: tuple[object, ...]) -> list[Bind]:
    columns = "id, building, floor, room, time, scans, client, automatic"
    rows = sql.execute(f"SELECT {columns} FROM binds WHERE {condition} ORDER BY id", values).fetchall()
    rooms = {labels: Room(*labels) for labels in {row[1:4] for row in rows}}
    return [Bind(row[0], rooms[row[1:4]], row[4], row[5], row[6], bool(row[7])) for row in rows]


def _withdraw(sql: sqlite3.Connection, bind_id: int) -> bool:
    checked = integer("a bind's id", bind_id, 1, _LARGEST_ID)
    return sql.execute("DELETE FROM binds WHERE id = ?", (checked,)).rowcount > 0


def _insert(sql: sqlite3.Connection, room: Room, scans: list[dict[str, float]], client: str, automatic: bool) -> Bind:
    details = time.time(), len(scans), client, automatic
    row = (*_labels(room), *details)
    bind_id = sql.execute("INSERT INTO binds VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", row).lastrowid
    assert bind_id is not None
    readings = ((bind_id, index, point, dbm) for index, scan in enumerate(scans) for point, dbm in scan.items())
    sql.executemany("INSERT INTO readings VALUES (?, ?, ?, ?)", readings)
    if automatic:
        surplus = f"SELECT id FROM binds WHERE automatic AND {_IN_ROOM} ORDER BY id DESC LIMIT -1 OFFSET ?"
        sql.execute(f"DELETE FROM binds WHERE id IN ({surplus})", (*_labels(room), AUTOMATIC_BINDS_A_ROOM))
    return Bind(bind_id, room, *details)
