"""The fields of Google's exports, and their times, places and numbers, a column at a time."""

import math
import re
from collections.abc import Sequence
from typing import Any, TypeVar

import msgspec
import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from .._table.base import Kind
from .segments import NOWHERE, Place

_PAIR = re.compile(r"(-?\d+(?:\.\d+)?)[^\d,-]*,\s*(-?\d+(?:\.\d+)?)")
_E7_KEYS = (("latitudeE7", "longitudeE7"), ("latE7", "lngE7"), ("centerLatE7", "centerLngE7"))
_YEAR_FIRST = 2


class Fields(msgspec.Struct, rename="camel", gc=False):
    """Those that are read, so that the parser skips the rest. Any of them can hold any value."""


class PathPoint(Fields):
    """Of a phone's Timeline, which consists mostly of these."""

    point: Any = None
    time: Any = None
    duration_minutes_offset_from_start_time: Any = None


class Point(Fields):
    """A raw signal, or a point of a path in Semantic Location History."""

    point: Any = None
    time: Any = None
    signal_lat_lng: Any = msgspec.field(default=None, name="LatLng")
    lat_lng: Any = None
    lat_e7: Any = None
    lng_e7: Any = None
    timestamp: Any = None
    timestamp_ms: Any = None
    accuracy_meters: Any = None
    accuracy_mm: Any = None
    speed_meters_per_second: Any = None


class Element(Fields):
    """Of any list of any layout. Only the parser makes sure of the types of the points."""

    latitude_e7: Any = msgspec.UNSET
    longitude_e7: Any = None
    accuracy: Any = None
    velocity: Any = None
    device_tag: Any = None
    timestamp: Any = None
    timestamp_ms: Any = None
    start_time: Any = None
    end_time: Any = None
    start_time_timezone_utc_offset_minutes: Any = None
    end_time_timezone_utc_offset_minutes: Any = None
    timeline_path: list[PathPoint] | None = None
    visit: Any = None
    activity: Any = None
    position: Point | None = None
    place_visit: Any = None
    activity_segment: Any = None
    device_id: Any = None
    raw_signal: Any = None
    inferred_semantic_segment: Any = None
    user_edited_semantic_segment: Any = None


_Fields = TypeVar("_Fields", bound=Fields)


def typed(kind: type[_Fields], values: Any) -> list[_Fields]:
    """The objects in a list, whether the parser has made them a `kind` or a dict."""
    if type(values) is not list:
        return []
    if list(map(type, values)).count(kind) == len(values):
        return values
    names, defaults = kind.__struct_encode_fields__, kind.__struct_defaults__
    return [
        value if type(value) is kind else kind(*map(value.get, names, defaults))
        for value in values
        if type(value) in (kind, dict)
    ]


def inside(value: Any, *keys: str) -> Any:
    for key in keys:
        if type(value) is not dict:
            return None
        value = value.get(key)
    return value


def objects(value: Any) -> list[dict[str, Any]]:
    return [element for element in value if type(element) is dict] if type(value) is list else []


def fixes_at(points: Sequence[Point]) -> list[Floats]:
    """Time, latitude, longitude, accuracy and speed."""
    accuracy = numbers([point.accuracy_meters for point in points])
    if np.isnan(accuracy).all():
        accuracy = numbers([point.accuracy_mm for point in points]) / 1e3
    positions = [
        point.point or point.signal_lat_lng or point.lat_lng or {"latE7": point.lat_e7, "lngE7": point.lng_e7}
        for point in points
    ]
    t = seconds([point.time or point.timestamp or point.timestamp_ms for point in points])
    return [t, *places(positions), accuracy, numbers([point.speed_meters_per_second for point in points])]


def numbers(values: Sequence[Any]) -> Floats:
    """NaN for whatever is neither a number nor the text of one."""
    if values and values[0] is None and values.count(None) == len(values):  # NumPy is slow to convert None
        return np.full(len(values), np.nan)
    try:
        found = np.array(values, np.float64)
    except (TypeError, ValueError, OverflowError):
        return _parsed(values, Kind.NUMBER)
    return found if found.ndim == 1 else np.full(len(values), np.nan)


def seconds(stamps: Sequence[Any]) -> Floats:
    """Since 1970, from ISO 8601 or from milliseconds."""
    t = _parsed(stamps, Kind.STAMP)
    counted = np.flatnonzero(np.isnan(t))
    t[counted] = numbers([stamps[at] for at in counted.tolist()]) / 1e3
    return np.where(np.abs(t) < 1e11, t, np.nan)


def offsets(stamps: Sequence[Any]) -> Floats:
    """From UTC, in seconds."""
    return _parsed(stamps, Kind.OFFSET)


def degrees_e7(values: Sequence[Any]) -> Floats:
    e7 = numbers(values)
    return np.where(e7 > 2**31, e7 - 2**32, e7) / 1e7  # some exports wrote signed values as unsigned


def places(values: Sequence[Any]) -> Floats:
    """A row of latitudes and one of longitudes."""
    if not values:
        return np.empty((2, 0))
    try:
        lines = "\n".join(values)
    except TypeError:
        return np.reshape([place(value) for value in values], (-1, 2)).T
    text = lines.encode(errors="replace").replace(b"geo:", b"").translate(None, "° ".encode()) + b"\n"
    parsed = native.parse_rows(text, ord(","), 2, [Kind.NUMBER, Kind.NUMBER], _YEAR_FIRST)[0]
    if parsed.shape[1] == len(values) == text.count(b"\n") and not np.isnan(parsed).any():
        return parsed
    return np.reshape([place(value) for value in values], (-1, 2)).T


def place(value: Any) -> Place:
    if type(value) is dict:
        for lat, lon in _E7_KEYS:
            if lat in value:
                return _degrees_e7(value[lat]), _degrees_e7(value.get(lon))
        value = value.get("latLng")
    pair = _PAIR.search(value[:100]) if type(value) is str else None
    return (float(pair[1]), float(pair[2])) if pair else NOWHERE


def _degrees_e7(value: Any) -> float:
    if type(value) is int and abs(value) < 2**31:
        return value / 1e7
    return math.nan if value is None else float(degrees_e7([value])[0])


def _parsed(values: Sequence[Any], kind: Kind) -> Floats:
    if not values:
        return np.empty(0)
    # The second cell keeps a row with an empty first one from being taken for a blank line.
    try:
        lines = "\x1f0\n".join(values)
    except TypeError:
        lines = "\x1f0\n".join(map(str, values))
    text = lines.encode(errors="replace") + b"\x1f0\n"
    parsed: Floats = native.parse_rows(text, 0x1F, 2, [kind, 0], _YEAR_FIRST)[0][0]
    if len(parsed) == len(values) == text.count(b"\n") and b"\r" not in text:
        return parsed
    if len(values) == 1:
        return np.full(1, np.nan)
    return np.concatenate([_parsed([value], kind) for value in values])
