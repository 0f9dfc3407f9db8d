"""How alike a person's days are: in activity, in sleep and in where they go."""

from datetime import date, tzinfo

import numpy as np

from .._base.arrays import Floats, ratio
from .._spans import Spans
from ..errors import InputError
from ..location import Stay, Travel, Trip
from ..motion import Epochs
from ..timeline import Timeline
from ._intensity import checked_epochs
from ._runs import rows_labelled, runs_of
from ._wall_clock import DayGrid, checked_zone, mean_of_known

_LEAST_HOURS = 72  # with fewer days, stability is high by construction
_LEAST_WORN_S = 1800  # of an hour
_SLEEP_STEP_S = 30
_LEAST_PAIRED_S = 16 * 3600  # of a pair of days: with less, the nights may be missing
_PLACE_STEP_S = 300
_LEAST_SHARED_S = 6 * 3600


def interdaily_stability(epochs: Epochs, tz: tzinfo | None = None) -> float | None:
    """The share of the variance of hourly ENMO that the average day explains (van Someren et al. 1996).

    Parameters
    ----------
    epochs : Epochs
        From `jigsaw.motion.measure_epochs`, in seconds since 1970. Hours that are under half worn are left out.
    tz : datetime.tzinfo, optional
        The zone of the days; UTC by default.

    Returns
    -------
    float or None
        From 0 to 1, where every day is alike. It is None with under 72 hours, or if no day has some hour of the day.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> jigsaw.measures.interdaily_stability(jigsaw.motion.measure_epochs(xyz, t)) is None
    True
    """
    hourly = _hourly_enmo(epochs, tz)
    if hourly is None:
        return None
    usual = np.where(np.isnan(hourly), np.nan, mean_of_known(hourly, axis=0))
    return float(np.nanvar(usual) / np.nanvar(hourly))


def intradaily_variability(epochs: Epochs, tz: tzinfo | None = None) -> float | None:
    """The mean square of ENMO's change from hour to hour, over its variance (van Someren et al. 1996).

    Parameters
    ----------
    epochs, tz
        As for `interdaily_stability`.

    Returns
    -------
    float or None
        Near 0 for a smooth rhythm, and about 2 for noise. It is None where `interdaily_stability` is.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> jigsaw.measures.intradaily_variability(jigsaw.motion.measure_epochs(xyz, t)) is None
    True
    """
    hourly = _hourly_enmo(epochs, tz)
    if hourly is None:
        return None
    changes = np.diff(hourly.ravel())
    return None if np.isnan(changes).all() else float(np.nanmean(changes**2) / np.nanvar(hourly))


def _hourly_enmo(epochs: Epochs, tz: tzinfo | None) -> Floats | None:
    """A row for each day, with an empty one wherever dates are skipped."""
    grid = DayGrid(checked_epochs(epochs).start, checked_zone(tz), 3600)
    worn_s = epochs.recorded_s * epochs.worn
    hourly = np.where(grid.sums(worn_s) >= _LEAST_WORN_S, grid.means(epochs.enmo_mg, worn_s), np.nan)
    known = ~np.isnan(hourly)
    if known.sum() < _LEAST_HOURS or not known.any(axis=0).all() or not np.nanvar(hourly):
        return None
    return np.insert(hourly, np.flatnonzero(np.diff(grid.day_numbers) > 1) + 1, np.nan, axis=0)


