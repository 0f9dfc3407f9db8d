"""A table as the general reader sees it, and the few facts that an app can add."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from enum import IntEnum
from typing import NamedTuple

from ..._base.arrays import Floats
from ..._native import io as native
from .._log import Log
from .._modes import ModeSpan
from .._options import DATE_ORDERS
from .._source import Source
from .._track import Signal

SAMPLE_ROWS = 1000


class Kind(IntEnum):
    """How to read a cell; the values are those of rows.h."""

    NUMBER = 1
    DEGREES = 2
    STAMP = 3
    KEY = 4
    OFFSET = 5  # of a stamp, in seconds east of UTC
    POINT_X = 6  # of a point in well-known text
    POINT_Y = 7


class Block(NamedTuple):
    values: dict[int, Floats]  # by column; NaN where a cell is empty or unreadable
    keys: list[str]  # a KEY column's values index this


class Stamp(NamedTuple):
    seconds: float
    offset: int | None
    has_date: bool
    has_time: bool
    order_matters: bool
    no_hours: bool


Scan = Callable[[Mapping[int, Kind], str, Log], Iterator[Block]]


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    format: str
    names: list[str]  # all empty if there is no header
    sample: list[list[str]]  # the first rows as text, each as wide as `names`
    scan: Scan  # streams the given columns, with a date order
    label: str = ""  # its sheet or sensor, in a file that holds several tables
    title: list[str] = field(default_factory=list)  # the lines above the header
    log: Log = field(default_factory=Log)  # what was repaired to make it
    modes: Sequence[ModeSpan] = ()  # that the file states for its fixes

    @property
    def name(self) -> str:
        return f"{self.source.name} ({self.label})" if self.label else self.source.name

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if row[column]]

    def heading(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else f"column {column + 1}"


@dataclass(frozen=True, eq=False)
class Facts:
    """What is known of an app's tables and cannot be seen in them."""

    app: str | None = None
    names: list[str] | None = None
    unit: str | None = None
    linear_unit: str | None = None  # the unit if the values turn out to lack gravity
    signal: Signal | None = None
    families: Mapping[str, Signal] = field(default_factory=dict)  # by what three columns' names have in common
    rate: float | None = None
    start: float | None = None  # wall-clock seconds of the first row, where there is no time column
    start_in_utc: bool = False
    title_rows: int = 0  # rows of numbers that are not yet samples
    time_unit: str | None = None
    date_order: str | None = None
    zone: tzinfo | None = None
    device_clock: bool = False  # wall-clock time that ignores daylight saving, even if it looks like epoch time
    to_utc: Callable[[Floats], Floats] | None = None  # from elapsed seconds
    position: str | None = None
    body_worn: bool = False
    sleeps: bool = False  # it writes zeros while it lies still
    accessory: bool = False  # from a watch or headphones, beside the phone's own data

    def format_of(self, table: Table) -> str:
        return f"{self.app} {table.format}" if self.app else table.format


def number(cell: str) -> float:
    """The cell's value, or NaN."""
    return native.parse_number(cell.encode(errors="replace"))


def stamp(cell: str, order: str | None = None) -> Stamp | None:
    """The cell as a date or time, in `order` or else the first order that fits."""
    for tried in [order] if order else DATE_ORDERS:
        if found := native.parse_stamp(cell.encode(errors="replace"), DATE_ORDERS.index(tried)):
            return Stamp(*found)
    return None


def stamp_seconds(cell: str) -> float:
    """The seconds of a date and time, or NaN."""
    written = stamp(cell)
    return written.seconds if written else math.nan


def is_point(cell: str) -> bool:
    """Whether the cell is a point in well-known text."""
    return cell.endswith(")") and bool(re.match(r"(?i)(SRID=\d+;)?POINT ?Z?M? ?\(", cell))


def is_value(cell: str) -> bool:
    return bool(cell) and (not math.isnan(number(cell.rstrip("NSEW° "))) or stamp(cell) is not None or is_point(cell))
