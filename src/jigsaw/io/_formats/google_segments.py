"""The visits, trips and paths of Google's location history, in its three layouts."""

from datetime import tzinfo
from itertools import chain
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from .._modes import role_of, tidy_name
from .._sports import Way, way_of
from .._zones import zone_of
from .google_fields import Element, PathPoint, Point, fixes_at, inside, numbers, offsets, place, places, seconds, typed
from .segments import NOWHERE, VISIT, Place, Segment

_EDITED_TRUST = 1


# A segment's times as they were written, its offsets from UTC in minutes, and the rest of its fields.
_Written = tuple[Any, Any, Any, Any, tuple[Way | None, Place, Place, int, str, str]]


class Segments:
    def __init__(self) -> None:
        self.segments: list[Segment] = []
        # Moments, with the offset from UTC that is stated beside each, and the one in its stamp.
        self._offsets = [np.empty((3, 0))]

    @property
    def zone(self) -> tzinfo | None:
        """Android stamps all in the zone of the export, and gives the true offset beside. Older files are in UTC."""
        offsets_s = np.concatenate(self._offsets, axis=1)
        t, stated, stamped = offsets_s[:, np.isfinite(offsets_s[0])]
        is_stated = np.isfinite(stated).any()
        if not is_stated and not np.nan_to_num(stamped).any():
            return None
        return zone_of(zip(t.tolist(), (stated if is_stated else stamped).tolist(), strict=True))

    def add(self, records: list[Element]) -> list[list[Floats]]:
        """Keeps the visits and trips, and returns the fixes on their paths, for each layout that has any."""
        written: list[_Written] = []
        older_points = []
        for record in records:
            if record.start_time is not None and (record.visit or record.activity):
                written += _of_timeline(record, record.visit, record.activity)
            elif older := record.place_visit or record.activity_segment:
                written += _of_semantic_history(older, is_visit=bool(record.place_visit))
                older_points += typed(Point, inside(older, "simplifiedRawPath", "points"))
            elif not record.timeline_path:
                written += _of_edit(record.inferred_semantic_segment, 0)
                written += _of_edit(record.user_edited_semantic_segment, _EDITED_TRUST)
        if written:
            self._keep(written)
        with_paths = [record for record in records if type(record.timeline_path) is list]
        fixes = [_path_fixes(with_paths)] if with_paths else []
        return [*fixes, fixes_at(older_points)] if older_points else fixes

    def _keep(self, written: list[_Written]) -> None:
        stamps = [stamp for segment in written for stamp in segment[:2]]
        t = seconds(stamps)
        for (start, end), segment in zip(t.reshape(-1, 2).tolist(), written, strict=True):
            self.segments.append(Segment(start, end, *segment[-1]))
        minutes = numbers([value for segment in written for value in segment[2:4]])
        self._offsets.append(np.array([t, 60 * minutes.clip(-1e4, 1e4), offsets(stamps)]))


def _of_timeline(record: Element, visit: Any, trip: Any, trust: int = 0) -> list[_Written]:
    candidate = inside(visit or trip, "topCandidate")
    if visit:
        if str(inside(visit, "hierarchyLevel") or 0) != "0":  # a shop inside a mall that is a visit itself
            return []
        way: Way | None = VISIT
        origin = place(inside(candidate, "placeLocation"))
        destination = NOWHERE
        role = role_of(inside(candidate, "semanticType"))
    else:
        way = way_of(str(inside(candidate, "type")))
        origin = place(inside(trip, "start"))
        destination = place(inside(trip, "end"))
        role = ""
    minutes = record.start_time_timezone_utc_offset_minutes, record.end_time_timezone_utc_offset_minutes
    return [(record.start_time, record.end_time, *minutes, (way, origin, destination, trust, "", role))]


def _of_edit(edit: Any, trust: int) -> list[_Written]:
    visit, trip = (inside(edit, "segment", kind) for kind in ("visit", "activity"))
    return _of_timeline(typed(Element, [edit])[0], visit, trip, trust) if visit or trip else []


def _of_semantic_history(content: Any, *, is_visit: bool) -> list[_Written]:
    duration = inside(content, "duration")
    start = inside(duration, "startTimestamp") or inside(duration, "startTimestampMs")
    end = inside(duration, "endTimestamp") or inside(duration, "endTimestampMs")
    if is_visit:
        located = inside(content, "location", "latitudeE7") is not None
        position = place(content["location"] if located else content)
        name = tidy_name(inside(content, "location", "name"))
        role = role_of(inside(content, "location", "semanticType"))
        return [(start, end, None, None, (VISIT, position, NOWHERE, 0, name, role))]
    way = way_of(str(inside(content, "activityType")))
    origin, destination = (place(inside(content, key)) for key in ("startLocation", "endLocation"))
    return [(start, end, None, None, (way, origin, destination, 0, "", ""))]


def _path_fixes(records: list[Element]) -> list[Floats]:
    paths: list[Any] = [record.timeline_path for record in records]
    points = typed(PathPoint, list(chain.from_iterable(paths)))
    t = seconds([point.time for point in points])
    if np.isnan(t).any():  # iOS counts minutes from the start of the path
        minutes = numbers([point.duration_minutes_offset_from_start_time for point in points])
        counts = [len(typed(PathPoint, path)) for path in paths]
        starts = np.repeat(seconds([record.start_time for record in records]), counts)
        t = np.where(np.isnan(t), starts + 60 * minutes.clip(-1e9, 1e9), t)
    return [t, *places([point.point for point in points])]
