"""Cuts a recording into days at local midnight."""

from bisect import bisect_left
from datetime import UTC, date, datetime, time, tzinfo
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from .._base.units import DAY_S, INSTANT_S, moment_at
from .._spans import Spans
from ..io import Clock

# A longer break is left out of the calendar, so that one stray file cannot add years of empty days.
LONGEST_BREAK_DAYS = 31


class Day(NamedTuple):
    """`name` is the ISO date, or "day 1" and so on where `date` is None: 24 hours each from the first record."""

    name: str
    date: date | None
    start: float
    end: float
    clock: Clock

    def time(self, seconds: float, *, exact: bool = False) -> str:
        """The time of day as 08:10, or 08:10:25 if `exact`. With no date it is the time since the day began."""
        whole = round(seconds)
        moment = self.clock.to_datetime(whole)
        if self.date and moment and (whole < self.end or moment.date() == self.date):
            return _time_text(60 * moment.hour + moment.minute, moment.second if exact else None)
        minutes, rest = divmod(round(DAY_S if self.date else seconds - self.start), 60)
        return _time_text(minutes, rest if exact else None)


@lru_cache(maxsize=2048)
def _time_text(minutes: int, seconds: int | None) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}" + ("" if seconds is None else f":{seconds:02}")


def calendar(recorded: Spans, clock: Clock) -> list[Day]:
    """The days that hold a record, and the empty ones between them. A date that the zone skipped is no day."""
    if not len(recorded):
        return []
    first, last = float(recorded.start[0]), float(recorded.end[-1])
    dated = bool(clock.to_datetime(first) and clock.to_datetime(last))

    @cache
    def begins(number: int) -> float:
        return _midnight(date.fromordinal(number), clock.zone or UTC) if dated else first + number * DAY_S

    def number(seconds: float) -> int:
        moment = clock.to_datetime(seconds)
        if not (dated and moment):
            return int((seconds - first) // DAY_S)
        found = moment.toordinal()
        while begins(found) > seconds + INSTANT_S:  # this date will begin once more, beyond the date line
            found -= 1
        return found

    def day(number: int) -> Day:
        dating = date.fromordinal(number) if dated else None
        name = dating.isoformat() if dating else f"day {number + 1}"
        return Day(name, dating, begins(number), begins(number + 1), clock)

    runs = recorded.joined(bridge_s=3600)
    numbers: set[int] = set()
    for start, end in zip(runs.start.tolist(), runs.end.tolist(), strict=True):
        numbers.update(range(number(start), number(max(start, end - INSTANT_S)) + 1))
    for before, after in pairwise(sorted(numbers)):
        if after - before - 1 <= LONGEST_BREAK_DAYS:
            numbers.update(range(before, after))
    return [day(n) for n in sorted(numbers) if begins(n) < begins(n + 1)]


def _midnight(day: date, zone: tzinfo) -> float:
    """The last moment at which the date turns to `day` or beyond. A new offset can repeat or skip midnight."""

    def has_begun(seconds: int) -> bool:
        return moment_at(seconds, zone).date() >= day

    first, second = (round(datetime.combine(day, time(fold=fold), zone).timestamp()) for fold in (0, 1))
    if first <= second:
        return float(first if has_begun(second - 1) else second)
    return float(second + bisect_left(range(second, first), True, key=has_begun))
