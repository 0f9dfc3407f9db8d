"""Joins the server's days into one story, with places."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._spans import Spans
from ...day.internal import Story
from ...io import Fixes
from ...location import Leg, Stay, Travel, Trip
from ...location.internal import LONGEST_SILENCE_S, RECORD_S, StayRules, group_stays, located_spans
from .passages import Passage, recorded_spans, trips_joined

_STAND_IN_EVERY_S = 300.0


def story_of(stored: Sequence[Passage]) -> tuple[Story, Fixes]:
    """There must be a stay. The fixes stand in for the erased ones, at the centre of each stay while it was seen."""
    passages = trips_joined(list(stored))
    stays = [Stay(one["start"], one["end"], one["lat"], one["lon"], 0) for one in passages if one["kind"] == "stay"]
    trips = [one for one in passages if one["kind"] == "trip"]
    rules = StayRules.checked()
    placed, _ = group_stays(stays, rules.place_radius_m, rules.long_stay_s)
    joined = _across_midnight(placed, np.array([trip["start"] for trip in trips]))
    whole, places = group_stays(joined, rules.place_radius_m, rules.long_stay_s)
    spans = Spans.of(whole)
    parts = [part for one in passages for part in one.get("legs", [one])]
    t = np.unique([at for one in passages for span in recorded_spans(one) for at in _stand_in_times(*span)])
    story = Story(
        Travel(tuple(whole), tuple(_trip(trip, whole, spans) for trip in trips), tuple(places)),
        located=located_spans(t),
        inferred=_marked(parts, "inferred"),
        doubtful=_marked(parts, "doubtful"),
    )
    rows = spans.at(t)
    lat, lon = np.array([(stay.lat, stay.lon) for stay in whole])[rows[rows >= 0]].T
    unknown = np.full(len(lat), np.nan)
    return story, Fixes(t[rows >= 0], lat, lon, unknown, unknown)


def _across_midnight(stays: Sequence[Stay], trip_starts: Floats) -> list[Stay]:
    joined: list[Stay] = []
    for stay in stays:
        last = joined[-1] if joined else None
        is_near = last and last.place == stay.place and stay.start - last.end <= LONGEST_SILENCE_S
        if last and is_near and trip_starts.searchsorted(last.start) == trip_starts.searchsorted(stay.start):
            joined[-1] = replace(last, end=stay.end)
        else:
            joined.append(stay)
    return joined


def _trip(trip: Passage, stays: Sequence[Stay], spans: Spans) -> Trip:
    """Its way is erased, so its legs share the straight line between the nearest stays."""
    following = int(spans.start.searchsorted(trip["start"]))
    before = stays[max(following - 1, 0)]
    after = stays[min(following, len(stays) - 1)]
    is_first = following > 0 and trip["start"] - before.end <= RECORD_S
    is_last = after.start > trip["start"] and after.start - trip["end"] <= RECORD_S
    metres = np.cumsum([0, *(leg["distance_m"] for leg in trip["legs"])])
    shares = metres / max(metres[-1], 1)
    east = (after.lon - before.lon + 180) % 360 - 180
    lat = before.lat + shares * (after.lat - before.lat)
    corners = np.column_stack([lat, (before.lon + shares * east + 180) % 360 - 180])
    legs = tuple(_leg(leg, corners[row : row + 2]) for row, leg in enumerate(trip["legs"]))
    return Trip(before.place if is_first else None, after.place if is_last else None, legs)


def _leg(leg: Passage, path: Floats) -> Leg:
    """Those of older histories have no confidence and no detail."""
    confidence = math.nan if leg.get("confidence") is None else leg["confidence"]
    return Leg(leg["start"], leg["end"], leg["mode"], leg["distance_m"], path, confidence, leg.get("detail", ""))


def _stand_in_times(first: float, last: float) -> list[float]:
    return [*np.arange(first, last, _STAND_IN_EVERY_S).tolist(), last]


def _marked(parts: Sequence[Passage], mark: str) -> Spans:
    return Spans(*np.reshape([(part["start"], part["end"]) for part in parts if part.get(mark)], (-1, 2)).T).joined()
