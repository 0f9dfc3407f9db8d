"""Groups stays into places as they come."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from ._fixes import degrees, distances, point_at
from ._travel import Place, Stay

Position = tuple[float, float]  # latitude and longitude


@dataclass(slots=True)
class Stop:
    """A stay that is not yet tied to a place. `reckoned_m` is the least travel between it and a fix."""

    start: float
    end: float
    centre: Floats
    reckoned_m: float = 0.0
    scatter_m: float = 0.0  # it spends half of its time within this of its centre

    def joined(self, later: "Stop") -> "Stop":
        weight = (later.end - later.start) / (later.end - later.start + self.end - self.start)
        centre = self.centre + weight * (later.centre - self.centre)
        scatter_m = self.scatter_m + weight * (later.scatter_m - self.scatter_m)
        return Stop(self.start, later.end, centre, min(self.reckoned_m, later.reckoned_m), scatter_m)


@dataclass
class PlaceBook:
    """A stay joins the nearest place within the radius, whose centre is the mean of its stays over time."""

    radius_m: float
    long_stay_s: float
    centres: Floats = field(default_factory=lambda: np.empty((0, 3)))
    places: list[Place] = field(default_factory=list)

    def visit(self, stop: Stop) -> tuple[Stay, Place]:
        index = _nearest_within(self.radius_m, self.centres, stop.centre)
        if index is None:
            index = len(self.places)
            self.centres = np.vstack([self.centres, stop.centre])
            self.places.append(_unvisited(index + 1, stop.start))
        point = stop.centre.tolist()
        stay = Stay(stop.start, stop.end, *degrees(point), index + 1)
        old = self.places[index]
        centre = _move(self.centres, index, point, stay.duration_s / (old.total_s + stay.duration_s))
        self.places[index] = _visited(old, stay, degrees(centre), self.long_stay_s)
        return stay, self.places[index]


def number_spots(points: Floats, seconds: Floats, radius_m: float) -> NDArray[np.intp]:
    """Groups halts as a `PlaceBook` would, and gives only the index of each one's group."""
    centres = np.empty((0, 3))
    totals_s = []
    indices = []
    for point, own_s in zip(points, seconds.tolist(), strict=True):
        index = _nearest_within(radius_m, centres, point)
        if index is None:
            index = len(centres)
            centres = np.vstack([centres, point])
            totals_s.append(0.0)
        totals_s[index] += own_s
        _move(centres, index, point.tolist(), own_s / totals_s[index])
        indices.append(index)
    return np.array(indices, np.intp)


def _move(centres: Floats, row: int, towards: list[float], share: float) -> list[float]:
    """Returns where that centre then is."""
    centre = [mean + (own - mean) * share for mean, own in zip(centres[row].tolist(), towards, strict=True)]
    centres[row] = centre
    return centre


def _nearest_within(radius_m: float, centres: Floats, point: Floats) -> int | None:
    """The row of the centre that a stay at `point` would join."""
    if not len(centres):
        return None
    metres = distances(centres, point)
    row = int(metres.argmin())
    return row if metres[row] <= radius_m else None


def _unvisited(number: int, arrival: float) -> Place:
    return Place(number, 0.0, 0.0, "short", 0, 0.0, 0.0, arrival, arrival)


def _visited(place: Place, stay: Stay, position: Position, long_stay_s: float) -> Place:
    """With one more stay, and its centre now at `position`."""
    longest_s = max(place.longest_s, stay.duration_s)
    kind = "long" if longest_s >= long_stay_s else "short"
    total_s = place.total_s + stay.duration_s
    return Place(place.id, *position, kind, place.visits + 1, total_s, longest_s, place.first_arrival, stay.end)


def group_stays(stays: Iterable[Stay], radius_m: float, long_stay_s: float) -> tuple[list[Stay], list[Place]]:
    """The stays, each with the number of its place, and those places."""
    book = PlaceBook(radius_m, long_stay_s)
    return [book.visit(Stop(stay.start, stay.end, point_at(stay.lat, stay.lon)))[0] for stay in stays], book.places


def nearest_place(centres: Mapping[int, Position], position: Position, radius_m: float) -> int | None:
    """The number of the place that a stay at `position` would join."""
    points = np.array([point_at(*centre) for centre in centres.values()])
    row = _nearest_within(radius_m, points, point_at(*position))
    return None if row is None else list(centres)[row]


def places_of_stays(stays: Iterable[Stay], centres: Mapping[int, Position], long_stay_s: float) -> tuple[Place, ...]:
    """The totals of stays whose places are known."""
    places: dict[int, Place] = {}
    for stay in stays:
        place = places.get(stay.place) or _unvisited(stay.place, stay.start)
        places[stay.place] = _visited(place, stay, centres[stay.place], long_stay_s)
    return tuple(places[number] for number in sorted(places))
