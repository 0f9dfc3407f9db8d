"""Cuts a time out of the stays and legs, and puts a stay or a leg in its place."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ..._base.arrays import Floats
from ..._base.geometry import metres_apart, segments_m
from ..._base.units import INSTANT_S
from ...io import Fixes
from ...io.internal import Way
from ...location import Leg, Stay, Travel, Trip
from ...location.internal import StayRules, places_of_stays, smoothed_path, top_speed_mps

# Parts that are only a few instants apart meet.
MEETING_S = 3 * INSTANT_S

_Item = TypeVar("_Item", bound=Stay | Leg)


class _Part(NamedTuple):
    item: Stay | Leg
    trip: Trip | None = None  # the one that it was found or put in


class Editor:
    """The stays and legs in time order, which never overlap. Like ones that come to touch are joined."""

    def __init__(self, travel: Travel, fixes: Fixes, rules: StayRules) -> None:
        legs = [_Part(leg, trip) for trip in travel.trips for leg in trip.legs]
        self._parts = sorted([*map(_Part, travel.stays), *legs], key=lambda part: part.item.start)
        self._fixes = fixes
        self.rules = rules
        self.centres = {place.id: (place.lat, place.lon) for place in travel.places}

    def between(self, start: float, end: float) -> list[Stay | Leg]:
        return [part.item for part in self._parts[self._rows(start, end)]]

    def whole_near(self, t: float, reach_s: float, kind: type[Stay | Leg]) -> Stay | Leg | Trip | None:
        """The stay, or the trip of the leg, that is nearest to that moment."""
        parts = [part for part in self._parts[self._rows(t - reach_s, t + reach_s)] if isinstance(part.item, kind)]
        nearest = min(parts, key=lambda part: max(part.item.start - t, t - part.item.end), default=None)
        return None if nearest is None else nearest.trip or nearest.item

    def seen_path(self, start: float, end: float) -> tuple[Floats, float]:
        """The way that the fixes show, and its metres."""
        fixes = self._fixes
        rows = slice(*fixes.t.searchsorted([start, end]))
        latlon = np.column_stack([fixes.lat[rows], fixes.lon[rows]])
        return smoothed_path(latlon, fixes.t[rows], fixes.accuracy_m[rows], self.rules.radius_m)

    def add_place(self, position: tuple[float, float]) -> int:
        place = max(self.centres, default=0) + 1
        self.centres[place] = position
        return place

    def put_stay(self, start: float, end: float, place: int) -> None:
        there = [item for item in self.between(start, end) if isinstance(item, Stay) and item.place == place]
        self._put(Stay(start, end, *((there[0].lat, there[0].lon) if there else self.centres[place]), place))

    def put_leg(self, start: float, end: float, way: Way, confidence: float) -> bool:
        """Legs keep their paths and distances, and the fixes give the rest. False if no position is known."""
        paths = []
        metres = 0.0
        since = start
        for item in [*self.between(start, end), None]:
            if isinstance(item, Stay):
                continue
            until = end if item is None else item.start
            if until - since > INSTANT_S:
                path, halt_m = self._path_of_a_halt(since, until)
                paths += [path] if len(path) else []
                metres += halt_m
            if item is not None:
                leg = _cut(item, start, end)
                paths.append(leg.path)
                metres += leg.distance_m
                since = leg.end
        before, after = self._around_silence(start, end)
        known = [*([_position(before, -1)] if before else []), *paths, *([_position(after, 0)] if after else [])]
        if not known:
            return False
        # Parts that do not meet had time at no known position between them, which the leg crosses if it can.
        jumps = metres_apart(*np.reshape([(a[-1], b[0]) for a, b in pairwise(known)], (-1, 2, 2)).swapaxes(0, 1))
        jumped_m = jumps[jumps > self.rules.radius_m].sum()
        silent_s = end - start - sum(_cut(item, start, end).duration_s for item in self.between(start, end))
        if jumped_m <= top_speed_mps(way.mode) * max(silent_s, 0):
            metres += jumped_m
        else:
            known, before, after = paths or known[:1], None, None
        path = np.concatenate(known)
        probability = math.nan if way.mode == "unknown" else confidence
        leg = Leg(start, end, way.mode, float(metres), path if len(path) > 1 else path[[0, 0]], probability, way.detail)
        origin, destination = (item.place if isinstance(item, Stay) else None for item in (before, after))
        self._put(leg, Trip(origin, destination, (leg,)))
        return True

    def travel(self) -> Travel:
        stays = tuple(part.item for part in self._parts if isinstance(part.item, Stay))
        return Travel(stays, tuple(self._trips()), places_of_stays(stays, self.centres, self.rules.long_stay_s))

    def _rows(self, start: float, end: float) -> slice:
        first = bisect_right(self._parts, start + INSTANT_S, key=lambda part: part.item.end)
        return slice(first, max(first, bisect_left(self._parts, end - INSTANT_S, key=lambda part: part.item.start)))

    def _path_of_a_halt(self, start: float, end: float) -> tuple[Floats, float]:
        seen, metres = self.seen_path(start, end)
        if len(seen):
            return seen, metres
        centres = np.reshape(
            [(item.lat, item.lon) for item in self.between(start, end) if isinstance(item, Stay)], (-1, 2)
        )
        return centres, float(segments_m(centres).sum())

    def _around_silence(self, start: float, end: float) -> tuple[Stay | Leg | None, Stay | Leg | None]:
        """The last part before `start` and the first after `end`, each only if nothing is known at that moment."""
        rows = self._rows(start, end)
        before = self._parts[rows.start - 1].item if rows.start > 0 else None
        after = self._parts[rows.stop].item if rows.stop < len(self._parts) else None
        inside = self.between(start, end)
        starts_known = inside and inside[0].start <= start + INSTANT_S
        ends_known = inside and inside[-1].end >= end - INSTANT_S
        return None if starts_known else before, None if ends_known else after

    def _put(self, item: Stay | Leg, own_trip: Trip | None = None) -> None:
        """A leg belongs to the trip that it cuts into, or else to `own_trip`."""
        touched = self._rows(item.start - MEETING_S, item.end + MEETING_S)
        before, after = [], []
        new = item
        for old, trip in self._parts[touched]:
            if old.start < item.start - INSTANT_S:
                rest = _cut(old, -math.inf, item.start)
                if joined := _joined(rest, new):
                    new = joined
                else:
                    before.append(_Part(rest, trip))
            if old.end > item.end + INSTANT_S:
                rest = _cut(old, item.end, math.inf)
                if joined := _joined(new, rest):
                    new = joined
                else:
                    after.append(_Part(rest, trip))
        trips = [trip for _, trip in self._parts[self._rows(item.start, item.end)] if trip]
        self._parts[touched] = [*before, _Part(new, trips[0] if trips and own_trip else own_trip), *after]

    def _trips(self) -> Iterator[Trip]:
        legs: list[Leg] = []
        origin = None
        for before, after in pairwise([None, *self._parts, None]):
            if before and isinstance(before.item, Leg):
                legs.append(before.item)
                if after is None or not _is_one_trip(before, after):
                    yield Trip(origin, _place_beside(before, after), tuple(legs))
                    legs = []
            if after and not legs:
                origin = _place_beside(after, before)


def _position(item: Stay | Leg, row: int) -> Floats:
    """A path of one point: a stay's centre, or that row of a leg's path."""
    return np.array([(item.lat, item.lon)]) if isinstance(item, Stay) else item.path[[row]]


def _touch(one: Stay | Leg, other: Stay | Leg) -> bool:
    return max(one.start, other.start) - min(one.end, other.end) <= MEETING_S


def _is_one_trip(leg: _Part, following: _Part) -> bool:
    was_one = leg.trip is not None and leg.trip is following.trip
    return isinstance(following.item, Leg) and (was_one or _touch(leg.item, following.item))


def _place_beside(leg: _Part, neighbour: _Part | None) -> int | None:
    """The model may have found a place at a trip's end even across time at no known position."""
    if neighbour is None or not isinstance(stay := neighbour.item, Stay):
        return None
    was_its_end = leg.trip and stay.place == (leg.trip.origin if stay.start < leg.item.start else leg.trip.destination)
    return stay.place if was_its_end or _touch(leg.item, stay) else None


