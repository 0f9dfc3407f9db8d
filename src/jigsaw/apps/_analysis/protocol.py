"""The typed tables: each participant's period, the times to leave out, their sleep diary and their corrections."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from ..._base.storage import StrPath
from ...errors import InputError
from ...io.internal import Log, TypedRow, TypedTable, is_clutter, listing
from . import corrections
from .corrections import DatedCorrection

# With no zone, a time is on the recording's wall clock. None leaves that end open.
Period = tuple[datetime | None, datetime | None]
PeriodsOption = StrPath | Iterable[Period] | None
CorrectionsOption = StrPath | Iterable[tuple[datetime, datetime, str | None, str | None]] | None

_EVERYONE = ""
_WORDS_FOR_EVERYONE = ("all", "everyone", "*")
_DAY = timedelta(days=1)
_NOON_S = 12 * 3600
_LONGEST_NIGHT = timedelta(hours=18)  # a longer one has 11:30 for 23:30
_LONGEST_OVERNIGHT = timedelta(hours=20)  # a longer one has its start and end swapped
_LONGEST_NIGHT_TRIP = timedelta(hours=12)  # a longer one has 5:24 for 17:24
_PERIOD_COLUMNS = {"participant": ("id",), "start": (), "end": (), "date": ("day",)}
_DIARY_COLUMNS = {
    "participant": ("id",),
    "bed": ("sleep onset", "fell asleep", "asleep", "lights out", "lights off", "went to bed", "to bed", "in bed",
            "sleep start", "sleep", "start"),
    "wake": ("waking", "wake up", "woke", "woke up", "awake", "final awakening", "got up", "get up", "up",
             "out of bed", "out bed", "rise", "lights on", "sleep end", "sleep offset", "end"),
    "date": ("day", "morning"),
    "night": ("night of", "evening"),
}  # fmt: skip


class Protocol(NamedTuple):
    """One participant's rows. The fields are named for the options of `analyze`."""

    periods: tuple[Period, ...] = ()
    leave_out: tuple[Period, ...] = ()
    sleep_diary: tuple[Period, ...] = ()
    corrections: tuple[DatedCorrection, ...] = ()


class _Table(NamedTuple):
    name: str
    rows: dict[str, list[Any]]  # by the participant's name as it was typed
    maybe_names: tuple[str, ...] = ()  # the unknown headings of a table with no column of participants


class ProtocolTables:
    """The tables, read and checked. `given` has a path, periods or None for each field of `Protocol`."""

    def __init__(
        self, given: Mapping[str, PeriodsOption | CorrectionsOption], date_order: str | None, log: Log
    ) -> None:
        self._log = log
        self._tables = {
            option: _read(option, value, date_order, log) for option, value in given.items() if value is not None
        }

    def of_study(self, names: Collection[str]) -> dict[str, Protocol]:
        """Warns of rows that match nobody, and of participants who have no period."""
        found: dict[str, dict[str, tuple[Any, ...]]] = {name: {} for name in names}
        for option, table in self._tables.items():
            if option == "corrections" and table.rows.get(_EVERYONE) and len(names) > 1:
                raise InputError(
                    f"{table.name} does not say whose each correction is; add a column named participant, "
                    "or give a folder with a table for each, named like p01.csv"
                )
            if table.maybe_names:
                self._log.warn(
                    f"{table.name} has no column named participant, so its rows apply to everyone; "
                    f"rename {listing(list(table.maybe_names))} if it says whom they are for"
                )
            owners = {typed: _owner(typed, names) for typed in table.rows if typed != _EVERYONE}
            if strangers := [f"{typed!r} ({len(table.rows[typed])})" for typed, name in owners.items() if name is None]:
                self._log.warn(f"{table.name}: these rows match no participant, and are not used: {listing(strangers)}")
            own = {name: list(table.rows.get(_EVERYONE, ())) for name in names}
            for typed, name in owners.items():
                if name is not None:
                    own[name] += table.rows[typed]
            if option == "periods" and (without := [name for name in names if not own[name]]):
                self._log.warn(f"{table.name} gives no period for {listing(without)}, so all their data is used")
            for name in names:
                found[name][option] = tuple(own[name])
        return {name: Protocol(**fields) for name, fields in found.items()}

    def of_recording(self, paths: Iterable[StrPath]) -> Protocol:
        """A table of several people serves the one whom a file, or a folder above it, is named after."""
        parts = {part for path in paths for part in os.path.abspath(path).split(os.sep)}
        names = parts | {part.partition(".")[0] for part in parts}
        fields = {}
        for option, table in self._tables.items():
            people = [typed for typed in table.rows if typed != _EVERYONE]
            own = [typed for typed in people if len(people) == 1 or _owner(typed, names) is not None]
            if people and len(own) != 1:
                raise InputError(
                    f"{table.name} has rows for {listing(people)}, and the recording's name does not show whose it is; "
                    "keep one person's rows, or use jigsaw batch"
                )
            fields[option] = tuple(period for typed in (_EVERYONE, *own) for period in table.rows.get(typed, ()))
        return Protocol(**fields)


def _owner(typed: str, names: Collection[str]) -> str | None:
    """People change a name's case, and spreadsheets drop the zeros of 007."""

    def loose(name: str) -> str:
        return re.sub(r"(?<!\d)0+(?=\d)", "", name.casefold())

    alike = [typed] if typed in names else [name for name in names if loose(name) == loose(typed)]
    return alike[0] if len(alike) == 1 else None


