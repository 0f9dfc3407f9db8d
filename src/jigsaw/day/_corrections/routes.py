"""A corrected trip is an example for the trips along the same route, in either direction."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.geometry import metres_apart, metres_to_path, segments_m
from ..._spans import Spans, overlaps
from ...io.internal import Way
from ...location import Leg, Trip
from .._story import Story

# Two trips share a route if their ends and their paths are this near, and their times within this factor.
_NEAR_M = 200.0
_ON_THE_ROUTE = 0.9  # of a path's points; the others may be stray fixes
_TIME_FACTOR = 1.5
_TIME_SLACK_S = 120.0
_POINTS = 32
# Only so many corrected trips are compared, the nearest in time.
_MOST_NEIGHBOURS = 8


class LearnedLeg(NamedTuple):
    start: float
    end: float
    way: Way
    confidence: float


class _Route:
    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self.ends = np.array([trip.legs[0].path[0], trip.legs[-1].path[-1]])

    @cached_property
    def outline(self) -> tuple[Floats, float]:
        """Some points of the path, and the longest segment between two of them in metres."""
        path = np.concatenate([leg.path for leg in self.trip.legs])
        along = np.append(0, np.cumsum(segments_m(path)))
        points = path[along.searchsorted(np.linspace(0, along[-1], _POINTS)).clip(max=len(path) - 1)]
        return points, float(segments_m(points).max())

    @cached_property
    def progress(self) -> tuple[Floats, Floats]:
        """The times at which its legs change, and the share of the distance that is done by each."""
        legs = self.trip.legs
        metres = np.cumsum([0, *(leg.distance_m + 1 for leg in legs)])
        return np.array([*(leg.start for leg in legs), self.trip.end]), metres / metres[-1]

    def follows(self, other: "_Route") -> bool:
        shorter, longer = sorted(route.trip.duration_s for route in (self, other))
        if longer > _TIME_FACTOR * shorter + _TIME_SLACK_S:
            return False
        return self.lies_on(other) and other.lies_on(self)

    def lies_on(self, other: "_Route") -> bool:
        path, segment_m = other.outline
        return bool(np.mean(metres_to_path(self.outline[0], path) <= _NEAR_M + segment_m / 2) >= _ON_THE_ROUTE)


class _Part(NamedTuple):
    """From one share of a trip's distance to another it was `way`, where the model had found `mistaken`."""

    first: float
    last: float
    way: Way
    mistaken: frozenset[Way]


class _Example(NamedTuple):
    route: _Route
    parts: list[_Part]


def learn_routes(found: Story, trips: Sequence[Trip], corrected: Spans) -> Iterator[LearnedLeg]:
    """`found` is the model's own story, and `trips` are those after the user's rows, which cover `corrected`."""
    routes = [_Route(trip) for trip in trips]
    examples = _examples(found, routes, corrected)
    if not examples:
        return
    ends = np.array([example.route.ends for example in examples.values()])
    starts = np.array([example.route.trip.start for example in examples.values()])
    listed = list(examples.values())
    for route in (route for row, route in enumerate(routes) if row not in examples):
        onward, back = (metres_apart(ends, own).max(axis=1) <= _NEAR_M for own in (route.ends, route.ends[::-1]))
        near = np.flatnonzero(onward | back)
        # Those in the same direction come first.
        neighbours = near[np.lexsort((abs(starts[near] - route.trip.start), ~onward[near]))][:_MOST_NEIGHBOURS].tolist()
        fitting = [row for row in neighbours if route.follows(listed[row].route)]
        if fitting:
            ways = [{part.way for part in listed[row].parts} for row in fitting]
            # Laplace's rule of succession, over the corrections of this route.
            confidence = (ways.count(ways[0]) + 1) / (len(ways) + 2)
            yield from _transferred(route, listed[fitting[0]], not onward[fitting[0]], confidence, found)


def _examples(found: Story, routes: Sequence[_Route], corrected: Spans) -> dict[int, _Example]:
    """By the index of each route that a row touches."""
    old_legs = [leg for trip in found.travel.trips for leg in trip.legs]
    old_spans = Spans.of(old_legs)
    examples = {}
    for row, _, _ in overlaps(Spans.of(route.trip for route in routes), corrected):
        route = routes[row]
        covered = Spans.of(route.trip.legs).shared_with(corrected)
        parts = []
        for start, end in zip(covered.start.tolist(), covered.end.tolist(), strict=True):
            leg = next(leg for leg in route.trip.legs if leg.end > start)
            old = old_legs[old_spans.end.searchsorted(start, "right") : old_spans.start.searchsorted(end)]
            first, last = np.interp([start, end], *route.progress).tolist()
            parts.append(_Part(first, last, _way(leg), frozenset(map(_way, old))))
        examples[row] = _Example(route, parts)
    return examples


def _transferred(
    route: _Route, example: _Example, is_back: bool, confidence: float, found: Story
) -> Iterator[LearnedLeg]:
    """A leg that the model is sure of, and did not find on the corrected day, was another way of travel."""
    times, shares = route.progress
    for first, last, way, mistaken in example.parts:
        start, end = np.interp([1 - last, 1 - first] if is_back else [first, last], shares, times).tolist()
        legs = [leg for leg in route.trip.legs if leg.start < end and leg.end > start]
        if not legs:
            continue
        main = max(legs, key=lambda leg: min(leg.end, end) - max(leg.start, start))
        is_open = not main.detail and (main.mode in (way.mode, "unknown") or found.is_doubtful(main))
        is_known = all(_way(leg) == way for leg in legs) and not found.is_doubtful(main)
        if (is_open or _way(main) in mistaken) and not is_known:
            yield LearnedLeg(start, end, way, max(confidence, main.confidence) if main.mode == way.mode else confidence)


def _way(leg: Leg) -> Way:
    return Way(leg.mode, leg.detail)
