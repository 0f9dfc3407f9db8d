"""Turns rows from any other format into a table, by way of a spool that the text reader can stream."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from .. import limits
from ..log import Log
from ..source import Source, Spool
from .base import SAMPLE_ROWS, Table
from .delimited import Scanner
from .layout import SEPARATOR

_UNSAFE = re.compile('[\r\n"#]')
_LONGEST_CELL = 200


def line(cells: Iterable[object]) -> str:
    texts = ("" if cell is None else str(cell)[:_LONGEST_CELL].replace(SEPARATOR, " ") for cell in cells)
    return _UNSAFE.sub(" ", SEPARATOR.join(texts)) + "\n"


class Records:
    """Collects flat records whose keys may vary."""

    def __init__(self) -> None:
        self._names: dict[str, None] = {}
        self._sample: list[str] = []
        self._spool = Spool()

    def add(self, record: Mapping[str, object]) -> None:
        if not record.keys() <= self._names.keys() and len(self._names) < limits.COLUMNS:
            self._names.update(dict.fromkeys(record))
        text = line(map(record.get, self._names))
        if len(self._sample) < SAMPLE_ROWS:
            self._sample.append(text)
        self._spool.write(text.encode(errors="replace"))

    def table(self, source: Source, format: str, log: Log, label: str = "", title: Iterable[str] = ()) -> Table:
        width = len(self._names)
        sample = [[*map(str.strip, text.split(SEPARATOR)), *[""] * width][:width] for text in self._sample]
        scanner = Scanner(spooled(source, self._spool), SEPARATOR, width)
        return Table(source, format, [name.strip() for name in self._names], sample, scanner, label, list(title), log)


def spooled(source: Source, spool: Spool) -> Source:
    return replace(source, size=spool.size, opener=spool.open, random_access=True)
