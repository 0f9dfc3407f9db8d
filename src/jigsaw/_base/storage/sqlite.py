"""A versioned SQLite file: its creation, upgrades, transactions and errors."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, JigsawError, OutputError
from . import StrPath

_LOG_BYTES = 32 << 20  # what the write-ahead log shrinks back to
_DAMAGE = ("SQLITE_NOTADB", "SQLITE_CORRUPT", "SQLITE_ERROR")


class Layout(NamedTuple):
    """One kind of file."""

    kind: str
    mark: bytes  # four bytes that tell it from other databases
    versions: tuple[tuple[str, ...], ...]  # the statements that make version 1, then those that lead to each later one
    write_ahead: bool = True  # suits a busy writer; without it the file is whole by itself, and can be copied
    mode: int = 0o600  # of a new file, before the umask
    wait_s: float = 5.0  # for another process's lock
    wrong_file: type[JigsawError] = InputError
    unreadable: type[JigsawError] = OutputError


class Database:
    """One connection, which threads take turns at. A commit has reached the disk when it returns.

    With no `path`, the database is in memory.
    """

    def __init__(self, path: StrPath | None, layout: Layout, *, create: bool = True) -> None:
        self.path = None if path is None else Path(path).absolute()
        self.name = f"the {layout.kind} in memory" if path is None else os.fspath(path)
        self._layout = layout
        self._lock = threading.RLock()
        self._process = os.getpid()
        self._writes = 0
        self._closed = False
        with self._explained(writing=create):
            if create and self.path and not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.path.touch(layout.mode)
            self.sql = self._connect()
        try:
            self._prepare(create)
        except JigsawError:
            self.close()
            raise

    def one(self, query: str, *values: object) -> float | None:
        """The first number that a query gives, if any."""
        row = self.sql.execute(query, values).fetchone()
        return row[0] if row else None

    def reading(self) -> AbstractContextManager[sqlite3.Connection]:
        """Everything in the block sees one state of the file."""
        return self._transaction(writing=False)

    def writing(self) -> AbstractContextManager[sqlite3.Connection]:
        """All of the block's changes are made, or none."""
        return self._transaction(writing=True)

    def revision(self) -> tuple[int, float | None]:
        """Differs after any change, by this connection or another."""
        return self._writes, self.one("PRAGMA data_version")

    def scrub(self) -> bool:
        """Rewrite the file and empty its log, where old copies of deleted rows linger. False if a reader holds them."""
        with self._lock, self._explained(writing=True):
            self.sql.execute("VACUUM")
            return not self.one("PRAGMA wal_checkpoint(TRUNCATE)")

    def empty_log(self) -> None:
        """Drop the old copies of deleted rows that a crash would leave, unless a reader holds them. It never waits."""
        with self._lock, self._explained(writing=True):
            self.sql.execute("PRAGMA busy_timeout = 0")
            try:
                self.sql.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            finally:
                self.sql.execute(f"PRAGMA busy_timeout = {round(1000 * self._layout.wait_s)}")

    def close(self) -> None:
        with self._lock:
            self.sql.close()
            self._closed = True

    def _connect(self) -> sqlite3.Connection:
        file = self.path or ":memory:"
        connection = sqlite3.connect(file, self._layout.wait_s, isolation_level=None, check_same_thread=False)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")  # what is forgotten is gone from the file too
        connection.execute("PRAGMA fullfsync = ON")  # on macOS, a plain fsync leaves the data in the drive's cache
        return connection

    def _prepare(self, create: bool) -> None:
        newest = len(self._layout.versions)
        with self.reading():
            version = self._version(create)
        if version < newest:
            with self.writing():
                self._upgrade(self._version(create))  # another process may have come first
        with self._explained(writing=True):
            self.sql.execute("PRAGMA synchronous = FULL")
            if self._layout.write_ahead:
                self.sql.execute("PRAGMA journal_mode = WAL")
                self.sql.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")

    def _version(self, create: bool) -> int:
        """It is 0 for a blank file that may be filled."""
        layout = self._layout
        if create and self.one("SELECT 1 FROM sqlite_master") is None:
            return 0
        version = int(self.one("PRAGMA user_version") or 0)
        if self.one("PRAGMA application_id") != int.from_bytes(layout.mark) or version < 1:
            raise layout.wrong_file(f"{self.name} is not a Jigsaw {layout.kind}; name another file")
        if version > (newest := len(layout.versions)):
            raise layout.wrong_file(
                f"{self.name} is of version {version}, and this Jigsaw reads {newest}: upgrade Jigsaw"
            )
        return version

    def _upgrade(self, version: int) -> None:
        for statements in self._layout.versions[version:]:
            for statement in statements:
                self.sql.execute(statement)
        self.sql.execute(f"PRAGMA application_id = {int.from_bytes(self._layout.mark)}")
        self.sql.execute(f"PRAGMA user_version = {len(self._layout.versions)}")

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[sqlite3.Connection]:
        if self._process != os.getpid():
            self._follow_fork()
        with self._lock, self._explained(writing):
            if self._closed:
                raise InputError(f"{self.name} has been closed")
            self._writes += writing
            with self.sql:
                self.sql.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield self.sql

    def _follow_fork(self) -> None:
        """SQLite forbids using a parent's connection to a file, and even closing it."""
        self._lock = threading.RLock()
        self._process = os.getpid()
        if self.path and not self._closed:
            self._inherited = self.sql
            self.sql = self._connect()
            self._writes += 1

    @contextmanager
    def _explained(self, writing: bool) -> Iterator[None]:
        layout = self._layout
        try:
            yield
        except JigsawError:
            raise
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            if getattr(error, "sqlite_errorname", "") in _DAMAGE:
                raise layout.wrong_file(f"{self.name} is damaged or is not a Jigsaw {layout.kind}: {cause}") from error
            if writing:
                raise OutputError(f"cannot write {self.name}: {cause}") from error
            raise layout.unreadable(f"cannot read {self.name}: {cause}") from error