def _cut(item: _Item, start: float, end: float) -> _Item:
    """What lies between the times. A leg is cut as if its speed were even."""
    start, end = max(start, item.start), min(end, item.end)
    if isinstance(item, Stay) or (start, end) == (item.start, item.end):
        return replace(item, start=start, end=end)
    first, last = ((t - item.start) / item.duration_s for t in (start, end))
    metres = (last - first) * item.distance_m
    return replace(item, start=start, end=end, distance_m=metres, path=_path_between(item.path, first, last))


def _joined(before: Stay | Leg, after: Stay | Leg) -> Stay | Leg | None:
    if isinstance(before, Stay) and isinstance(after, Stay) and before.place == after.place:
        return replace(max(before, after, key=lambda stay: stay.duration_s), start=before.start, end=after.end)
    if (
        isinstance(before, Leg)
        and isinstance(after, Leg)
        and (before.mode, before.detail) == (after.mode, after.detail)
    ):
        return replace(
            before,
            end=after.end,
            distance_m=before.distance_m + after.distance_m,
            path=np.concatenate([before.path, after.path]),
            confidence=min(before.confidence, after.confidence),
        )
    return None


def _path_between(path: Floats, first: float, last: float) -> Floats:
    """From one share of its length to another."""
    along = np.append(0, np.cumsum(segments_m(path)))
    cuts = along[-1] * np.array([first, last])
    lat, lon = (np.interp(cuts, along, axis) for axis in (path[:, 0], np.unwrap(path[:, 1], period=360)))
    ends = np.column_stack([lat, (lon + 180) % 360 - 180])
    return np.vstack([ends[0], path[(along > cuts[0]) & (along < cuts[1])], ends[1]])