def _read(option: str, given: Any, date_order: str | None, log: Log) -> _Table:
    if option == "corrections":
        return _read_corrections(given, date_order, log)
    is_diary = option == "sleep_diary"
    if not isinstance(given, str | os.PathLike):
        return _Table(option, {_EVERYONE: _checked(option, given, may_be_open=not is_diary)})
    columns, required = (_DIARY_COLUMNS, ("bed", "wake")) if is_diary else (_PERIOD_COLUMNS, ())
    table = TypedTable(given, columns, required, date_order=date_order, warn=log.warn)
    if not is_diary and not any(column in table for column in ("start", "end", "date")):
        raise InputError(f"{table.name} has no column named start, end or date; rename or add one")
    parse: Callable[[TypedRow], Period] = _night if is_diary else _period
    rows = defaultdict(list)
    for name, period in table.parse_rows(lambda row: (_participant(row), parse(row))):
        rows[name].append(period)
    unnamed = () if "participant" in table else tuple(repr(table.headings[place]) for place in table.other_places)
    return _Table(table.name, dict(rows), unnamed)


def _read_corrections(given: StrPath | Iterable[Any], date_order: str | None, log: Log) -> _Table:
    """A folder has a table for each participant, which is named after them."""
    if not isinstance(given, str | os.PathLike):
        return _Table("corrections", {_EVERYONE: corrections.checked_corrections(given)})
    is_folder = os.path.isdir(given)
    paths = (
        [path for path in sorted(Path(given).glob("*.*")) if not is_clutter(path.name)] if is_folder else [Path(given)]
    )
    rows = defaultdict(list)
    for path in paths:
        table = TypedTable(path, corrections.COLUMNS, ("start",), date_order=date_order, warn=log.warn)
        if "mode" not in table and "place" not in table:
            raise InputError(f"{table.name} has no column named mode or place; rename or add one")
        for name, row in table.parse_rows(lambda row: (_participant(row), _correction(row))):
            rows[name or (path.stem if is_folder else _EVERYONE)].append(row)
    return _Table(os.fspath(given), dict(rows))


def _correction(row: TypedRow) -> DatedCorrection:
    """With no end, or one that is its start, the row means the whole episode at that moment."""
    start, end, dated = row.when("start"), row.when("end"), row.when("date")
    if start is None or start.time_s is None or (end and end.time_s is None):
        raise row.error("it lacks a time of day; write times like 2025-03-14 08:30")
    mode, place = corrections.mode_and_place(row)
    first = last = row.moment(start, dated and dated.day)
    if end and end._replace(day=end.day or start.day) != start:
        last = row.moment(end, first.date())
        last = last if last.tzinfo else last.replace(tzinfo=first.tzinfo)
        first = first if first.tzinfo else first.replace(tzinfo=last.tzinfo)
        longest = _LONGEST_OVERNIGHT if mode in ("", corrections.STAY) else _LONGEST_NIGHT_TRIP
        is_overnight = end.day is None and last < first and last + _DAY - first < longest
        last += _DAY * is_overnight
        if last < first:
            raise row.error("it ends before it starts; use the 24-hour clock, or give the end its date")
    return DatedCorrection(first, last, mode, place)


def _checked(option: str, given: Iterable[Period], *, may_be_open: bool) -> list[Period]:
    fault = InputError(f"{option} must be a file, or pairs of a datetime and a later one; got {given!r}")
    try:
        periods = [(start, end) for start, end in given]
    except (TypeError, ValueError):
        raise fault from None
    for period in periods:
        if not all(isinstance(edge, datetime) or (edge is None and may_be_open) for edge in period):
            raise fault
        if _is_backwards(*period):
            raise fault
    return periods


def _participant(row: TypedRow) -> str:
    name = row.text("participant")
    if "participant" in row.table and not name:
        raise row.error("it names no participant; write all for everyone")
    return _EVERYONE if name.casefold() in _WORDS_FOR_EVERYONE else name


def _period(row: TypedRow) -> Period:
    """An end that is only a date includes that day. A row with only a date is that day."""
    start, end, dated = row.when("start"), row.when("end"), row.when("date")
    if start is None and end is None:
        if dated is None:
            raise row.error("it has no start and no end")
        start = end = dated._replace(time_s=None, offset_s=None)
    first = start and row.moment(start, dated and dated.day)
    last = end and row.moment(end, (start and start.day) or (dated and dated.day))
    if end and last and (end.time_s is None or (end.day is None and _is_backwards(first, last))):
        last += _DAY
    if _is_backwards(first, last):
        raise row.error("it ends before it starts")
    return first, last


def _night(row: TypedRow) -> Period:
    """Times of day take their date from each other, from "date" as the morning, or from "night" as the evening."""
    bed, wake = row.when("bed"), row.when("wake")
    if bed is None or wake is None or bed.time_s is None or wake.time_s is None:
        raise row.error("it lacks the time of going to sleep or of waking")
    morning = row.when("date")
    if bed.day or not (wake.day or morning):
        evening = None if bed.day else row.when("night")
        start = row.moment(bed, evening and evening.day)
        start += _DAY * (bed.day is None and bed.time_s < _NOON_S)
        end = row.moment(wake, start.date())
        end += _DAY * (wake.day is None and _is_backwards(start, end))
    else:
        end = row.moment(wake, morning and morning.day)
        start = row.moment(bed, end.date())
        start -= _DAY * _is_backwards(start, end)
    if _is_backwards(start, end) or _is_backwards(end, start + _LONGEST_NIGHT):
        raise row.error("the night ends before it starts or lasts 18 hours or more; write times like 23:30")
    return start, end


def _is_backwards(start: datetime | None, end: datetime | None) -> bool:
    if start is None or end is None:
        return False
    if (start.tzinfo is None) != (end.tzinfo is None):
        return end.replace(tzinfo=None) <= start.replace(tzinfo=None)
    return end <= start
