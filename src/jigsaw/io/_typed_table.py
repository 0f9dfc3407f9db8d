"""The one reader of tables that people type: CSV in any dialect, or a workbook, with headings in their own words."""

import csv
import io
import math
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import TypeVar

from .._base.storage import StrPath
from ..errors import InputError, JigsawWarning
from . import _text as text
from ._log import listing
from ._source import Source
from ._table.base import number
from ._table.names import words
from ._typed_cells import SECONDS_IN, When, duration_s, fitting_orders, when
from ._walk import WORKBOOK_MAGIC

Parsed = TypeVar("Parsed")
Lines = Iterable[tuple[int, list[str]]]  # each row's number as its author sees it, and its cells

# Headings that mean the same in every table. Words such as "time" and "name" beside them are passed over.
_SYNONYMS = {
    "start": ("begin", "from", "onset", "started", "starts", "beginning", "first", "beginn", "von", "début", "inicio"),
    "end": ("stop", "to", "until", "finish", "offset", "ended", "ends", "last", "ende", "bis", "fin"),
    "participant": ("subject", "user", "person", "pid", "patient", "volunteer"),
}

_FILLERS = {"time", "timestamp", "datetime", "date", "day", "t", "at", "of", "the", "name", "id", "code", "local"}
_REMARK = re.compile(r"[(\[].*")
_UNIT = re.compile(rf"[(\[].*[)\]]|[dmyhs]+([-/.: ][dmyhs]+)+|kg|cm|{'|'.join(SECONDS_IN)}", re.IGNORECASE)
_BLANKS = {"", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null"}


def _warn(message: str) -> None:
    warnings.warn(message, JigsawWarning, stacklevel=4)


class TypedTable:
    """A table whose columns are found by their headings, below any title.

    `columns` gives each column's name and its other headings, the surest first. Letter case, punctuation, accents and
    remarks in brackets do not matter. "Start date" and "Start time" together are the one column "start".
    "start", "end" and "participant" bring their usual synonyms with them.
    `date_order` settles dates such as 03/04/2025, where neither the headings nor the other dates do.
    """

    def __init__(
        self,
        path: StrPath,
        columns: Mapping[str, Sequence[str]],
        required: Collection[str] = (),
        *,
        date_order: str | None = None,
        warn: Callable[[str], None] = _warn,
    ) -> None:
        self.name, self._warn, self._stated_order = str(path), warn, date_order
        readings, is_guessed = _readings(Path(path))
        self.headings, self.places, lines = _best_reading(readings, columns, required)
        if missing := [name for name in required if name not in self.places]:
            found = listing([repr(heading) for heading in self.headings if heading], 8)
            raise InputError(
                f"{self.name} has no column named {' or '.join(missing)}; "
                + (f"its headings are {found}, so rename or add one" if found else "it is empty")
            )
        self.rows = [TypedRow(self, row, cells) for row, cells in lines if _is_data(cells, self.headings)]
        if self.rows and all(_UNIT.fullmatch(cell) for cell in self.rows[0].cells if cell):
            units = zip_longest(self.headings, self.rows.pop(0).cells, fillvalue="")
            self.headings = [f"{heading} ({unit.strip('()[]')})" if unit else heading for heading, unit in units]
        texts = (row.text(name) for row in self.rows for name in self.places)
        if is_guessed and (sample := next((cell for cell in texts if not cell.isascii()), None)):
            warn(f"{self.name} is not UTF-8, so {sample!r} and its like are a guess; if it is wrong, save it as UTF-8")

    def __contains__(self, column: str) -> bool:
        return column in self.places

    @property
    def other_places(self) -> list[int]:
        """Of the columns that have a heading, but none that was asked for."""
        used = {place for places in self.places.values() for place in places}
        return [place for place, heading in enumerate(self.headings) if heading and place not in used]

    def heading(self, column: str) -> str:
        return " and ".join(self.headings[place] for place in self.places.get(column, ())) or column

    def parse_rows(self, parse: Callable[["TypedRow"], Parsed]) -> list[Parsed]:
        """What `parse` makes of each row. Those that raise `row.error` are left out with a warning, unless all do."""
        found, problems = [], []
        for row in self.rows:
            try:
                row.check_width()
                found.append(parse(row))
            except RowError as error:
                problems.append(f"row {error.row}: {error.cause}")
        if problems and not found:
            raise InputError(f"{self.name}, {problems[0]}")
        if problems:
            self._warn(f"{self.name}: left out {len(problems)} of {len(self.rows)} rows: {listing(problems)}")
        return found

    @cached_property
    def date_order(self) -> str:
        hint = re.search(r"\b(?:(dd?\W?mm?)|mm?\W?dd?)\W?yy", " ".join(self.headings).lower())
        if hint:
            return "dmy" if hint[1] else "mdy"
        orders, example = fitting_orders({row.text(name) for row in self.rows for name in self.places})
        if len(orders) > 1 and not self._stated_order:
            raise InputError(
                f"{self.name}: the date in {example!r} could have the day or the month first; "
                "write dates like 2025-03-14, or add (dd/mm/yyyy) or (mm/dd/yyyy) to the heading"
            )
        return self._stated_order if self._stated_order and len(orders) > 1 else orders[0]


class RowError(InputError):
    """One row cannot be used."""

    row: int
    cause: str


@dataclass(frozen=True, slots=True)
class TypedRow:
    """An empty cell, or one of a missing column, is "" as text and otherwise None. An unreadable one raises."""

    table: TypedTable
    row: int
    cells: list[str]

    def error(self, cause: str) -> RowError:
        error = RowError(f"{self.table.name}, row {self.row}: {cause}")
        error.row, error.cause = self.row, cause
        return error

    def check_width(self) -> None:
        if any(self.cells[len(self.table.headings) :]):
            raise self.error("it has more cells than there are headings; put quotes round a value that holds a comma")

    def text(self, column: str) -> str:
        places = self.table.places.get(column, ())
        return " ".join(self.cells[place] for place in places if place < len(self.cells)).strip()

    def stated(self, column: str) -> str:
        """The text, or "" for a dash, "n/a" and their like."""
        cell = self.text(column)
        return "" if cell.lower() in _BLANKS else cell

    def number(self, column: str) -> float | None:
        return self._finite(column, number, "a number")

    def seconds(self, column: str) -> float | None:
        """A length of time, in the unit that the cell or else its heading names."""
        units = [SECONDS_IN[word] for word in words(self.table.heading(column)).split() if word in SECONDS_IN]
        is_hours = re.search(r"h:mm(?!:)", self.table.heading(column).lower())
        unit_s = 3600.0 if is_hours else units[0] if units else 1.0
        return self._finite(column, lambda cell: duration_s(cell, unit_s), "a time like 90 or 1:30")

    def when(self, column: str) -> When | None:
        if not self.stated(column):
            return None
        parts = [self.cells[place] for place in self.table.places[column] if place < len(self.cells)]
        found = [when(part, self.table.date_order) for part in parts if part.lower() not in _BLANKS]
        known = [part for part in found if part]
        if len(known) < len(found):
            raise self._unreadable(column, "a date or time like 2025-03-14 22:30")
        if not known:
            return None
        both = known[-1]._replace(day=known[0].day or known[-1].day)
        is_utc = both.offset_s is None and "utc" in words(self.table.heading(column)).split()
        return both._replace(offset_s=0) if is_utc else both

    def _finite(self, column: str, parse: Callable[[str], float], wanted: str) -> float | None:
        if not (cell := self.stated(column)):
            return None
        if not math.isfinite(value := parse(cell)):
            raise self._unreadable(column, wanted)
        return value

    def moment(self, when: When, day: date | None) -> datetime:
        """One of its times, on `day` if it has no date of its own."""
        if not (when.day or day):
            raise self.error("it has a time of day but no date")
        return when.moment(None, day)

    def _unreadable(self, column: str, wanted: str) -> RowError:
        return self.error(f"{self.text(column)[:60]!r} under {self.table.heading(column)!r} is not {wanted}")


def _readings(path: Path) -> tuple[list[Callable[[], Lines]], bool]:
    """The ways to read the file, one for each sheet or delimiter, and whether its encoding is a guess."""
    try:
        source = Source.of_file(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if source.head(4) in WORKBOOK_MAGIC:
        from ._formats.workbook import sheet_rows

        sheets = [[[_cell_text(value) for value in row] for row in rows] for _, rows in sheet_rows(source)]
        # A CSV that was opened in the wrong locale has each whole line in its first column.
        joined = ["\n".join(row[0] for row in rows) for rows in sheets if rows and len(rows[0]) == 1]
        return [*map(_numbered, sheets), *(way for one in joined for way in _delimited(path, one))], False
    with text.unmarked(source).open() as file:
        data = file.read()
    if text.is_binary(data):
        raise InputError(f"{path} is not a table; give a CSV file or a workbook")
    try:
        return _delimited(path, data.decode()), False
    except UnicodeDecodeError:
        encoding = text.guess_encoding(data + b"\n")
        return _delimited(path, data.decode(encoding, "replace")), True


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).strip()


def _numbered(rows: list[list[str]]) -> Callable[[], Lines]:
    return lambda: enumerate(rows, 1)


def _delimited(path: Path, content: str) -> list[Callable[[], Lines]]:
    def split_at(delimiter: str) -> Callable[[], Lines]:
        def lines() -> Iterator[tuple[int, list[str]]]:
            reader = csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, skipinitialspace=True)
            try:
                for row, cells in enumerate(reader, 1):
                    yield row, [cell.strip() for cell in cells]
            except csv.Error as error:
                raise InputError(f"{path}, line {reader.line_num} is not valid CSV ({error})") from error

        return lines

    content = content.rstrip("\x1a").replace("\0", "").replace("\xa0", " ")
    return [split_at(delimiter) for delimiter in text.DELIMITERS + " "]


