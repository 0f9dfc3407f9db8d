"""Finds home and work, and when each changed, from where the nights and the working days were spent."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..._base.units import DAY_S
from ..._spans import Spans
from ...io import Clock
from ...io.internal import LATEST_S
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

_FirstStays = Sequence[Mapping[int, Stay]]  # by day, each place that counts, with its first stay in the hours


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
    stays = [stay for stay in travel.stays if stay.start >= 0 and stay.end <= LATEST_S]
    if not stays or clock.kind == "elapsed":
        return []
    zone = _local_zone(clock, max(travel.places, key=lambda place: place.total_s).lon)
    days = _days_around(Spans.of(stays))
    slept = _tenures(HOME, _places_by_day(stays, days, zone, _NIGHT_HOURS), _HOME_SHARE)
    homes = [home for home in slept if _most_lived_in(stays, home) == home.place]

    def is_home(stay: Stay) -> bool:
        return any(home.place == stay.place and home.overlaps(stay.start, stay.end) for home in homes)

    weekdays = [day for day in days if day.weekday() < _SATURDAY]
    worked = [
        {place: stay for place, stay in places.items() if not is_home(stay)}
        for places in _places_by_day(stays, weekdays, zone, _WORKING_HOURS)
    ]
    return [*homes, *_tenures(WORK, worked, _WORK_SHARE)] if homes else []


def _local_zone(clock: Clock, lon: float) -> tzinfo:
    """With no zone stated, or only UTC, the sun's time tells night from day."""
    if clock.kind == "local":
        return UTC
    return timezone(timedelta(hours=round(lon / 15))) if clock.zone in (None, UTC) else clock.zone or UTC


def _days_around(spans: Spans) -> list[date]:
    """In order, the dates on which the spans can lie in any zone."""
    wide = Spans(spans.start // DAY_S - 1, spans.end // DAY_S + 2).joined()
    numbers = np.concatenate([np.arange(first, stop) for first, stop in zip(wide.start, wide.end, strict=True)])
    return list(numbers.astype(np.int64).astype("datetime64[D]").tolist())


def _places_by_day(stays: Sequence[Stay], days: Sequence[date], zone: tzinfo, hours: tuple[int, int]) -> _FirstStays:
    """It has the days on which any place counts."""
    starts, ends = ([datetime.combine(day, hour, zone).timestamp() for day in days] for hour in map(time, hours))
    spans = Spans.of(stays)
    firsts = spans.end.searchsorted(starts, "right").tolist()
    stops = spans.start.searchsorted(ends).tolist()
    by_day = []
    for start, end, first, stop in zip(starts, ends, firsts, stops, strict=True):
        seconds: dict[int, float] = {}
        first_stays: dict[int, Stay] = {}
        for stay in stays[first:stop]:
            seconds[stay.place] = seconds.get(stay.place, 0) + (min(end, stay.end) - max(start, stay.start))
            first_stays.setdefault(stay.place, stay)
        by_day.append({place: stay for place, stay in first_stays.items() if seconds[place] >= _LEAST_S})
    return list(filter(None, by_day))


def _tenures(role: str, days: _FirstStays, share: float) -> Iterator[Tenure]:
    """Each lasts from the first stay that counts for it to that of the next, if it has `share` of its days."""
    runs = [
        (place, [day.get(place) for _, day in run])
        for place, run in groupby(zip(_usual_places(days), days, strict=False), key=lambda pair: pair[0])
    ]
    changes = [next(filter(None, stays)).start for _, stays in runs[1:]]
    for (place, stays), (start, end) in zip(runs, pairwise([-math.inf, *changes, math.inf]), strict=False):
        if sum(map(bool, stays)) >= max(_FEWEST_DAYS, share * len(stays)):
            yield Tenure(place, role, start, end)


def _usual_places(days: _FirstStays) -> list[int]:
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
