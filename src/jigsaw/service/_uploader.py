"""Sends an embedded engine's results, and a device's fixes, to a server, through an outbox on disk."""

import gzip
import http.client
import json
import logging
import threading
from collections.abc import Iterator
from typing import Any, Self
from urllib.parse import urlsplit

from numpy.typing import ArrayLike

from .._base.checks import number
from .._base.storage import StrPath
from .._base.storage.sqlite import Database, Layout
from .._base.units import DAY_S
from ..engine import Inference
from ..errors import InputError, JigsawError
from ._rules import checked_fixes, checked_name, checked_row, checked_token

_LOG = logging.getLogger("jigsaw.service")
_TABLE = """CREATE TABLE outbox (
            id INTEGER PRIMARY KEY AUTOINCREMENT, device TEXT NOT NULL, sensor TEXT NOT NULL, start REAL NOT NULL,
            end REAL NOT NULL, label TEXT NOT NULL, confidence REAL NOT NULL, UNIQUE (device, sensor, start))"""
_FIXES = """CREATE TABLE fixes (
            id INTEGER PRIMARY KEY AUTOINCREMENT, device TEXT NOT NULL, t REAL NOT NULL, lat REAL NOT NULL,
            lon REAL NOT NULL, accuracy_m REAL, UNIQUE (device, t))"""
_LAYOUT = Layout("outbox", b"JgOb", versions=((_TABLE,), (_FIXES,)))
_ROWS_AT_ONCE = 1000
_LONGEST_ANSWER = 65_536
_ROWS_AT_FAULT = (413, 422)


class _Refused(JigsawError):
    """The server will not take these rows, though it may take others."""


def _as_results(rows: list[Any]) -> dict[str, Any]:
    return {"results": [dict(zip(Inference._fields, row[2:], strict=True)) for row in rows]}


def _as_location(rows: list[Any]) -> dict[str, Any]:
    _, _, t, lat, lon, accuracy_m = zip(*rows, strict=True)
    return {"location": {"t": t, "latlon": list(zip(lat, lon, strict=True)), "accuracy_m": accuracy_m}}


# Each table, and what its rows are in a batch.
_BATCHES = {"outbox": _as_results, "fixes": _as_location}


