"""The two kinds of phone that serve_load.py simulates. Each sends its requests once a turn."""

import gzip
import json
import sqlite3
import time
from collections import Counter
from contextlib import closing

import msgspec
import numpy as np

from jigsaw.apps.internal import KINDS, STEP
from tests.location.days import make_day
from tests.service.phones import TEN_PAST, outing, sensor_logger

HOUR_END = int(TEN_PAST) + 3000
MIDNIGHT = HOUR_END + 13 * 3600  # in the server's zone
DAY_S = 86_400
LOOP_S = 20
_COPY_YESTERDAY = (
    "INSERT INTO results SELECT ?, sensor, start, end, label, confidence FROM results WHERE device = 'yesterday'",
    "INSERT INTO steps SELECT ?, start, end, data FROM steps WHERE device = 'yesterday'",
    """INSERT INTO blocks SELECT NULL, ?, sensor, start, end, first, last, touched, bytes, loose
        FROM blocks WHERE device = 'yesterday'""",
    """INSERT INTO chunks SELECT (SELECT id FROM blocks WHERE device = ?), first, digest, kind, data
        FROM chunks WHERE block = (SELECT id FROM blocks WHERE device = 'yesterday')""",
)
_KEPT = {
    "labels": "SELECT count(*) FROM results WHERE device GLOB 'phone-*'",
    "steps": f"SELECT total(length(data)) / {STEP.itemsize} FROM steps WHERE device GLOB 'phone-*'",
    "fixes": f"""SELECT total(length(data)) / {KINDS["fix"].itemsize} FROM chunks
        WHERE block IN (SELECT id FROM blocks WHERE device GLOB 'phone-*')""",
}


def request(path, body, *, zipped=False):
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    if zipped:
        head += "Content-Encoding: gzip\r\n"
        body = gzip.compress(body, 1)
    return f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body


class RawPhones:
    """Sensor Logger on iOS: acceleration and gravity at 50 Hz. Each phone passes the end of an hour during the run."""

    turn_s = 1
    stays_connected = True
    event, event_time = b"instant", "end"

    def __init__(self, count, turns):
        self.count = count
        self.turns = turns
        messages = sensor_logger("DEVICE", *outing(0, [("walking", LOOP_S)]), platform="ios")
        for message in messages:
            used = [one for one in message["payload"] if one["name"] != "gyroscope"]
            message["payload"] = [one | {"time": f"SECOND{one['time'] % 10**9:09}END"} for one in used]
        texts = (json.dumps(message, separators=(",", ":")) for message in messages)
        # A walk's messages, each cut where the whole seconds go.
        self._bodies = [
            text.replace('"SECOND', "SECOND").replace('END"', "").encode().split(b"SECOND") for text in texts
        ]

    def clock(self, number, turn):
        """A frame that ends at this time is complete once the engine has half a second more, which the turn brings."""
        return HOUR_END - 1 - number % self.turns + turn

    def prepare(self, server, seconds):
        """They start with nothing stored."""

    def backlog(self, number):
        return []

    def requests(self, number, turn):
        opening, *rest = self._bodies[turn % LOOP_S]
        opening = opening.replace(b"DEVICE", b"phone-%d" % number)
        return [request("/data", (b"%d" % self.clock(number, turn)).join([opening, *rest]))]

    def kept_everything(self, server):
        days = [day for number in range(self.count) for day in server.history(f"phone-{number}").values()]
        least_s = min(sum(day["motion"]["totals_s"].values()) for day in days)
        print(f"The histories hold {least_s:.0f} s or more of each phone's {self.turns} s")
        return len(days) == self.count and least_s >= self.turns - 8  # less two unfinished frames


