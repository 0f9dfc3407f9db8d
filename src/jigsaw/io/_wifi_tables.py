"""Finds the tables of WiFi readings in a file, and what their columns mean."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import pyarrow as pa

from . import _text as text
from ._formats.json_files import json_tables
from ._formats.parquet import _opened
from ._log import Damaged, Log, NoSensorData
from ._source import Source
from ._table import names
from ._table.delimited import Scanner

LABELS = ("building", "floor", "room", "device", "visit", "split")
# For each role, the headings that name it, the surest first.
_HEADINGS = {
    "bssid": ("bssid", "hashedmac", "macaddress", "mac", "accesspoint", "ap"),
    "rssi": ("rssi", "level", "signallevel", "signalstrength", "signal", "rss", "dbm"),
    "scan": ("scan", "scanid", "scannumber"),
    "building": ("building", "buildingid"),
    "floor": ("floor", "floorid"),
    "room": ("room", "roomid", "roomname", "zone"),
    "device": ("device", "deviceid", "phone", "phoneid"),
    "visit": ("visit", "visitid"),
    "split": ("split",),
    "frequency": ("frequency",),
}
_OTHER_RADIO = re.compile("bluetooth|beacon", re.IGNORECASE)
_HEAD_BYTES = 1 << 16


def roles(headings: Sequence[str]) -> dict[str, int]:
    """The place of each role's column, or nothing unless there are access points and strengths."""
    plain = [re.sub(r"[^a-z]|(?<=.)dbm\W*$", "", heading.lower()) for heading in headings]
    found = {
        role: plain.index(named[0])
        for role, spellings in _HEADINGS.items()
        if (named := [spelling for spelling in spellings if spelling in plain])
    }
    # Beiwe's Bluetooth log differs from its WiFi log only in having no frequency.
    bluetooth = "hashedmac" in plain and "frequency" not in found
    return found if "bssid" in found and "rssi" in found and not bluetooth else {}


def wifi_tables(source: Source, log: Log) -> list[Any]:
    """The file's readings as `pyarrow.Table`s."""
    found = [] if _OTHER_RADIO.search(source.path.name) else list(_tables(source, log))
    if not found:
        raise NoSensorData(
            f"{source.name} holds no WiFi scans; they are CSV, JSON or Parquet with a row for each reading, "
            "and columns named bssid and rssi (or level)"
        )
    return found


def _tables(source: Source, log: Log) -> Iterator[Any]:
    if source.head(4) == b"PAR1":
        with _opened(source.seekable()) as file:
            yield from [file.read(use_threads=False)] if roles(file.schema_arrow.names) else []
        return
    source = text.unmarked(source)
    head = source.head(_HEAD_BYTES)
    if re.match(rb'\s*[\[{]\s*["{\[]', head):
        for table in json_tables(source, head):
            if roles(table.names) and isinstance(table.scan, Scanner) and not _OTHER_RADIO.search(table.label):
                log.absorb(table.log)
                rows = (line.decode().split(table.scan.delimiter) for line in text.lines(table.scan.source, log))
                yield _to_arrow(table.names, rows, 0, log)
    elif not text.is_binary(head):
        yield from _delimited(source, head, log)


def _delimited(source: Source, head: bytes, log: Log) -> Iterator[Any]:
    """The native parser is for numbers: it keeps few distinct texts, and these rows are mostly text."""
    encoding = text.guess_encoding(head)
    for place, line in enumerate(head.splitlines()[: text.TITLE_LINES]):
        heading = line.decode(encoding, "replace")
        delimiter = max(text.DELIMITERS, key=heading.count)
        if len(heading) < csv.field_size_limit() and (found := roles(_cells(heading, delimiter))):
            guessed: set[str] = set()
            lines = (_decoded(one, encoding, guessed) for one in islice(text.lines(source, log), place, None))
            rows = (_cells(one, delimiter) for one in lines)
            try:
                table = _to_arrow(next(rows), rows, max(found.values()) + 1, log)
            except csv.Error as error:
                raise Damaged(f"{source.name} is not valid CSV ({error}); export it again") from error
            if guessed and (name := _first_beyond_ascii(table)):
                log.warn(f"{source.name} is not UTF-8, so {name!r} and its like are a guess; save it as UTF-8")
            yield table
            return


def _decoded(line: bytes, encoding: str, guessed: set[str]) -> str:
    """The head of a file may be plain ASCII, and a later room's name in a code page. Those used go into `guessed`."""
    with suppress(UnicodeDecodeError):
        return line.decode()
    guessed.add(page := "cp1252" if encoding == "utf-8" else encoding)
    return line.decode(page, "replace")


def _first_beyond_ascii(table: Any) -> str | None:
    """Of the labels. The names of networks are not used."""
    columns = (table.column(at) for role, at in roles(table.column_names).items() if role in LABELS)
    return next((cell for column in columns for cell in column.unique().to_pylist() if not cell.isascii()), None)


def _cells(line: str, delimiter: str) -> list[str]:
    """A line at a time, so that a stray quote in a network's name spoils only its own row."""
    return (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if '"' in line else line.split(delimiter)
    )


def _to_arrow(headings: list[str], rows: Iterable[list[str]], fewest: int, log: Log) -> Any:
    """Only the columns with a role or a time are kept."""
    headings = [heading.strip() for heading in headings]
    wanted = {*roles(headings).values(), *(at for at, name in enumerate(headings) if names.parse(name).is_time)}
    columns: dict[int, list[str]] = {at: [] for at in sorted(wanted)}
    for row in rows:
        if len(row) < fewest or "".join(row[len(headings) :]).strip():
            log.repair("ragged_rows", bool("".join(row).strip()))
        elif "".join(row).strip():
            for at, cells in columns.items():
                cells.append(row[at] if at < len(row) else "")
    return pa.table([pa.array(cells, pa.string()) for cells in columns.values()], [headings[at] for at in columns])
