"""The visits, trips and paths of Google's location history, in its three layouts."""

from datetime import tzinfo
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from .._modes import role_of, tidy_name
from .._sports import Way, way_of
from .._zones import Change, zone_of
from .google_fields import column, inside, numbers, objects, offsets, place, places, seconds
from .segments import NOWHERE, VISIT, Place, Segment

_EDITED_TRUST = 1


class _Written(NamedTuple):
    """A segment whose times are still text."""

    start: Any
    end: Any
    way: Way | None
    origin: Place
    destination: Place
    trust: int = 0
    offset_minutes: tuple[Any, Any] = (None, None)
    name: str = ""
    role: str = ""


class Segments:
    def __init__(self) -> None:
        self.segments: list[Segment] = []
        self._stated_offsets: list[Change] = []
        self._stamp_offsets: list[Change] = []

    @property
    def zone(self) -> tzinfo | None:
        """Android stamps all in the zone of the export, and gives the true offset beside. Older files are in UTC."""
        if self._stated_offsets:
            return zone_of(self._stated_offsets)
        return zone_of(self._stamp_offsets) if any(offset for _, offset in self._stamp_offsets) else None

    def add(self, records: list[dict[str, Any]]) -> tuple[Floats, Floats, Floats]:
        """Keeps the visits and trips, and returns the time, place and accuracy of the points on their paths."""
        written: list[_Written] = []
        points: list[dict[str, Any]] = []
        path_starts: list[Any] = []
        for record in records:
            path = objects(record.get("timelinePath"))
            if "startTime" in record:
                written += _of_timeline(record, record)
            elif older := record.get("placeVisit") or record.get("activitySegment"):
                written += _of_semantic_history(older, is_visit="placeVisit" in record)
                path = objects(inside(older, "simplifiedRawPath", "points"))
            else:
                for key, trust in (("inferredSemanticSegment", 0), ("userEditedSemanticSegment", _EDITED_TRUST)):
                    if type(edit := record.get(key)) is dict:
                        written += _of_timeline(edit, edit.get("segment"), trust)
            points += path
            path_starts += [record.get("startTime")] * len(path)
        self._keep(written)
        return _path_fixes(points, path_starts)

    def _keep(self, written: list[_Written]) -> None:
        stamps = [stamp for segment in written for stamp in (segment.start, segment.end)]
        t = seconds(stamps)
        for (start, end), segment in zip(t.reshape(-1, 2).tolist(), written, strict=True):
            ends = segment.origin, segment.destination
            self.segments.append(Segment(start, end, segment.way, *ends, segment.trust, segment.name, segment.role))
        minutes = numbers([value for segment in written for value in segment.offset_minutes])
        for changes, values in (
            (self._stated_offsets, 60 * minutes.clip(-1e4, 1e4)),
            (self._stamp_offsets, offsets(stamps)),
        ):
            stated = np.isfinite(t + values)
            changes += zip(t[stated].tolist(), values[stated].tolist(), strict=True)


def _of_timeline(times: dict[str, Any], content: Any, trust: int = 0) -> list[_Written]:
    if type(content) is not dict:
        return []
    if visit := content.get("visit"):
        if str(inside(visit, "hierarchyLevel") or 0) != "0":  # a shop inside a mall that is a visit itself
            return []
        way: Way | None = VISIT
        origin = place(inside(visit, "topCandidate", "placeLocation"))
        destination = NOWHERE
    elif trip := content.get("activity"):
        way = way_of(str(inside(trip, "topCandidate", "type")))
        origin = place(inside(trip, "start"))
        destination = place(inside(trip, "end"))
    else:
        return []
    minutes = times.get("startTimeTimezoneUtcOffsetMinutes"), times.get("endTimeTimezoneUtcOffsetMinutes")
    role = role_of(inside(visit, "topCandidate", "semanticType"))
    return [_Written(times.get("startTime"), times.get("endTime"), way, origin, destination, trust, minutes, role=role)]


def _of_semantic_history(content: Any, *, is_visit: bool) -> list[_Written]:
    duration = inside(content, "duration")
    start = inside(duration, "startTimestamp") or inside(duration, "startTimestampMs")
    end = inside(duration, "endTimestamp") or inside(duration, "endTimestampMs")
    if is_visit:
        located = inside(content, "location", "latitudeE7") is not None
        position = place(content["location"] if located else content)
        name = tidy_name(inside(content, "location", "name"))
        role = role_of(inside(content, "location", "semanticType"))
        return [_Written(start, end, VISIT, position, NOWHERE, name=name, role=role)]
    way = way_of(str(inside(content, "activityType")))
    return [_Written(start, end, way, place(inside(content, "startLocation")), place(inside(content, "endLocation")))]


def _path_fixes(points: list[dict[str, Any]], path_starts: list[Any]) -> tuple[Floats, Floats, Floats]:
    t = seconds(column(points, "time", "timestamp", "timestampMs"))
    if np.isnan(t).any():  # iOS counts minutes from the start of the path
        minutes = numbers(column(points, "durationMinutesOffsetFromStartTime"))
        t = np.where(np.isnan(t), seconds(path_starts) + 60 * minutes.clip(-1e9, 1e9), t)
    accuracy = numbers(column(points, "accuracyMeters"))
    return t, places(list(map(dict.get, points, repeat("point"), points))), accuracy