class LabellingPhones:
    """A minute's labels of motion and sound, and a fix a second, from people who commute over and over.

    Half send them as the web page does, in one message with their steps. Half send them as `Uploader` does, in two.
    It is the server's busiest time: after midnight, when it also turns yesterday's fixes into stays and trips.
    """

    turn_s = 60
    stays_connected = False
    event, event_time = b"smooth", "start"
    ROW_S = (("motion", 4), ("sound", 1.28))
    BACKLOG_TURNS = 20  # the travel model looks back 15 minutes, and waits for 200 s more
    STEP_S = 0.55

    def __init__(self, count, turns):
        self.count = count
        self.turns = turns
        self.sent = Counter()
        self._latlon, self._activities = _round_trip()
        self._start = (time.time() // 60 + 2 * self.BACKLOG_TURNS) * 60  # ahead, so that their day is not yet over
        self._yesterdays = 0

    def clock(self, number, turn):
        """When the turn's minute begins."""
        return self._start + 60 * turn

    def prepare(self, server, seconds):
        """Send one whole day, and copy it in the file, for a phone for each second of the run."""
        for start in range(MIDNIGHT - DAY_S, MIDNIGHT, 1800):
            server.send("/v1/batch", msgspec.json.encode({"device": "yesterday", **self._all(0, start, start + 1800)}))
        self.sent.clear()
        self._yesterdays = int(seconds)
        server.stop()
        with closing(sqlite3.connect(server.folder / "history.sqlite")) as history, history:
            history.execute("PRAGMA journal_mode = OFF")
            for number in range(1, self._yesterdays):
                for statement in _COPY_YESTERDAY:
                    history.execute(statement, [f"yesterday-{number}"])
        server.start()

    def backlog(self, number):
        """What went before the run, so that the travel model starts with its memory full."""
        end = self.clock(number, 0)
        start = end - 60 * self.BACKLOG_TURNS
        return [self._batch(number, location=self._fixes(number, start, end), steps=self._steps(number, start, end))]

    def requests(self, number, turn):
        start = self.clock(number, turn)
        parts = self._all(number, start, start + 60)
        if number % 2:
            return [self._batch(number, True, **{name: parts[name]}) for name in ("results", "location")]
        return [self._batch(number, **parts)]

    def _all(self, number, start, end):
        parts = {"results": self._results(number, start, end), "location": self._fixes(number, start, end)}
        return parts if number % 2 else parts | {"steps": self._steps(number, start, end)}

    def _batch(self, number, zipped=False, **parts):
        return request("/v1/batch", msgspec.json.encode({"device": f"phone-{number}", **parts}), zipped=zipped)

    def _moments(self, number, t):
        """Each phone is at another point of the trip."""
        return (t.astype(int) + 997 * number) % len(self._latlon)

    def _fixes(self, number, start, end):
        t = np.arange(start, end, 1.0)
        self.sent["fixes"] += len(t)
        return {"t": t.tolist(), "latlon": self._latlon[self._moments(number, t)].tolist(), "accuracy_m": [5] * len(t)}

    def _steps(self, number, start, end):
        t = np.arange(start, end, self.STEP_S)
        t = t[self._activities[self._moments(number, t)] == "walking"]
        self.sent["steps"] += len(t)
        return {"t": t.tolist(), "cadence": [60 / self.STEP_S] * len(t)}

    def _results(self, number, start, end):
        rows = []
        for sensor, row_s in self.ROW_S:
            t = np.arange(np.ceil(start / row_s), np.ceil(end / row_s)) * row_s
            labels = self._activities[self._moments(number, t)].tolist() if sensor == "motion" else ["voice"] * len(t)
            rows += [
                {"sensor": sensor, "start": at, "end": at + row_s, "label": label, "confidence": 0.9}
                for at, label in zip(t.tolist(), labels, strict=True)
            ]
        self.sent["labels"] += len(rows)
        return rows

    def kept_everything(self, server):
        """In the file of a server that is killed."""
        server.stop()
        with closing(sqlite3.connect(server.folder / "history.sqlite")) as history:
            kept = {name: round(history.execute(query).fetchone()[0]) for name, query in _KEPT.items()}
            (sealed,) = history.execute("SELECT count(DISTINCT device) FROM travel").fetchone()
        print("The history holds", ", ".join(f"{kept[name]:,} of {self.sent[name]:,} {name}" for name in kept))
        print(f"It sealed {sealed} of {self._yesterdays} whole days")
        return Counter(kept) == self.sent and sealed > 0


def _round_trip():
    """The position and the activity in each second."""
    day = make_day()
    activities = day.motion.label[day.motion.end.searchsorted(day.t).clip(max=len(day.motion) - 1)]
    return np.concatenate([day.latlon, day.latlon[::-1]]), np.concatenate([activities, activities[::-1]])
