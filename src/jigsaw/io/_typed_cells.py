"""Names, durations, dates and times of day, as people type them and spreadsheets save them."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta, tzinfo
from typing import NamedTuple

from .._base.units import DAY_S
from ._clock import EPOCH, SPREADSHEET_1970, SPREADSHEET_DAYS, fixed_zone
from ._log import listing
from ._table.base import number, stamp

_EPOCH_S = (9e8, 4.1e9)
SECONDS_IN = {
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+) ?")
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
# 7, 0730, 7.30, 7h30, 7 pm and 7.30 Uhr, at the end of a cell.
_LOOSE_TIME = re.compile(r"(?:^|(?<= ))(\d{1,2}?)(?:[.,:h]?([0-5]\d))? ?(?:h|hrs|uhr)? ?([ap]\.?m\.?)?$", re.IGNORECASE)
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b( of\b)?| at(?= )", re.IGNORECASE)


class When(NamedTuple):
    """A date, a time of day, or both."""

    day: date | None
    time_s: float | None  # since midnight; 24:00 is 86,400
    offset_s: int | None = None  # east of UTC, if the cell states it

    def moment(self, zone: tzinfo | None, day: date | None = None) -> datetime:
        """In its own offset, or else in `zone`. `day` serves if it has none, and a date alone is its first moment."""
        day = self.day or day
        if day is None:
            raise ValueError("a time of day needs a date")
        wall = datetime(day.year, day.month, day.day) + timedelta(seconds=self.time_s or 0)
        return wall.replace(tzinfo=zone if self.offset_s is None else fixed_zone(self.offset_s))


def respellings(names: Iterable[str], what: str, warn: Callable[[str], None]) -> dict[str, str]:
    """The commonest spelling, for each name that differs from it only in letter case, spaces or a full stop."""
    commonest: dict[str, str] = {}
    changes = {}
    for name, _ in Counter(names).most_common():
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if name != (usual := commonest.setdefault(plain, name)):
            changes[name] = usual
    if changes:
        readings = listing([f"{name!r} as {usual!r}" for name, usual in changes.items()])
        warn(f"A {what} is spelled in several ways; reading {readings}")
    return changes


def duration_s(cell: str, unit_s: float = 1.0) -> float:
    """Of 90, 1:30, 0:01:30 or 1 min 30 s, or else NaN. A bare number counts `unit_s`, and 1:30 is hours if that is."""
    if not math.isnan(value := number(cell)):
        return value * unit_s
    if re.fullmatch(r"\d+(:[0-5]?\d){1,2}([.,]\d+)?", cell):
        parts = cell.split(":")
        first_s = 3600 if len(parts) == 3 or unit_s == 3600 else 60
        return float(sum(number(part) * first_s / 60**place for place, part in enumerate(parts)))
    amounts = _AMOUNT.findall(cell.lower())
    if _AMOUNT.sub("", cell.lower()) or not amounts:
        return math.nan
    return sum(number(amount) * SECONDS_IN.get(unit, math.nan) for amount, unit in amounts)


def when(cell: str, order: str) -> When | None:
    """The cell's date and time, where `order` is that of dates such as 03/04/2025."""
    if counted := _counted(cell):
        return counted
    for text in _spellings(cell):
        if found := stamp(text, order):
            wall_s = found.seconds + (found.offset or 0)
            if not found.has_date:
                return When(None, wall_s, found.offset) if wall_s <= DAY_S and not found.no_hours else None
            return _split(wall_s, found.offset, has_time=found.has_time)
    return None


def fitting_orders(cells: Iterable[str]) -> tuple[list[str], str]:
    """The orders of day and month that read the most cells, and a cell on which they differ, if there is one."""
    readings = {cell: (when(cell, "dmy"), when(cell, "mdy")) for cell in cells}
    day_first, month_first = (sum(pair[side] is not None for pair in readings.values()) for side in (0, 1))
    if day_first != month_first:
        return ["dmy" if day_first > month_first else "mdy"], ""
    # No country writes the month first with dots.
    differing = [cell for cell, (one, other) in readings.items() if one != other and not re.search(r"\d\.\d+\.", cell)]
    return (["dmy", "mdy"], differing[0]) if differing else (["dmy"], "")


def _counted(cell: str) -> When | None:
    """A spreadsheet's count of days, or seconds or milliseconds since 1970."""
    value = number(cell)
    if SPREADSHEET_DAYS[0] < value < SPREADSHEET_DAYS[1]:
        return _split(round((value - SPREADSHEET_1970) * DAY_S), None, has_time=not value.is_integer())
    if re.fullmatch(r"0[.,]\d{3,}", cell):
        return When(None, round(value * DAY_S))
    for seconds in (value, value / 1000):
        if _EPOCH_S[0] < seconds < _EPOCH_S[1]:
            return _split(seconds, 0, has_time=True)
    return None


def _split(wall_s: float, offset_s: int | None, *, has_time: bool) -> When:
    days, time_s = divmod(wall_s, DAY_S)
    return When((EPOCH + timedelta(days=days)).date(), time_s if has_time else None, offset_s)


def _spellings(cell: str) -> list[str]:
    """The cell, and then the cell with a loosely written time as hours:minutes."""
    text = _ORDINAL.sub("", " ".join(cell.split()))
    text = re.sub("|".join(_NAMED_TIMES), lambda name: _NAMED_TIMES[name[0].lower()], text, flags=re.IGNORECASE)
    return [text, _LOOSE_TIME.sub(lambda time: f"{time[1]}:{time[2] or '00'} {time[3] or ''}".strip(), text)]
