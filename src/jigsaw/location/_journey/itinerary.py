"""Divides the decoded cells into stays, and the trips between them, as they come."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._native import location as native
from .._fixes import distances, joined
from .._places import PlaceBook, Stop
from .._travel import Leg, Place, Stay, Travel, Trip
from .course import CELL, Course
from .evidence import NO_LABEL
from .links import SLOT_S
from .model import TravelModel
from .states import NAMES, OTHER, STAY, TOP_MPS, UNPLACED, VEHICLE, StayRules, is_moving, runs, runs_where

# A stay's centre is the median of its position at up to this many evenly spaced times.
MOST_SAMPLES = 256
# Laps inside the radius are a trip once they add up to this many radii.
_LAPS = 4.0
# A stay that begins this many radii from another is not the same, wherever its centre comes to lie.
_CLEAR_OF = 2.5
_NO_CELLS = np.empty(0, CELL)


def _unplaced() -> Course:
    cell = np.zeros(1, CELL)
    cell["state"] = UNPLACED
    return cell


def _joined(before: Course, after: Course) -> Course:
    """The ways to and from a stop that was too short for a stay. It becomes the end of the leg before it."""
    if not len(before) or not len(after):
        return before if len(before) else after
    wait = before[-1:].copy()
    wait["start"], wait["end"] = before["end"][-1], after["start"][0]
    wait["origin"], wait["destination"] = before["destination"][-1], after["origin"][0]
    wait["metres"] = wait["sensed_m"] = 0
    wait["guessed"] = False
    return np.concatenate([before, _unplaced() if after["state"][0] == UNPLACED else wait, after], dtype=CELL)


@dataclass
class Findings:
    """What some cells have given."""

    model: TravelModel
    detail_names: list[str]
    stays: list[Stay] = field(default_factory=list)
    trips: list[Trip] = field(default_factory=list)
    places: dict[int, Place] = field(default_factory=dict)
    inferred: list[Floats] = field(default_factory=list)  # tables of start and end
    stated: list[Floats] = field(default_factory=list)
    rests: list[Floats] = field(default_factory=list)  # recorded, though their fixes were left out
    doubtful: list[Stay | Leg] = field(default_factory=list)  # its position or its distance is only reckoned
    overruled_s: float = 0.0

    @property
    def travel(self) -> Travel:
        return Travel(tuple(self.stays), tuple(self.trips), tuple(place for _, place in sorted(self.places.items())))

    def add_leg(self, measured: dict[str, Any], path: Floats) -> Leg:
        """`measured` has the fields of a `jg_leg`."""
        start, end, mode = measured["start"], measured["end"], measured["mode"]
        # What the mode cannot cover is the error of the fixes.
        distance_m = min(measured["metres"], TOP_MPS.item(mode) * (end - start))
        detail = "" if measured["detail"] == NO_LABEL else self.detail_names[measured["detail"]]
        if mode == VEHICLE and not detail and measured["flown_m"] > distance_m / 2:
            detail = "flight"
        confidence = math.nan if mode == OTHER else self.model.confidence(measured["probability"], end - start)
        path.setflags(write=False)
        leg = Leg(start, end, NAMES[mode], distance_m, path, confidence, detail)
        if measured["estimated"]:
            self.inferred.append(np.array([[start, end]]))
            self.doubtful.append(leg)
        return leg


@dataclass
class OpenStay:
    start: float
    end: float
    reckoned_m: float  # the least travel between it and a fix
    samples: Floats = field(default_factory=lambda: np.empty((0, 3)))  # the position at `start` and each `every_s` on
    every_s: float = SLOT_S

    def extend(self, cells: Course) -> None:
        self.end = cells["end"].item(-1)
        reckoned_m = cells["reckoned_m"]
        self.reckoned_m = min(self.reckoned_m, reckoned_m.item(reckoned_m.argmin()))
        while self.end - self.start > MOST_SAMPLES * self.every_s:
            self.samples = self.samples[::2]
            self.every_s *= 2
        due = max(math.ceil((self.end - self.start) / self.every_s), len(self.samples))
        later = native.stay_positions(cells.view(np.uint8), self.start, self.every_s, len(self.samples), due)
        self.samples = joined(self.samples, later)

    def stop(self) -> Stop:
        centre, scatter_m = native.stay_centre(np.ascontiguousarray(self.samples))
        return Stop(self.start, self.end, centre, self.reckoned_m, scatter_m)


@dataclass
class Itinerary:
    """A stay is held back until the person has clearly left, since what only seems a trip does not end it."""

    rules: StayRules
    book: PlaceBook
    open_stay: OpenStay | None = None
    last: Stop | None = None  # the latest stay that has closed
    last_place: int | None = None  # of the latest stay that was emitted
    is_held: bool = False  # `last` is not yet emitted
    way_to_last: Course = field(default_factory=_NO_CELLS.copy)
    way_on: Course = field(default_factory=_NO_CELLS.copy)  # since `last`

    def add(self, course: Course, found: Findings) -> None:
        is_stay = course["state"] == STAY
        for run in runs(is_stay):
            cells = course[run]
            if is_stay[run.start]:
                if self.open_stay is None:
                    self.open_stay = OpenStay(float(cells["start"][0]), math.nan, math.inf)
                self.open_stay.extend(cells)
            else:
                self._close_stay(found)
                self.way_on = np.concatenate([self.way_on, cells], dtype=CELL) if len(self.way_on) else cells
        if self.is_held and self.last and (self._has_left(self.last.centre) or self._has_settled_elsewhere()):
            self._emit_last(found)
        # A view would keep all of `course` alive.
        self.way_to_last = self.way_to_last.copy()
        self.way_on = self.way_on.copy()

    def finish(self, found: Findings) -> None:
        """End the stream, and keep only the places."""
        self._close_stay(found)
        moved = self.way_on[is_moving(self.way_on["state"])]
        is_trip = len(moved) and (self.last is None or self._is_trip(self.last.centre, moved["destination"][-1]))
        self._emit_last(found)
        self._emit_trips(_joined(self.way_to_last, self.way_on if is_trip else _NO_CELLS), self.last_place, None, found)
        self.last = self.last_place = None
        self.way_to_last = _NO_CELLS
        self.way_on = _NO_CELLS

    def _close_stay(self, found: Findings) -> None:
        if self.open_stay is None:
            return
        if self.is_held and self._has_settled_elsewhere():
            self._emit_last(found)
        stop = self.open_stay.stop()
        self.open_stay = None
        if stop.end - stop.start < self.rules.min_stop_s:
            self.way_on = np.concatenate([self.way_on, _unplaced()], dtype=CELL)
            return
        if self.last is None:
            moved = self.way_on[is_moving(self.way_on["state"])]
            is_trip = bool(len(moved)) and self._is_trip(stop.centre, moved["origin"][0])
        else:
            scatter_m = max(self.last.scatter_m, stop.scatter_m)
            is_trip = not self.is_held or self._is_trip(self.last.centre, stop.centre, scatter_m)
        if self.last and not is_trip:
            self.last = self.last.joined(stop)
        else:
            self._emit_last(found)
            self.last = stop
            self.is_held = True
            self.way_to_last = _joined(self.way_to_last, self.way_on) if is_trip else _NO_CELLS
        self.way_on = _NO_CELLS

    def _is_trip(self, centre: Floats, other_end: Floats, scatter_m: float = 0.0) -> bool:
        return math.dist(centre, other_end) >= self.rules.radius_m + scatter_m or self._has_left(centre)

    def _has_settled_elsewhere(self) -> bool:
        """A quick hop shows as a trip only by the stay that follows it."""
        if self.last is None or self.open_stay is None:
            return False
        is_far = (
            math.dist(self.last.centre.tolist(), self.open_stay.samples[0].tolist()) >= _CLEAR_OF * self.rules.radius_m
        )
        has_lasted = self.open_stay.end - self.open_stay.start >= self.rules.min_stop_s
        return is_far and has_lasted and bool(np.count_nonzero(is_moving(self.way_on["state"])))

    def _has_left(self, centre: Floats) -> bool:
        """Whether `way_on` is more than an excursion: long enough outside the radius, or laps inside it."""
        cells = self.way_on[is_moving(self.way_on["state"])]
        outside = distances(cells["destination"], centre) > self.rules.radius_m + 2 * cells["accuracy_m"]
        if (cells["end"] - cells["start"]) @ outside > self.rules.excursion_s:
            return True
        laps_m = np.maximum(cells["metres"], cells["sensed_m"]) @ ~outside
        return bool(laps_m >= max(_LAPS * self.rules.radius_m, native.SUSTAINED_M))

    def _emit_last(self, found: Findings) -> None:
        if not (self.is_held and self.last):
            return
        self.is_held = False
        if self.last.end - self.last.start < self.rules.min_stay_s:
            return  # it is only a wait, so the way to it goes on
        stay, place = self.book.visit(self.last)
        self._emit_trips(self.way_to_last, self.last_place, place.id, found)
        found.stays.append(stay)
        found.places[place.id] = place
        if self.last.reckoned_m > self.rules.radius_m:
            found.doubtful.append(stay)
        self.last_place = place.id
        self.way_to_last = _NO_CELLS

    def _emit_trips(self, way: Course, origin: int | None, destination: int | None, found: Findings) -> None:
        """Time at no known position parts a way into several trips."""
        detour = found.model.detour.item()
        measured = [native.measure_legs(way[run].view(np.uint8), detour) for run in runs_where(is_moving(way["state"]))]
        trips = list(filter(None, measured))
        for trip in trips:
            legs = tuple([found.add_leg(*leg) for leg in trip])
            found.trips.append(
                Trip(origin if trip is trips[0] else None, destination if trip is trips[-1] else None, legs)
            )
