"""Groups stays into places as they come."""

import numpy as np

from ._fixes import degrees, distances
from ._stays import Stop
from ._travel import Place, Stay


class PlaceBook:
    """A stay joins the nearest place within the radius, whose centre is the mean of its stays over time."""

    def __init__(self, radius_m: float, long_stay_s: float) -> None:
        self._radius_m, self._long_stay_s = radius_m, long_stay_s
        self._centres = np.empty((0, 3))
        self._places: list[Place] = []

    def visit(self, stop: Stop) -> tuple[Stay, Place]:
        seconds, metres = stop.end - stop.start, distances(self._centres, stop.centre)
        if len(metres) and metres.min() <= self._radius_m:
            index = int(metres.argmin())
        else:
            index = len(self._places)
            self._centres = np.vstack([self._centres, stop.centre])
            self._places.append(Place(index + 1, 0.0, 0.0, "short", 0, 0.0, 0.0, stop.start, stop.start))
        old = self._places[index]
        total_s, longest_s = old.total_s + seconds, max(old.longest_s, seconds)
        self._centres[index] += (stop.centre - self._centres[index]) * (seconds / total_s)
        kind = "long" if longest_s >= self._long_stay_s else "short"
        self._places[index] = place = Place(
            old.id,
            *degrees(self._centres[index]),
            kind,
            old.visits + 1,
            total_s,
            longest_s,
            old.first_arrival,
            stop.end,
        )
        return Stay(stop.start, stop.end, *degrees(stop.centre), place.id), place
