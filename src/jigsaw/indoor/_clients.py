"""What a fingerprint database holds of one client, who may ask for it or for its erasure."""

from collections import defaultdict
from contextlib import closing
from typing import Any

from .._base.storage import StrPath
from ._database import open_database
from ._rooms import Room, label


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