class Uploader:
    """Sends an engine's results to `jigsaw serve`, and keeps them on disk until they have arrived.

    Subscribe `add` to an engine's "smooth" level, and give any positions to `add_fixes`. A row leaves the outbox only
    when the server has stored it, and the server ignores duplicates.

    Parameters
    ----------
    url : str
        The server's address, such as "http://localhost:8000".
    device : str
        The name under which the server files the results.
    outbox : path
        An SQLite file for the rows that are waiting. It is created if it is missing.
    token : str, optional
        The server's access token.
    interval_s : float or None
        The time between uploads, in seconds. With None, no thread is started and you call `send` yourself.
    timeout_s : float
        The time limit for each step of a request, in seconds.

    Attributes
    ----------
    last_error : JigsawError or None
        Why the last upload left rows behind.

    Examples
    --------
    >>> row = jigsaw.engine.Inference("motion", 1741942800, 1741942804, "walking", 0.98)
    >>> with jigsaw.service.Uploader("http://localhost:8000", device="kiosk", outbox="outbox.sqlite") as uploader:
    ...     uploader.add(row)
    >>> print(uploader.last_error)
    None
    """

    def __init__(
        self,
        url: str,
        *,
        device: str,
        outbox: StrPath,
        token: str | None = None,
        interval_s: float | None = 60.0,
        timeout_s: float = 10.0,
    ) -> None:
        self._connection, self._path = _connection(url, number("timeout_s", timeout_s, 0.01, 3600))
        self._url, self._device = url, checked_name("device", device)
        self._headers = {"Content-Type": "application/json", "Content-Encoding": "gzip"}
        if token is not None:
            self._headers["Authorization"] = f"Bearer {checked_token(token)}"
        wait_s = None if interval_s is None else number("interval_s", interval_s, 0.01, 7 * DAY_S)
        self._outbox = Database(outbox, _LAYOUT)
        self._using, self._sending = threading.Lock(), threading.Lock()
        self._stop, self._closed = threading.Event(), False
        self._set_aside: dict[tuple[str, int], JigsawError] = {}
        self.last_error: JigsawError | None = None
        self._thread = None
        if wait_s:
            self._thread = threading.Thread(target=self._serve, args=[wait_s], name="jigsaw-upload", daemon=True)
            self._thread.start()

    def add(self, row: Inference) -> None:
        """Write one result to the outbox on disk.

        Parameters
        ----------
        row : Inference
            Its times must be in seconds since 1970.
        """
        if not isinstance(row, Inference):
            raise InputError(f'an uploader takes the rows of the level "smooth", got {type(row).__name__}')
        query = "INSERT OR IGNORE INTO outbox VALUES (NULL, ?, ?, ?, ?, ?, ?)"
        self._execute(query, (self._device, *checked_row(row)))

    def add_fixes(self, latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None = None) -> None:
        """Write fixes to the outbox on disk, for the server to find stays and trips in. If one is impossible, none is.

        Parameters
        ----------
        latlon : array_like, shape (n, 2)
            Latitude and longitude, in degrees.
        t : array_like, shape (n,)
            Seconds since 1970.
        accuracy_m : array_like, shape (n,), optional
            The stated accuracy in metres, or NaN where there is none.
        """
        rows = [(self._device, *fix) for fix in checked_fixes(latlon, t, accuracy_m)]
        with self._using:
            self._check_open()
            with self._outbox.writing() as sql:
                sql.executemany("INSERT OR IGNORE INTO fixes VALUES (NULL, ?, ?, ?, ?, ?)", rows)

    @property
    def pending(self) -> int:
        """The number of rows that the server has not yet acknowledged."""
        queries = (f"SELECT count(*) FROM {table} WHERE device = ?" for table in _BATCHES)
        return sum(self._execute(query, (self._device,))[0][0] for query in queries)

    def send(self) -> int:
        """Upload the waiting rows, and return how many were sent. A failure is kept in `last_error`, not raised."""
        with self._sending:
            self._check_open()
            sent, failure = 0, None
            try:
                for table in _BATCHES:
                    for count in self._send_table(table):
                        sent += count
            except JigsawError as error:
                failure = error
            finally:
                self._connection.close()
            failure = failure or next(iter(self._set_aside.values()), None)
            if failure and str(failure) != str(self.last_error):
                _LOG.warning("%s; the rows stay in the outbox", failure)
            self.last_error = failure
            return sent

    def close(self) -> None:
        """Try one more upload, and stop. Any remaining rows stay in the outbox for the next uploader."""
        if self._stop.is_set():
            return
        self._stop.set()
        if self._thread:
            self._thread.join()
        self.send()
        with self._sending, self._using:
            self._closed = True
            self._outbox.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _serve(self, wait_s: float) -> None:
        self.send()  # what an earlier run left
        while not self._stop.wait(wait_s):
            self.send()

    def _send_table(self, table: str) -> Iterator[int]:
        """Yields the size of each batch that arrives."""
        after, size = 0, _ROWS_AT_ONCE
        query = f"SELECT * FROM {table} WHERE device = ? AND id > ? ORDER BY id LIMIT ?"
        while found := self._execute(query, (self._device, after, size)):
            rows = [row for row in found if (table, row[0]) not in self._set_aside]
            try:
                yield self._deliver(table, rows)
                size = min(2 * size, _ROWS_AT_ONCE)
            except _Refused as error:  # halve the batch to find the row, so that it holds up no others
                if len(found) > 1:
                    size = len(found) // 2
                    continue
                self._set_aside[table, rows[0][0]] = JigsawError(str(error))
            after = found[-1][0]

    def _check_open(self) -> None:
        if self._closed:
            raise JigsawError("the uploader is closed; close the engine first, so that its last rows are kept")

    def _execute(self, query: str, values: tuple[Any, ...]) -> list[Any]:
        with self._using:
            self._check_open()
            with self._outbox.reading() if query.startswith("SELECT") else self._outbox.writing():
                return self._outbox.sql.execute(query, values).fetchall()

    def _deliver(self, table: str, rows: list[Any]) -> int:
        if not rows:
            return 0
        status, answer = self._post({"device": self._device, **_BATCHES[table](rows)})
        if status == 200 and answer.get("dropped"):
            raise _Refused(f"{self._url} dropped fixes: {answer['dropped']!s:.300}")
        # A login page on a hotel's network also answers 200.
        if (status, answer.get("accepted")) != (200, len(rows)):
            reason = answer.get("error", "it does not answer as jigsaw serve does")
            raise (_Refused if status in _ROWS_AT_FAULT else JigsawError)(f"{self._url} gave {status}: {reason!s:.300}")
        self._execute(f"DELETE FROM {table} WHERE id IN ({', '.join(str(row[0]) for row in rows)})", ())
        return len(rows)

    def _post(self, batch: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        """Redirects are not followed, so the token goes nowhere else."""
        try:
            self._connection.request("POST", self._path, gzip.compress(json.dumps(batch).encode()), self._headers)
            response = self._connection.getresponse()
            text = response.read(_LONGEST_ANSWER)
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise JigsawError(f"cannot reach {self._url}: {getattr(error, 'strerror', None) or error}") from error
        try:
            return response.status, {**json.loads(text)}
        except (ValueError, TypeError, RecursionError):
            return response.status, {}


def _connection(url: str, timeout_s: float) -> tuple[http.client.HTTPConnection, str]:
    """The message does not repeat the URL, which may hold a token."""
    try:
        parts = urlsplit(url)
        if parts.hostname and not (parts.query or parts.fragment or parts.username or parts.password):
            make = {"http": http.client.HTTPConnection, "https": http.client.HTTPSConnection}[parts.scheme]
            return make(parts.netloc, timeout=timeout_s), f"{parts.path.rstrip('/')}/v1/batch"
    except (ValueError, KeyError, AttributeError, TypeError, http.client.InvalidURL):
        pass
    raise InputError("url must be a server's address, such as http://localhost:8000; pass any token as token=")
