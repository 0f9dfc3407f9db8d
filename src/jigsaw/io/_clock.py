"""What a stream's seconds count from, and local times turned into UTC."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Literal, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.units import ZONE_STEP_S
from ..errors import InputError

# Dates outside 1980 to 2200 come from a clock that was never set.
EARLIEST_S, LATEST_S = 315_532_800.0, 7_258_118_400.0
EPOCH = datetime(1970, 1, 1)
SPREADSHEET_DAYS = (30_000, 80_000)  # plausible dates, which a spreadsheet counts from the end of 1899
SPREADSHEET_1970 = 25_569.0
DOTNET_TICKS_1970 = 621_355_968e9
# Between them, these end daylight saving at nearly every local time at which any zone does.
_ZONES_WITH_SUMMER_TIME = (
    *("Europe/London", "Europe/Paris", "Europe/Athens", "Asia/Jerusalem", "Africa/Cairo"),
    *("America/New_York", "America/Havana", "America/Santiago", "America/Sao_Paulo", "Australia/Sydney"),
)


@dataclass(frozen=True)
class Clock:
    """What a stream's times mean.

    Attributes
    ----------
    kind : {"utc", "local", "elapsed"}
        "utc" is seconds since 1970. "local" is seconds since 1970 on a wall clock whose zone is unknown. "elapsed" is
        seconds from an unknown moment.
    zone : datetime.tzinfo or None
        The time zone in which a "utc" stream was recorded, if it is known.

    Examples
    --------
    >>> jigsaw.io.Clock("utc").to_text(1741942800)
    '2025-03-14T09:00:00.000+00:00'
    """

    kind: Literal["utc", "local", "elapsed"]
    zone: tzinfo | None = None

    def to_datetime(self, seconds: float) -> datetime | None:
        """Convert `seconds` on this clock to a datetime: aware for "utc", naive for "local", None for "elapsed"."""
        if self.kind == "elapsed" or not 0 <= seconds <= LATEST_S:
            return None
        moment = datetime.fromtimestamp(round(seconds * 1000) / 1000, (self.kind == "utc" and self.zone) or UTC)
        return moment if self.kind == "utc" else moment.replace(tzinfo=None)

    def to_text(self, seconds: float) -> str | None:
        """Convert `seconds` on this clock to ISO 8601 text, to the millisecond. Return None for "elapsed"."""
        moment = self.to_datetime(seconds)
        return moment.isoformat(timespec="milliseconds") if moment else None


def fixed_zone(offset_s: float) -> tzinfo:
    return timezone(timedelta(seconds=offset_s))


def find_zone(name: str) -> tzinfo:
    """An IANA zone such as Europe/Paris, or an offset such as +01:00 or GMT -5."""
    if name.strip().upper() in ("UTC", "GMT", "Z"):
        return UTC
    if found := re.fullmatch(r"(?:UTC|GMT)? *([+-]) *(1[0-4]|0?\d)(?::?([0-5]\d))?", name.strip(), re.IGNORECASE):
        return fixed_zone(int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60))
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

    try:
        return ZoneInfo(name.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise InputError(f"{name!r} is not a time zone; give one like Europe/Paris, UTC or +01:00") from error


class Hour(NamedTuple):
    """The first pass through the time that repeats when daylight saving ends."""

    end: float
    seconds: float


def repeated_hour(seconds: float, zone: tzinfo | None) -> Hour | None:
    """The one that holds a moment in UTC. With no `zone`, the times are of a wall clock, in any zone that has one."""
    if not EARLIEST_S <= seconds <= LATEST_S:
        return None

    def repeats(at: float, rules: tzinfo) -> float:
        moment = datetime.fromtimestamp(at, rules) if zone else (EPOCH + timedelta(seconds=at)).replace(tzinfo=rules)
        return round(moment.replace(fold=1).timestamp() - moment.timestamp())

    for rules in [zone] if zone else map(find_zone, _ZONES_WITH_SUMMER_TIME):
        if (length := repeats(seconds, rules)) > 0:
            end = seconds // ZONE_STEP_S * ZONE_STEP_S
            while repeats(end, rules) > 0:
                end += ZONE_STEP_S
            return Hour(end, length)
    return None


class Localizer:
    """Turns one stream's wall-clock seconds in `zone` into UTC, a chunk at a time.

    The hour that repeats when daylight saving ends is told by the step back into it. A `steady` clock, as in a
    wearable, keeps the offset that it started with.
    """

    def __init__(self, zone: tzinfo, *, steady: bool = False) -> None:
        self._zone = zone
        self._steady = steady
        self._previous = -np.inf
        self._repeat_began = -np.inf

    def __call__(self, local: Floats) -> Floats:
        usable = (local >= EARLIEST_S) & (local <= LATEST_S)
        if not usable.any():
            return local
        wall = local[usable]
        if self._steady and not isinstance(self._zone, timezone):
            self._zone = fixed_zone(self._offset(wall[0], 0))
        quarters = np.floor(wall / ZONE_STEP_S)
        starts = np.flatnonzero(np.diff(quarters, prepend=-1))
        offsets = np.empty(len(wall))
        for start, stop in zip(starts, [*starts[1:], len(wall)], strict=True):
            offsets[start:stop] = self._offset_in_order(wall[start])
            self._previous = wall[stop - 1]
        utc = local.copy()
        utc[usable] -= offsets
        return utc

    def _offset_in_order(self, wall: float) -> float:
        first, second = self._offset(wall, 0), self._offset(wall, 1)
        if first <= second:
            return first
        if wall < self._previous - 60:
            self._repeat_began = wall
        return second if abs(wall - self._repeat_began) <= first - second else first

    def _offset(self, wall: float, fold: int) -> float:
        offset = self._zone.utcoffset((EPOCH + timedelta(seconds=int(wall))).replace(fold=fold))
        return offset.total_seconds() if offset else 0.0


class Unwrapper:
    """Keeps a time of day rising past midnight, or minutes and seconds past the hour."""

    def __init__(self, period_s: float) -> None:
        self._period = period_s
        self._last: float | None = None

    def __call__(self, t: Floats) -> Floats:
        known = np.isfinite(t)
        if not known.any():
            return t
        values = t[known]
        steps = np.diff(values, prepend=values[0] if self._last is None else self._last % self._period)
        turns = np.cumsum((steps < -0.5 * self._period).astype(int) - (steps > 0.99 * self._period))
        t = t.copy()
        t[known] = values = values + self._period * (turns + (self._last or 0.0) // self._period)
        self._last = float(values[-1])
        return t