def sleep_regularity(sleep: Timeline, tz: tzinfo | None = None) -> dict[date, float]:
    """The sleep regularity index (Phillips et al. 2017) of each day and the next, as part 3 of GGIR gives it.

    It is 200 times the share of times of day, every 30 s, at which the person was in the same state on both days,
    less 100. Their mean is the person's index.

    Parameters
    ----------
    sleep : Timeline
        From `jigsaw.motion.find_sleep`, in seconds since 1970.
    tz : datetime.tzinfo, optional
        The zone of the days; UTC by default.

    Returns
    -------
    dict
        From -100 to 100, by the earlier date. A pair is left out unless 16 hours were scored on both days alike.

    Examples
    --------
    Eight hours of sleep from midnight, and then from 03:00:

    >>> edges = 1748822400 + 3600 * np.array([0, 8, 27, 35, 48])
    >>> sleep = jigsaw.Timeline(edges[:-1], edges[1:], [1, 0, 1, 0], np.ones(4), ["awake", "asleep"])
    >>> list(jigsaw.measures.sleep_regularity(sleep).values())
    [50.0]
    """
    asleep = rows_labelled(sleep, ["asleep"])
    times = _ticks(Spans.labelled(sleep), _SLEEP_STEP_S)
    grid = DayGrid(times, checked_zone(tz), _SLEEP_STEP_S)
    state = grid.means(asleep.at(times) >= 0, np.ones(len(times)))
    paired = np.count_nonzero(~np.isnan(state[:-1] + state[1:]), axis=1)
    index = 200 * ratio(np.count_nonzero(state[:-1] == state[1:], axis=1), paired) - 100
    is_known = (np.diff(grid.day_numbers) == 1) & (paired * _SLEEP_STEP_S >= _LEAST_PAIRED_S)
    return {grid.dates[row]: float(index[row]) for row in np.flatnonzero(is_known)}


def routine_index(travel: Travel, tz: tzinfo | None = None) -> dict[date, float]:
    """How much of each day the person was where they were at the same time on their other days.

    It is the routine index of Canzian and Musolesi (2015) as Forest gives it, but on places instead of positions, and
    over all other days. Being on a trip counts as one more place.

    Parameters
    ----------
    travel : Travel
        From `jigsaw.location.LocationPipeline`, in seconds since 1970.
    tz : datetime.tzinfo, optional
        The zone of the days; UTC by default.

    Returns
    -------
    dict
        From 0 to 1 for each date that has 6 hours of the day in common with the others.

    Examples
    --------
    >>> midnight = 1748822400
    >>> at_home = jigsaw.location.Stay(midnight, midnight + 2 * 86_400, 48.0, 2.5, place=1)
    >>> list(jigsaw.measures.routine_index(jigsaw.location.Travel(stays=(at_home,))).values())
    [1.0, 1.0]
    """
    if not isinstance(travel, Travel):
        raise InputError(f"travel must be a Travel, got {type(travel).__name__}")
    parts: list[Stay | Trip] = [*travel.stays, *travel.trips]
    numbers = [stay.place for stay in travel.stays] + [-1] * len(travel.trips)
    columns = np.array([[part.start for part in parts], [part.end for part in parts], numbers], np.float64)
    start, end, places = columns[:, np.lexsort(columns[::-1])]
    times = _ticks(Spans(start, end), _PLACE_STEP_S)
    grid = DayGrid(times, checked_zone(tz), _PLACE_STEP_S)
    place = grid.means(np.repeat(places, np.diff(times.searchsorted(start), append=len(times))), np.ones(len(times)))
    known = ~np.isnan(place)
    kinds = np.unique(place[place != np.roll(place, 1)])
    keys = kinds.searchsorted(place) * grid.slots + np.arange(grid.slots)  # one for each place in each slot
    same = known * (np.bincount(keys.ravel())[keys] - 1.0)
    others = known * (known.sum(axis=0) - 1.0)
    index = ratio(same.sum(axis=1), others.sum(axis=1))
    is_known = np.sum(others > 0, axis=1) * _PLACE_STEP_S >= _LEAST_SHARED_S
    return {grid.dates[row]: float(index[row]) for row in np.flatnonzero(is_known)}


def _ticks(rows: Spans, step_s: float) -> Floats:
    """The middle of each step of the clock, where that lies in a row."""
    runs = runs_of(rows)
    first, stop = (np.ceil(edge / step_s - 0.5).astype(np.int64) for edge in (runs.start, runs.end))
    counts = stop - first
    return np.asarray((np.arange(counts.sum()) + np.repeat(stop - np.cumsum(counts), counts) + 0.5) * step_s)
