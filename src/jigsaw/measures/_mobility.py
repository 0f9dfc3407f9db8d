"""How far and how variously someone went, from their stays and trips.

Each measure weighs time and not fixes, so it does not depend on how often the position was sampled.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from operator import mul
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats
from .._base.checks import number
from ..errors import InputError
from ..location import Leg, Place, Stay, Travel, Trip

_EARTH_RADIUS_M = 6_371_000.0
_Part = TypeVar("_Part", Stay, Trip)


@dataclass(frozen=True, slots=True)
class Mobility:
    """The measures of one stretch of time, usually a day. One that the data cannot support is None.

    Attributes
    ----------
    places : int
        The number of places stayed at.
    radius_of_gyration_m : float or None
        The root mean square distance of the stays from their centre, weighted by time, in metres.
    location_entropy : float or None
        Shannon's entropy of the shares of time at each place, in nats.
    home_s : float or None
        Seconds of stays at home.
    left_home, returned_home : float or None
        When the first trip from home began, and when the last trip to it ended if none left after that, in seconds on
        the input's clock.
    max_home_distance_m : float or None
        The greatest distance from home of any stay or trip, in metres.

    Examples
    --------
    >>> fixes = jigsaw.read("track.gpx").gps.arrays()
    >>> travel = jigsaw.location.LocationPipeline().process(np.column_stack([fixes.lat, fixes.lon]), fixes.t)
    >>> mobility = jigsaw.measures.measure_mobility(travel)
    >>> mobility.places, mobility.home_s
    (2, None)
    """

    places: int
    radius_of_gyration_m: float | None
    location_entropy: float | None
    home_s: float | None
    left_home: float | None
    returned_home: float | None
    max_home_distance_m: float | None


def measure_mobility(
    travel: Travel, start: float | None = None, end: float | None = None, *, home: int | Collection[int] | None = None
) -> Mobility:
    """Measure the stays and trips between two times. One that runs past either counts in part.

    Parameters
    ----------
    travel : Travel
        From `jigsaw.location.LocationPipeline`.
    start, end : float, optional
        Seconds on the input's clock; all of `travel` by default.
    home : int or collection of int, optional
        The `id` of the place that is home, or of each place that is. Without it the measures of home are None.

    Returns
    -------
    Mobility

    Examples
    --------
    >>> fixes = jigsaw.read("track.gpx").gps.arrays()
    >>> travel = jigsaw.location.LocationPipeline().process(np.column_stack([fixes.lat, fixes.lon]), fixes.t)
    >>> mobility = jigsaw.measures.measure_mobility(travel, home=travel.places[0].id)
    >>> round(mobility.max_home_distance_m / 1000, 1)
    2.5
    """
    if not isinstance(travel, Travel):
        raise InputError(f"travel must be a Travel, got {type(travel).__name__}")
    start = -math.inf if start is None else number("start", start)
    end = math.inf if end is None else number("end", end, start)
    # By bisection, so that a call for each day of years takes linear time.
    stays, trips = _overlapping(travel.stays, start, end), _overlapping(travel.trips, start, end)
    return MobilityMeter(Travel(stays, trips, travel.places)).measure(start, end, _home_ids(travel, home))


class MobilityMeter:
    """Measures any number of stretches of one `travel`, whose geometry it works out once."""

    def __init__(self, travel: Travel) -> None:
        self._travel = travel
        self._places = {place.id: place for place in travel.places}
        self._legs = [leg for trip in travel.trips for leg in trip.legs if len(leg.path)]
        self._points = _unit_vectors([degrees for stay in travel.stays for degrees in (stay.lat, stay.lon)])
        self._stay_times = _times(travel.stays)
        self._trip_times = _times(travel.trips)
        self._leg_times = _times(self._legs)
        self._reaches: dict[int, tuple[list[float], list[float]]] = {}

    def measure(self, start: float, end: float, homes: Sequence[int]) -> Mobility:
        stays = self._travel.stays
        shared = (
            (row, min(stays[row].end, end) - max(stays[row].start, start))
            for row in _rows(self._stay_times, start, end)
        )
        seconds = {row: stay_s for row, stay_s in shared if stay_s > 0}
        trips = [self._travel.trips[row] for row in _rows(self._trip_times, start, end)]
        by_place: dict[int, float] = defaultdict(float)
        for row, stay_s in seconds.items():
            by_place[stays[row].place] += stay_s
        home_is_known = bool(homes and (seconds or trips))
        departures = [trip.start for trip in trips if trip.origin in homes and trip.start >= start]
        arrivals = [trip.end for trip in trips if trip.destination in homes and trip.end <= end]
        away = [row for row in seconds if stays[row].place not in homes]
        return Mobility(
            places=len(by_place),
            radius_of_gyration_m=self._radius_of_gyration(seconds) if seconds else None,
            location_entropy=_entropy(by_place.values()) if seconds else None,
            home_s=sum([by_place.get(place, 0.0) for place in dict.fromkeys(homes)]) if home_is_known else None,
            left_home=departures[0] if departures else None,
            returned_home=arrivals[-1] if arrivals and (not departures or arrivals[-1] > departures[-1]) else None,
            max_home_distance_m=self._farthest(homes, away, start, end) if home_is_known else None,
        )

    def _radius_of_gyration(self, seconds: dict[int, float]) -> float:
        """`seconds` has the weight of each stay, by its row."""
        points = [self._points[row].tolist() for row in seconds]
        summed = [sum(map(mul, axis, seconds.values())) for axis in zip(*points, strict=True)]
        length = math.hypot(*summed) or 1
        centre = [value / length for value in summed]
        squares = [math.asin(min(math.dist(point, centre) / 2, 1)) ** 2 for point in points]
        return 2 * _EARTH_RADIUS_M * math.sqrt(sum(map(mul, squares, seconds.values())) / sum(seconds.values()))

    def _farthest(self, homes: Sequence[int], stay_rows: list[int], start: float, end: float) -> float:
        home = max([self._places[place] for place in sorted(homes)], key=lambda place: place.total_s)
        stays_m, legs_m = self._reach_from(home)
        metres = [stays_m[row] for row in stay_rows]
        for row in _rows(self._leg_times, start, end):
            leg = self._legs[row]
            is_whole = start <= leg.start and leg.end <= end
            metres.append(legs_m[row] if is_whole else float(_metres(_path_between(leg, start, end), home).max()))
        return max(metres, default=0.0)

    def _reach_from(self, home: Place) -> tuple[list[float], list[float]]:
        """The metres to each stay, and to the farthest point of each leg."""
        if home.id not in self._reaches:
            paths = [leg.path for leg in self._legs]
            firsts = np.cumsum([0, *map(len, paths)])[:-1]
            points_m = _metres(_unit_vectors(np.concatenate([np.empty((0, 2)), *paths])), home)
            stays_m = _metres(self._points, home)
            self._reaches[home.id] = stays_m.tolist(), np.maximum.reduceat(points_m, firsts).tolist()
        return self._reaches[home.id]


def _overlapping(parts: tuple[_Part, ...], start: float, end: float) -> tuple[_Part, ...]:
    return parts[
        bisect_right(parts, start, key=lambda part: part.end) : bisect_left(parts, end, key=lambda part: part.start)
    ]


def _times(parts: Sequence[Stay | Trip | Leg]) -> tuple[list[float], list[float]]:
    return [part.start for part in parts], [part.end for part in parts]


def _rows(times: tuple[list[float], list[float]], start: float, end: float) -> range:
    """Of the parts with these starts and ends, those that overlap a time."""
    return range(bisect_right(times[1], start), bisect_left(times[0], end))


def _home_ids(travel: Travel, home: int | Collection[int] | None) -> list[int]:
    homes = [] if home is None else list(home) if isinstance(home, Collection) else [home]
    known = [place.id for place in travel.places]
    if any(place not in known for place in homes):
        raise InputError(f"home must be the id of one of the {len(known)} places in travel, got {home!r}")
    return homes


def _entropy(seconds: Collection[float]) -> float:
    total_s = sum(seconds)
    return sum([own_s / total_s * math.log(total_s / own_s) for own_s in seconds])


def _path_between(leg: Leg, start: float, end: float) -> Floats:
    """A path has no times, so one that runs past `start` or `end` is cut as if its speed were even."""
    points = _unit_vectors(leg.path)
    if len(points) < 2:
        return points
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    cuts = np.interp([max(start, leg.start), min(end, leg.end)], [leg.start, leg.end], [0, along[-1]])
    cut_points = np.column_stack([np.interp(cuts, along, axis) for axis in points.T])
    return np.vstack([cut_points, points[(along > cuts[0]) & (along < cuts[1])]])


def _unit_vectors(latlon: ArrayLike) -> Floats:
    lat, lon = np.radians(np.reshape(latlon, (-1, 2))).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _metres(points: Floats, place: Place) -> Floats:
    """Along the Earth's surface. Only the vectors' directions matter."""
    centre = _unit_vectors([(place.lat, place.lon)])[0]
    return np.asarray(_EARTH_RADIUS_M * np.arctan2(np.linalg.norm(np.cross(points, centre), axis=1), points @ centre))
