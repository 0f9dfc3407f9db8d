"""Finds home and work, and when each changed, from where the nights and the working days were spent."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..._base.units import moment_at
from ...io import Clock
from ...location import Stay, Travel

HOME = "home"
WORK = "work"

# A place counts for a night or a working day if this long is spent there between these hours.
_NIGHT_HOURS = (0, 6)
_WORKING_HOURS = (8, 18)
_LEAST_S = 3 * 3600.0
_FEWEST_DAYS = 3
_HOME_SHARE = 0.5
_WORK_SHARE = 0.4
_SATURDAY = 5
# A change must explain more days than this, so a holiday is no move: there and back takes twice as many.
_CHANGE_DAYS = 14.5

_FirstStays = Mapping[date, Mapping[int, Stay]]  # by day, each place that counts, with its first stay in the hours


class Tenure(NamedTuple):
    """A place is `name` from `start` to `end`, either of which may be infinite."""

    place: int
    name: str
    start: float = -math.inf
    end: float = math.inf

    def overlaps(self, start: float, end: float) -> bool:
        return self.start < end and start < self.end


def guess_roles(travel: Travel, clock: Clock) -> list[Tenure]:
    """A home has most nights and also the most time, so that a night shift's place is not taken for it."""
    stays = [stay for stay in travel.stays if clock.to_datetime(stay.start) and clock.to_datetime(stay.end)]
    if not stays:
        return []
    zone = _local_zone(clock, max(travel.places, key=lambda place: place.total_s).lon)
    spanned = [_days_spanned(stay, zone) for stay in stays]
    slept = _tenures(HOME, _places_by_day(stays, spanned, zone, _NIGHT_HOURS), _HOME_SHARE)
    homes = [home for home in slept if _most_lived_in(stays, home) == home.place]

    def is_home(stay: Stay) -> bool:
        return any(home.place == stay.place and home.overlaps(stay.start, stay.end) for home in homes)

    weekdays = {
        day: {place: stay for place, stay in places.items() if not is_home(stay)}
        for day, places in _places_by_day(stays, spanned, zone, _WORKING_HOURS).items()
        if day.weekday() < _SATURDAY
    }
    return [*homes, *_tenures(WORK, weekdays, _WORK_SHARE)] if homes else []


def _local_zone(clock: Clock, lon: float) -> tzinfo:
    """With no zone stated, or only UTC, the sun's time tells night from day."""
    if clock.kind == "local":
        return UTC
    return timezone(timedelta(hours=round(lon / 15))) if clock.zone in (None, UTC) else clock.zone or UTC


def _days_spanned(stay: Stay, zone: tzinfo) -> range:
    return range(moment_at(stay.start, zone).toordinal(), moment_at(stay.end, zone).toordinal() + 1)


def _places_by_day(
    stays: Sequence[Stay], spanned: Sequence[range], zone: tzinfo, hours: tuple[int, int]
) -> _FirstStays:
    """It has the days on which any place counts."""

    @cache
    def window(day: int) -> list[float]:
        return [datetime.combine(date.fromordinal(day), time(hour), zone).timestamp() for hour in hours]

    seconds: dict[tuple[int, int], float] = defaultdict(float)
    firsts: dict[tuple[int, int], Stay] = {}
    for stay, days in zip(stays, spanned, strict=True):
        for day in days:
            start, end = window(day)
            if start < stay.end and stay.start < end:
                seconds[day, stay.place] += min(end, stay.end) - max(start, stay.start)
                firsts.setdefault((day, stay.place), stay)
    places: dict[date, dict[int, Stay]] = defaultdict(dict)
    for (day, place), total in seconds.items():
        if total >= _LEAST_S:
            places[date.fromordinal(day)][place] = firsts[day, place]
    return places


def _tenures(role: str, by_day: _FirstStays, share: float) -> Iterator[Tenure]:
    """Each lasts from the first stay that counts for it to that of the next, if it has `share` of its days."""
    days = [by_day[day] for day in sorted(by_day)]
    runs = [
        (place, [day.get(place) for _, day in run])
        for place, run in groupby(zip(_usual_places(days), days, strict=False), key=lambda pair: pair[0])
    ]
    changes = [next(filter(None, stays)).start for _, stays in runs[1:]]
    for (place, stays), (start, end) in zip(runs, pairwise([-math.inf, *changes, math.inf]), strict=False):
        if sum(map(bool, stays)) >= max(_FEWEST_DAYS, share * len(stays)):
            yield Tenure(place, role, start, end)


def _usual_places(days: Sequence[Mapping[int, Stay]]) -> list[int]:
    """A place for each day, by Viterbi: the sequence that explains the most days, less the cost of its changes."""
    counts = Counter(place for day in days for place in day)
    places = [place for place, count in counts.items() if count >= _FEWEST_DAYS]
    if not places:
        return []
    visits = np.zeros((len(days), len(places)))
    columns = {place: column for column, place in enumerate(places)}
    for row, day in enumerate(days):
        for place in day.keys() & columns.keys():
            visits[row, columns[place]] = 1
    scores = np.zeros((len(days) + 1, len(places)))
    for before, visited, after in zip(scores, visits, scores[1:], strict=False):
        np.add(np.maximum(before, before[before.argmax()] - _CHANGE_DAYS), visited, after)
    best = scores.argmax(axis=1).tolist()
    is_kept = scores > scores.max(axis=1, keepdims=True) - _CHANGE_DAYS
    path = [best[-1]]
    for row in range(len(days) - 1, 0, -1):
        path.append(path[-1] if is_kept[row, path[-1]] else best[row])
    return [places[index] for index in reversed(path)]


def _most_lived_in(stays: Sequence[Stay], during: Tenure) -> int:
    seconds: dict[int, float] = defaultdict(float)
    for stay in stays:
        seconds[stay.place] += max(min(stay.end, during.end) - max(stay.start, during.start), 0)
    return max(seconds, key=seconds.__getitem__)
