"""OwnTracks: location messages, in the recorder's .rec files or in JSON."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import _text as text
from .._log import Log
from .._modes import Guesses
from .._source import Source
from .._table.base import Table, number
from .._table.records import Records

FORMAT = "OwnTracks"
# A time, a tag and a message, between tabs or the spaces that an editor made of them.
_RECORD = re.compile(rb'(?<![^\r\n])[ \t]*\d{4}-\d\d-\d\dT[\w:.+-]+[ \t][^{\r\n]{0,100}\{[^\r\n]*"_type"')


def recognises(head: bytes) -> bool:
    return b'"_type"' in head and bool(_RECORD.search(head))


def fixes(message: Mapping[str, Any]) -> list[dict[str, object]] | None:
    """The fix in a message, or None if it is not one of this app's."""
    if "_type" not in message or "tst" not in message:
        return None
    fields = {"time": "tst", "lat": "lat", "lon": "lon", "accuracy": "acc", "speed (km/h)": "vel"}
    return [{name: message.get(key) for name, key in fields.items()}] if message["_type"] == "location" else []


def add_guess(message: Mapping[str, Any], guesses: Guesses) -> None:
    if "motionactivities" in message:
        guesses.add(number(str(message["tst"])), message["motionactivities"])


def open_rec(source: Source) -> Table:
    log, records, guesses = Log(), Records(), Guesses()
    for line in text.lines(source, log):
        if not line.strip() or line.startswith(b"#"):
            continue
        try:
            message = json.loads(b"{" + line.partition(b"{")[2].decode(errors="replace").encode())
        except (ValueError, RecursionError):
            log.repair("unreadable_rows")
            continue
        for fix in fixes(message) or ():
            records.add(fix)
            add_guess(message, guesses)
    return replace(records.table(source, FORMAT, log), modes=guesses.spans())
