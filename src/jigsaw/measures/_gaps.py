"""`impute_daily_totals` for stays and legs, whose work follows their number and not the minutes that they span."""

from collections.abc import Sequence
from datetime import date, tzinfo
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.units import DAY_S, MINUTE_S
from .._spans import Spans, Timed
from ._imputation import LEAST_MISSING_S, usual_rates
from ._wall_clock import zone_offsets

_MINUTE_EDGES_S = np.arange(0, DAY_S + 1, MINUTE_S)
_FIRST_ORDINAL = date(1970, 1, 1).toordinal()


class Day(Timed, Protocol):
    @property
    def date(self) -> date | None: ...


class GapImputer:
    """Fills in the time of `days` that is not `seen`, at the rate of the same minute on the other days."""

    def __init__(self, days: Sequence[Day], seen: Spans, zone: tzinfo) -> None:
        self._dates = [day.date for day in days if day.date]
        whole = Spans.of(day for day in days if day.date)
        since, offsets_s = zone_offsets(np.union1d(whole.start, whole.end), zone)
        changes = since[1:][np.diff(offsets_s) != 0]
        # Days, cut where the clocks change. Each part has the time at which its clock showed midnight.
        self._parts = whole.shared_with(Spans(np.append(-np.inf, changes), np.append(changes, np.inf)))
        self._day_rows = whole.at(self._parts.start)
        day_numbers = np.array([day.toordinal() - _FIRST_ORDINAL for day in self._dates])[self._day_rows]
        self._midnights = DAY_S * day_numbers - offsets_s[since.searchsorted(self._parts.start, "right") - 1]
        rows, start, end = self._times_of_day(self._parts.shared_with(seen))
        self._seen_s = _by_minute(start, end, np.ones(len(rows)))
        self._is_seen = self._by_day(rows, end - start) > 0
        self._gaps = _without_slivers(*self._times_of_day(self._parts.without(seen)))

    def totals(self, spans: Spans, amounts: Floats) -> dict[date, float]:
        """Each of `amounts` is spread evenly over its span, which was seen."""
        parts = self._parts.shared_with(spans)
        own = spans.at(parts.start)
        rates = amounts[own] / (spans.end - spans.start)[own]
        rows, start, end = self._times_of_day(parts)
        usual = usual_rates(_by_minute(start, end, rates), self._seen_s)
        totals = self._by_day(rows, rates * (end - start)) + self._in_gaps(np.nan_to_num(usual))
        known = self._is_seen & (self._in_gaps(1.0 * np.isnan(usual)) == 0)
        return {self._dates[row]: totals.item(row) for row in np.flatnonzero(known).tolist()}

    def _times_of_day(self, spans: Spans) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The day of each span, which lies within one part, and its ends in seconds on that day's clock."""
        part = self._parts.at(spans.start)
        start, end = (np.clip(times - self._midnights[part], 0, DAY_S) for times in (spans.start, spans.end))
        return self._day_rows[part], start, end

    def _by_day(self, rows: NDArray[np.intp], amounts: Floats) -> Floats:
        return np.asarray(np.bincount(rows, amounts, len(self._dates)), np.float64)

    def _in_gaps(self, rates: Floats) -> Floats:
        """What a rate for each minute of the day adds up to in each day's gaps."""
        rows, start, end = self._gaps
        so_far = np.append(0, np.cumsum(rates * MINUTE_S))
        return self._by_day(rows, np.interp(end, _MINUTE_EDGES_S, so_far) - np.interp(start, _MINUTE_EDGES_S, so_far))


def _by_minute(start: Floats, end: Floats, rates: Floats) -> Floats:
    """The total in each minute of the day. A rate sets in at its start, and is taken back at its end."""
    minutes, passed_s = np.divmod(np.append(start, end), MINUTE_S)
    changes = np.append(rates, -rates)
    steps, missed = (
        np.bincount(minutes.astype(np.intp), own, len(_MINUTE_EDGES_S)) for own in (changes, changes * passed_s)
    )
    return np.asarray(np.maximum(MINUTE_S * np.cumsum(steps) - missed, 0.0)[:-1])


def _without_slivers(rows: NDArray[np.intp], start: Floats, end: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
    """A gap that only touches a minute leaves it whole."""
    start = start + np.where(-start % MINUTE_S <= LEAST_MISSING_S, -start % MINUTE_S, 0)
    end = end - np.where(end % MINUTE_S <= LEAST_MISSING_S, end % MINUTE_S, 0)
    kept = end - start > LEAST_MISSING_S
    return rows[kept], start[kept], end[kept]
