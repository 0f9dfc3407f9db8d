"""Overland: a batch of GeoJSON points, which the app sends again until the answer has "result": "ok"."""

from collections.abc import Iterator

import msgspec
import numpy as np

from .._message import Message
from .._times import seconds_of


class _Geometry(msgspec.Struct, gc=False):
    coordinates: list[float | None] = []


class _Properties(msgspec.Struct, gc=False):
    timestamp: str | float | None = None
    horizontal_accuracy: float | None = None
    device_id: str | int | None = None
    unique_id: str | None = None
    type: str | None = None
    action: str | None = None
    arrival_date: str | None = None
    departure_date: str | None = None


class Point(msgspec.Struct, gc=False):
    geometry: _Geometry | None = None
    properties: _Properties = msgspec.field(default_factory=_Properties)


def read_points(locations: msgspec.Raw) -> list[Point]:
    return msgspec.json.decode(locations, type=list[Point], strict=False)


def device_name(points: list[Point]) -> str:
    """By the newest point that has one, since the older may have been queued before the name was set."""
    names = (point.properties.device_id or point.properties.unique_id for point in reversed(points))
    return str(next(filter(None, names), "phone"))


def decode(device: str, points: list[Point]) -> Message:
    message = Message(device)
    rows = np.array([row for point in points for row in _fixes(point)], float).reshape(-1, 4)
    message.add("fix", rows[:, 0], rows[:, 1:])
    return message


def _fixes(point: Point) -> Iterator[tuple[float | None, ...]]:
    """The app also logs its own actions and the ends of trips, with a position that may be long out of date."""
    facts = point.properties
    times: list[str | float | None] = [facts.timestamp]
    if facts.action == "visit":  # it is reported later, and from elsewhere
        times = [time for time in (facts.arrival_date, facts.departure_date) if time]
    elif facts.action or facts.type == "trip":
        return
    coordinates = point.geometry.coordinates if point.geometry else []
    lon, lat = coordinates[:2] if len(coordinates) >= 2 else [None, None]
    for time in times:
        yield seconds_of(time), lat, lon, facts.horizontal_accuracy
