"""Daily totals with the missing time filled in from the same time of day on the other days, as GGIR fills non-wear."""

from datetime import date, datetime, time, timedelta, tzinfo

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, ratio, real_array
from .._base.units import DAY_S
from ..errors import InputError
from ._wall_clock import DayGrid, checked_zone

_SLOT_S = 60
_SLOTS_AN_HOUR = 3600 // _SLOT_S
LEAST_MISSING_S = 0.5  # of a minute; less is rounding


def impute_daily_totals(
    start: ArrayLike, seen_s: ArrayLike, amounts: ArrayLike, tz: tzinfo | None = None
) -> dict[date, float]:
    """Total an amount over each day, with the time that was not seen filled in from the person's other days.

    Each missing second gets the mean of what was seen in the same minute of the day, or else in the same hour.

    Parameters
    ----------
    start : array of shape (n,)
        When each epoch starts, in seconds since 1970, in order. An epoch lies within one minute.
    seen_s : array of shape (n,)
        The seconds of each epoch that count as seen: 0 for non-wear.
    amounts : array of shape (n,)
        What each epoch adds to the total, such as steps or metres. It is ignored where `seen_s` is 0.
    tz : datetime.tzinfo, optional
        The zone of the days; UTC by default.

    Returns
    -------
    dict
        The total of each date. A date is left out if none of it was seen, or it lacks an hour that no day has.

    Examples
    --------
    A step a minute for two days, with half of the second day missing:

    >>> start = 1748822400 + 60 * np.arange(2160)
    >>> list(jigsaw.measures.impute_daily_totals(start, np.full(2160, 60), np.ones(2160)).values())
    [1440.0, 1440.0]
    """
    given = {"start": start, "seen_s": seen_s, "amounts": amounts}
    times, seconds, values = arrays = [real_array(name, array).astype(np.float64) for name, array in given.items()]
    if any(array.ndim != 1 or array.shape != times.shape for array in arrays):
        raise InputError("start, seen_s and amounts must be lists of one length")
    if not (np.isfinite(times).all() and (np.diff(times) >= 0).all() and (seconds >= 0).all()):
        raise InputError("start must be times in seconds, in order, and seen_s must not be negative")
    return Imputer(times, seconds, checked_zone(tz)).totals(values)


class Imputer:
    """Fills in any number of amounts that were seen at the same times."""

    def __init__(self, start: Floats, seen_s: Floats, zone: tzinfo) -> None:
        self._grid = DayGrid(start, zone, _SLOT_S)
        self._is_seen = seen_s > 0
        self._seen_s = self._grid.sums(seen_s)
        lengths_s = np.reshape([_slot_lengths_s(day, zone) for day in self._grid.dates], self._seen_s.shape)
        self._missing_s = np.where(lengths_s - self._seen_s > LEAST_MISSING_S, lengths_s - self._seen_s, 0)

    def totals(self, amounts: Floats) -> dict[date, float]:
        seen = self._grid.sums(np.where(self._is_seen, amounts, 0))
        per_second = usual_rates(seen.sum(axis=0), self._seen_s.sum(axis=0))
        totals = (seen + np.where(self._missing_s > 0, self._missing_s * per_second, 0)).sum(axis=1)
        known = ~np.isnan(totals) & self._seen_s.any(axis=1)
        return {day: float(totals[row]) for row, day in enumerate(self._grid.dates) if known[row]}


def usual_rates(amounts: Floats, seen_s: Floats) -> Floats:
    """The amount a second in each minute of the day, or else in its hour. It is NaN where neither was ever seen."""
    by_hour = ratio(*(values.reshape(-1, _SLOTS_AN_HOUR).sum(axis=1) for values in (amounts, seen_s)))
    return np.where(seen_s > 0, ratio(amounts, seen_s), np.repeat(by_hour, _SLOTS_AN_HOUR))


def _slot_lengths_s(day: date, zone: tzinfo) -> Floats:
    """A minute of the day lasts twice as long, or does not occur, when the clocks change."""
    start, end = (datetime.combine(midnight, time(), zone).timestamp() for midnight in (day, day + timedelta(days=1)))
    if end - start == DAY_S:
        return np.full(DAY_S // _SLOT_S, float(_SLOT_S))
    minutes = np.arange(start, end, _SLOT_S)
    return np.asarray(DayGrid(minutes, zone, _SLOT_S).sums(np.full(len(minutes), _SLOT_S)).sum(axis=0))
