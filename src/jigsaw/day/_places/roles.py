"""Finds home and work, and when each changed, from where the nights and the working days were spent."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..._base.moments import moment_at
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
    slept = _tenures(HOME, _places_by_day(stays, zone, _NIGHT_HOURS), _HOME_SHARE)
    homes = [home for home in slept if _most_lived_in(stays, home) == home.place]

    def is_home(stay: Stay) -> bool:
        return any(home.place == stay.place and home.overlaps(stay.start, stay.end) for home in homes)

    weekdays = {
        day: {place: stay for place, stay in places.items() if not is_home(stay)}
        for day, places in _places_by_day(stays, zone, _WORKING_HOURS).items()
        if day.weekday() < _SATURDAY
    }
    return [*homes, *_tenures(WORK, weekdays, _WORK_SHARE)] if homes else []


def _local_zone(clock: Clock, lon: float) -> tzinfo:
    """With no zone stated, or only UTC, the sun's time tells night from day."""
    if clock.kind == "local":
        return UTC
    return timezone(timedelta(hours=round(lon / 15))) if clock.zone in (None, UTC) else clock.zone or UTC


def _places_by_day(stays: Sequence[Stay], zone: tzinfo, hours: tuple[int, int]) -> _FirstStays:
    """It has the days on which any place counts."""
    seconds: dict[tuple[date, int], float] = defaultdict(float)
    firsts: dict[tuple[date, int], Stay] = {}
    for stay in stays:
        first, last = (moment_at(t, zone).toordinal() for t in (stay.start, stay.end))
        for day in map(date.fromordinal, range(first, last + 1)):
            start, end = (datetime.combine(day, time(hour), zone).timestamp() for hour in hours)
            if (shared_s := min(end, stay.end) - max(start, stay.start)) > 0:
                seconds[day, stay.place] += shared_s
                firsts.setdefault((day, stay.place), stay)
    places: dict[date, dict[int, Stay]] = defaultdict(dict)
    for (day, place), total in seconds.items():
        if total >= _LEAST_S:
            places[day][place] = firsts[day, place]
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
    scores = np.zeros(len(places))
    before = np.empty((len(days), len(places)), np.intp)
    for row, day in enumerate(days):
        changed = scores.max() - _CHANGE_DAYS
        before[row] = np.where(scores > changed, np.arange(len(places)), scores.argmax())
        scores = np.maximum(scores, changed) + np.array([place in day for place in places])
    path = [int(scores.argmax())]
    for choices in before[:0:-1]:
        path.append(int(choices[path[-1]]))
    return [places[index] for index in reversed(path)]


def _most_lived_in(stays: Sequence[Stay], during: Tenure) -> int:
    seconds: dict[int, float] = defaultdict(float)
    for stay in stays:
        seconds[stay.place] += max(min(stay.end, during.end) - max(stay.start, during.start), 0)
    return max(seconds, key=seconds.__getitem__)