def _best_reading(
    readings: list[Callable[[], Lines]], columns: Mapping[str, Sequence[str]], required: Collection[str]
) -> tuple[list[str], dict[str, list[int]], Lines]:
    """The first row that names the most columns, the places of those columns, and the rows below it."""
    best: tuple[list[str], dict[str, list[int]], Lines] = ([], {}, [])
    best_score = (False, 0, 0)
    for reading in readings:
        for row, cells in islice(reading(), text.TITLE_LINES):
            places = _places(cells, columns)
            # A heading that still holds a delimiter was probably cut at the wrong one.
            whole = sum(set(cells[at[0]]).isdisjoint(text.DELIMITERS) for at in places.values())
            score = (all(name in places for name in required), len(places) + whole, min(sum(map(bool, cells)), 2))
            if score > best_score:
                best, best_score = (cells, places, islice(reading(), row, None)), score
    return best


def _places(headings: list[str], columns: Mapping[str, Sequence[str]]) -> dict[str, list[int]]:
    """Each column's place, or the places of its date and its time. A heading that is spelled out is matched first."""
    said = [words(_REMARK.sub("", heading)).split() for heading in headings]
    whole = ["".join(parts) for parts in said]
    core = [_core(parts) for parts in said]
    places: dict[str, list[int]] = {}
    for keys in (whole, core):
        for name, others in columns.items():
            taken = {place for found in places.values() for place in found}
            spellings = [own for usual in (name, *others) for own in (usual, *_SYNONYMS.get(usual, ()))]
            wanted = [words(spelling).replace(" ", "") for spelling in spellings]
            found = [place for key in wanted for place in range(len(keys)) if keys[place] == key and place not in taken]
            if found and name not in places:
                twins = [place for place in range(len(core)) if core[place] == core[found[0]] and place not in taken]
                places[name] = _date_and_time(twins, whole) or found[:1]
    return places


def _core(parts: list[str]) -> str:
    """A heading without its unit and such words as "time", even if they are run together, as in STARTTIME."""
    kept = "".join(part for part in parts if part not in _FILLERS and part not in SECONDS_IN and part != "utc")
    return re.sub(r"(?<=..)(date|time|name|id)+$", "", kept)


def _date_and_time(twins: list[int], headings: list[str]) -> list[int]:
    dates = [place for place in twins if re.search("date|day", headings[place]) and "time" not in headings[place]]
    times = [place for place in twins if place not in dates]
    is_pair = len(dates) == len(times) == 1 and headings[dates[0]] not in ("date", "day")
    return dates + times if is_pair else []


def _is_data(cells: list[str], headings: list[str]) -> bool:
    """Empty rows, comments, and the headings again where two tables were joined, say nothing."""
    is_comment = bool(cells) and cells[0].startswith(("# ", "```"))
    return any(cells) and not is_comment and cells != headings
