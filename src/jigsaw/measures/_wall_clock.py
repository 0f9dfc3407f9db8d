"""Lays a recording out as a row for each date and a column for each time of day, so that days can be compared."""

from datetime import UTC, date, timedelta, tzinfo
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, ratio
from .._base.units import DAY_S, ZONE_STEP_S, moment_at
from ..errors import InputError

_FIRST_DATE = date(1970, 1, 1)


def checked_zone(tz: object) -> tzinfo:
    if not isinstance(tz, tzinfo | None):
        raise InputError(f"tz must be a time zone, such as zoneinfo.ZoneInfo('Europe/Paris'), got {tz!r}")
    return tz or UTC


def zone_offsets(times: Floats, zone: tzinfo) -> tuple[Floats, Floats]:
    """Moments, and the offset from UTC in seconds that holds from each, over the days of the rising `times`."""

    @cache
    def offset_s(moment: float) -> float:
        return (moment_at(moment, zone).utcoffset() or timedelta()).total_seconds()

    # Only a traveller's zone, which lists its changes, can change and change back within a day.
    stated = {moment // DAY_S * DAY_S for moment, _ in getattr(zone, "changes", ())}
    days = np.floor(times / DAY_S)
    since = []
    try:
        for midnight in (DAY_S * days[np.diff(days, prepend=-np.inf) != 0]).tolist():
            is_steady = midnight not in stated and offset_s(midnight) == offset_s(midnight + DAY_S)
            since += [midnight] if is_steady else [midnight + passed_s for passed_s in range(0, DAY_S, ZONE_STEP_S)]
        return np.array(since), np.array([offset_s(moment) for moment in since])
    except (ValueError, OverflowError):
        raise InputError("the times must be in seconds since 1970, and these are too large for that") from None


def wall_seconds(times: Floats, zone: tzinfo) -> Floats:
    """What the clock on the wall shows, as seconds since 1970, at each of the rising `times`."""
    since, offsets_s = zone_offsets(times, zone)
    return np.asarray(times + np.repeat(offsets_s, np.diff(times.searchsorted(since), append=len(times))))


class DayGrid:
    """The cell of each of the rising `times`. An hour that the clock repeats shares its cells.

    Only dates that hold a time have a row.
    """

    def __init__(self, times: Floats, zone: tzinfo, slot_s: int) -> None:
        self.slots = DAY_S // slot_s
        cells = np.floor(wall_seconds(times, zone) / slot_s).astype(np.int64)
        numbers = cells // self.slots
        firsts = np.flatnonzero(np.diff(numbers, prepend=numbers[:1] - 1))
        numbers = numbers[firsts]
        self.day_numbers: NDArray[np.int64] = np.unique(numbers)
        self.dates = [_FIRST_DATE + timedelta(days=number) for number in self.day_numbers.tolist()]
        shifts = (self.day_numbers.searchsorted(numbers) - numbers) * self.slots
        self._cells = cells + np.repeat(shifts, np.diff(firsts, append=len(cells)))

    def sums(self, amounts: ArrayLike) -> Floats:
        size = len(self.dates) * self.slots
        return np.bincount(self._cells, amounts, size).astype(np.float64, copy=False).reshape(-1, self.slots)

    def means(self, values: NDArray[np.float64] | NDArray[np.bool_], weights: Floats) -> Floats:
        """NaN where a cell has no weight."""
        return ratio(self.sums(values * weights), self.sums(weights))


def mean_of_known(values: Floats, axis: int) -> Floats:
    """As `np.nanmean`, without its warning."""
    return ratio(np.nansum(values, axis), np.sum(~np.isnan(values), axis, np.float64))
