"""The places and trips of a GPS stream: their tables, map, summary and notes."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, pairwise, starmap
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ..._base.storage.atomic import atomic_write
from ..._spans import Spans
from ...day.internal import Observations, Story, wording
from ...io.internal import Log, write_csv
from ...location import Leg, Place, Stay, Travel

STAYS = "stays.csv"
TABLES = ("places.csv", STAYS, "trips.csv")
FILES = (*TABLES, "travel.geojson")

ClockText = Callable[[float], str | None]
_Row = dict[str, Any]

_PLACE_COLUMNS = ("place", "lat", "lon", "kind", "visits", "total_s", "longest_s")
_STAY_COLUMNS = ("place", "start_s", "end_s", "duration_s", "lat", "lon")
_LEG_COLUMNS = ("trip", "leg", "from_place", "to_place", "mode", "start_s", "end_s", "duration_s", "distance_m")
_SPAN = ("start_time", "end_time")
_VISITED = ("first_arrival", "last_departure")
_MARKS = ("inferred", "doubtful")
_FINER = ("confidence", "detail")

# With fixes this far apart, real tracks come out about 5% too short.
_SPARSE_S = 45.0
_NOTABLY_SPARSE = 1 / 3  # of the time spent travelling; less may be tunnels

# The colours of the paper's map, in the "simplestyle" properties that GeoJSON viewers read.
_RED, _GREEN, _BLUE, _GREY = "#d62728", "#2ca02c", "#1f77b4", "#7f7f7f"
_PLACE_COLOURS = {"long": _RED, "short": _GREEN}
_MODE_COLOURS = {"walking": _GREEN, "running": _RED, "cycling": _RED, "vehicle": _BLUE, "unknown": _GREY}

_DROPPED = {
    "impossible": "fixes dropped for impossible coordinates",
    "inaccurate": "fixes dropped for poor stated accuracy",
    "repeated": "fixes dropped for repeating a time",
    "spikes": "fixes dropped as spikes",
    "strays": "stray fixes ignored during stays",
}


class TravelSummary(TypedDict):
    """Plain JSON values. `modes` and `details` are ordered by distance. `repairs` maps a description to a count."""

    fixes: int
    places: int
    long_places: int
    stays: int
    stay_s: float
    trips: int
    trip_s: float
    distance_m: float
    modes: dict[str, dict[str, float]]
    details: dict[str, dict[str, float]]
    repairs: dict[str, int]
    inferred_trip_s: float
    place_names: dict[str, str]


def write_travel(
    observed: Observations,
    folder: Path,
    clock_text: ClockText | None = None,
    *,
    coordinates: bool = True,
) -> None:
    """Write `FILES`. `clock_text` gives the clock times of added columns.

    Without `coordinates` there are only `TABLES`, and their columns of latitude and longitude are empty.
    """

    def times(columns: tuple[str, str], *seconds: float) -> _Row:
        return dict(zip(columns, map(clock_text, seconds), strict=True)) if clock_text else {}

    def timed(row: _Row, part: Stay | Leg) -> _Row:
        marks = {"inferred": int(story.is_inferred(part)), "doubtful": int(story.is_doubtful(part))}
        return row | times(_SPAN, part.start, part.end) | marks

    def named(place: Place) -> _Row:
        return {"name": observed.place_names.get(place.id), "role": observed.names.role(place.id)}

    story = observed.story
    travel = story.travel
    places = [
        _place_row(place) | times(_VISITED, place.first_arrival, place.last_departure) | named(place)
        for place in travel.places
    ]
    stays = [timed(_stay_row(stay), stay) | {"corrected": observed.mark(stay, stay.place)} for stay in travel.stays]
    legs = [(timed(row, leg) | _finer(leg) | {"corrected": observed.mark(leg)}, leg) for row, leg in _leg_rows(travel)]
    if not coordinates:
        for row in (*places, *stays):
            row.update(lat=None, lon=None)
    places_csv, stays_csv, trips_csv, geojson = (folder / name for name in FILES)
    span = _SPAN if clock_text else ()
    write_csv(places_csv, (*_PLACE_COLUMNS, *(_VISITED if clock_text else ()), "name", "role"), places)
    write_csv(stays_csv, (*_STAY_COLUMNS, *span, *_MARKS, "corrected"), stays)
    write_csv(trips_csv, (*_LEG_COLUMNS, *span, *_MARKS, *_FINER, "corrected"), [row for row, _ in legs])
    if not coordinates:
        return
    _write_features(geojson, chain(map(_place_feature, places), starmap(_leg_feature, legs)))


def _write_features(path: Path, features: Iterable[_Row]) -> None:
    """One at a time, since the points of years of paths are large as lists."""
    encode = json.JSONEncoder(separators=(",", ":")).encode
    with atomic_write(path) as file:
        file.write(b'{"type":"FeatureCollection","features":[')
        for number, feature in enumerate(features):
            file.write(f"{',' if number else ''}{encode(feature)}".encode())
        file.write(b"]}\n")


def _place_row(place: Place) -> _Row:
    position, seconds = _rounded(6, place.lat, place.lon), _rounded(3, place.total_s, place.longest_s)
    return dict(zip(_PLACE_COLUMNS, (place.id, *position, place.kind, place.visits, *seconds), strict=True))


def _stay_row(stay: Stay) -> _Row:
    values = stay.place, *_rounded(3, stay.start, stay.end, stay.duration_s), *_rounded(6, stay.lat, stay.lon)
    return dict(zip(_STAY_COLUMNS, values, strict=True))


def _leg_rows(travel: Travel) -> Iterator[tuple[_Row, Leg]]:
    for trip_number, trip in enumerate(travel.trips, 1):
        for leg_number, leg in enumerate(trip.legs, 1):
            which = trip_number, leg_number, trip.origin, trip.destination, leg.mode
            values = *which, *_rounded(3, leg.start, leg.end, leg.duration_s), round(leg.distance_m, 1)
            yield dict(zip(_LEG_COLUMNS, values, strict=True)), leg


def _finer(leg: Leg) -> _Row:
    return {"confidence": None if math.isnan(leg.confidence) else round(leg.confidence, 3), "detail": leg.detail}


def _rounded(digits: int, *values: float) -> list[float]:
    return [round(value, digits) for value in values]


def _feature(kind: str, coordinates: list[Any], properties: _Row) -> _Row:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _place_feature(row: _Row) -> _Row:
    return _feature("Point", [row["lon"], row["lat"]], row | {"marker-color": _PLACE_COLOURS[row["kind"]]})


def _leg_feature(row: _Row, leg: Leg) -> _Row:
    lines, properties = _cut_at_date_line(leg.path), row | {"stroke": _MODE_COLOURS[leg.mode]}
    return _feature("MultiLineString", lines, properties) if lines[1:] else _feature("LineString", lines[0], properties)


def _cut_at_date_line(path: NDArray[np.float64]) -> list[list[list[float]]]:
    """Lines of [longitude, latitude]. Uncut, a viewer would draw the crossing the long way round the world."""
    points = path[:, ::-1].round(6).tolist()
    lines = [points[:1]]
    for (from_lon, from_lat), (lon, lat) in pairwise(points):
        if abs(lon - from_lon) > 180:
            edge, width = math.copysign(180, from_lon), 360 - abs(lon - from_lon)
            crossing = round(from_lat + (lat - from_lat) * (abs(edge - from_lon) / width if width else 0), 6)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([lon, lat])
    return lines


def summarise_travel(story: Story, fixes: int, names: Mapping[int, str]) -> TravelSummary:
    travel = story.travel
    legs = [leg for trip in travel.trips for leg in trip.legs]
    whole = _totals(legs)
    leg_spans = Spans.of(legs)
    return TravelSummary(
        fixes=fixes,
        places=len(travel.places),
        long_places=sum(place.kind == "long" for place in travel.places),
        stays=len(travel.stays),
        stay_s=round(math.fsum(stay.duration_s for stay in travel.stays), 3),
        trips=len(travel.trips),
        trip_s=whole["duration_s"],
        distance_m=whole["distance_m"],
        modes=_totals_by(legs, lambda leg: leg.mode),
        details=_totals_by(legs, lambda leg: leg.detail),
        repairs={_DROPPED[reason]: count for reason, count in story.dropped.items() if count},
        inferred_trip_s=round(float(story.inferred.within(leg_spans.start, leg_spans.end).sum()), 3),
        place_names={str(place): name for place, name in names.items()},
    )


def note_sparse_travel(observed: Observations, log: Log) -> None:
    """A flight is left out, since its way is nearly straight."""
    legs = Spans.of(leg for leg in observed.legs if leg.detail != "flight")
    if observed.fixes is None or not len(legs):
        return
    t = observed.fixes.t
    sparse = Spans(t[:-1], t[1:]).where(np.diff(t) > _SPARSE_S)
    share = legs.within(sparse.start, sparse.end).sum() / max((legs.end - legs.start).sum(), _SPARSE_S)
    if share > _NOTABLY_SPARSE:
        log.note(
            f"The position was sampled sparsely or in bursts: {share:.0%} of the travel time lies between fixes over "
            f"{wording.duration(_SPARSE_S)} apart. Distances are estimated from the straight lines between fixes, "
            "and tend to be too short"
        )


def _totals_by(legs: list[Leg], name_of: Callable[[Leg], str]) -> dict[str, dict[str, float]]:
    names = sorted(set(map(name_of, legs)) - {""})
    totals = {name: _totals([leg for leg in legs if name_of(leg) == name]) for name in names}
    return dict(sorted(totals.items(), key=lambda item: -item[1]["distance_m"]))


def _totals(legs: list[Leg]) -> dict[str, float]:
    return {
        "legs": len(legs),
        "distance_m": round(math.fsum(leg.distance_m for leg in legs), 1),
        "duration_s": round(math.fsum(leg.duration_s for leg in legs), 3),
    }
