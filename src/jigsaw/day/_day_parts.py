"""Named parts of the day, such as its hours or its morning."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple

from ..errors import InputError
from ._calendar import Day

DayPartsOption = str | Mapping[str, Sequence[float]]

_HOURS = r"(\d\d?)(?::([0-5]\d))?"
_PART = re.compile(rf"\s*([^=]*?)\s*=\s*{_HOURS}\s*-\s*{_HOURS}\s*")


class DayPart(NamedTuple):
    """In hours on the wall clock. One that ends before it starts runs on into the next day."""

    name: str
    start_h: float
    end_h: float


def checked_day_parts(given: DayPartsOption | None) -> tuple[DayPart, ...]:
    if given is None:
        return ()
    if isinstance(given, str) and given == "hourly":
        return tuple(DayPart(f"{hour:02}:00", float(hour), hour + 1.0) for hour in range(24))
    fault = InputError(
        "the parts of the day (--day-parts, day_parts) must be hourly, or different names with hours from 0 to 24, "
        f"like school=8:30-15,night=22-6; got {given!r}"
    )
    try:
        if isinstance(given, str):
            parts = [_parsed(text) for text in given.split(",")]
        else:
            parts = [DayPart(str(name), float(start), float(end)) for name, (start, end) in given.items()]
    except (AttributeError, TypeError, ValueError):
        raise fault from None
    is_sound = all(name and 0 <= start < 24 and 0 <= end <= 24 and start != end for name, start, end in parts)
    if not is_sound or len({part.name for part in parts}) < len(parts):
        raise fault
    return tuple(parts)


def _parsed(text: str) -> DayPart:
    if not (found := _PART.fullmatch(text)):
        raise ValueError(text)
    return DayPart(found[1], int(found[2]) + int(found[3] or 0) / 60, int(found[4]) + int(found[5] or 0) / 60)


def windows_of(day: Day, parts: Sequence[DayPart]) -> Iterator[tuple[str, Day]]:
    """Each part's name, and the day cut down to it. An hour that the clocks skip is left out."""

    def seconds(hours: float) -> float:
        if day.date is None:
            return day.start + 3600 * hours
        return (datetime.combine(day.date, time(), day.clock.zone or UTC) + timedelta(hours=hours)).timestamp()

    for name, start_h, end_h in parts:
        start, end = seconds(start_h), seconds(end_h + 24 * (end_h < start_h))
        if end > start:
            yield name, day._replace(start=start, end=end)
