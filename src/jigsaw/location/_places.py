"""Groups stays into places as they come."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from .._base.arrays import Floats
from ._fixes import degrees, distances, point_at
from ._travel import Place, Stay


@dataclass(frozen=True, slots=True)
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

    def nearest(self, centre: Floats) -> int | None:
        """The `id` of the place that a stay at `centre` would join."""
        metres = distances(self.centres, centre)
        return int(metres.argmin()) + 1 if len(metres) and metres.min() <= self.radius_m else None

    def visit(self, stop: Stop) -> tuple[Stay, Place]:
        number = self.nearest(stop.centre) or len(self.places) + 1
        index = number - 1
        if index == len(self.places):
            self.centres = np.vstack([self.centres, stop.centre])
            self.places.append(Place(number, 0.0, 0.0, "short", 0, 0.0, 0.0, stop.start, stop.start))
        old = self.places[index]
        seconds = stop.end - stop.start
        total_s, longest_s = old.total_s + seconds, max(old.longest_s, seconds)
        self.centres[index] += (stop.centre - self.centres[index]) * (seconds / total_s)
        kind = "long" if longest_s >= self.long_stay_s else "short"
        lat, lon = degrees(self.centres[index])
        place = Place(number, lat, lon, kind, old.visits + 1, total_s, longest_s, old.first_arrival, stop.end)
        self.places[index] = place
        return Stay(stop.start, stop.end, *degrees(stop.centre), number), place


def group_stays(stays: Iterable[Stay], radius_m: float, long_stay_s: float) -> tuple[list[Stay], list[Place]]:
    """The stays, each with the number of its place, and those places."""
    book = PlaceBook(radius_m, long_stay_s)
    return [book.visit(Stop(stay.start, stay.end, point_at(stay.lat, stay.lon)))[0] for stay in stays], book.places
