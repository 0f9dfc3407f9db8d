"""The track points of GPX, of any version, and of Garmin's TCX. Waypoints, routes and courses are only plans."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from .._log import Log, NoSensorData
from .._modes import PLANNED, VIRTUAL, ModeSpan, report_untravelled
from .._source import Source
from .._sports import is_virtual, sport_in_title, way_of
from .._table.base import Table, stamp_seconds
from .._table.records import Records
from .xml_stream import read_xml

_TIME = "time (UTC)"
_STRAVA_TYPES = {"1": "ride", "4": "hike", "9": "run", "10": "walk"}


@dataclass(frozen=True)
class Dialect:
    format: str
    track: str  # the tags of a track, which has one sport,
    point: str  # of a point,
    fields: Mapping[str, str]  # and of a point's values, with their headings


GPX = Dialect("GPX", "trk", "trkpt", {"time": _TIME, "speed": "speed", "accuracy": "accuracy", "hacc": "accuracy"})
TCX = Dialect(
    "TCX",
    "activity",
    "trackpoint",
    {"time": _TIME, "latitudedegrees": "lat", "longitudedegrees": "lon", "speed": "speed"},
)


def open_track(source: Source, dialect: Dialect) -> Table:
    points = _Points(dialect)
    log = Log()
    read_xml(source, points, log)
    points.end_track()
    for what, count in points.untravelled.items():
        report_untravelled(source.name, what, count, log, has_others=points.has_points)
    if not points.has_points:
        raise NoSensorData(
            f"{source.name} has no track points with a time and a position; export the recorded track, not a route"
        )
    log.repair("unreadable_rows", points.untimed)
    return replace(points.records.table(source, dialect.format, log), modes=points.modes)


class _Points:
    def __init__(self, dialect: Dialect) -> None:
        self.record = dialect.point
        self.records = Records()
        self.modes: list[ModeSpan] = []
        self.has_points = False
        self.untimed = 0
        self.untravelled: Counter[str] = Counter()
        self._dialect = dialect
        self._from_strava = False
        self._point: dict[str, str] | None = None
        self._in_course = False
        self._sport = ""
        self._first_time = ""
        self._last_time = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == self._dialect.point:
            self._point = {name: attributes[name] for name in ("lat", "lon") if name in attributes}
        elif tag == self._dialect.track:
            self._sport = attributes.get("Sport", "")
        elif tag == "courses":
            self._in_course = True
        elif tag == "gpx":
            self._from_strava = "strava" in attributes.get("creator", "").lower()

    def end(self, tag: str, parent: str, content: str) -> None:
        if self._point is not None and tag in self._dialect.fields:
            self._point.setdefault(self._dialect.fields[tag], content)
        elif self._point is not None and tag == self._dialect.point:
            self._keep(self._point)
            self._point = None
        elif tag == "type" and parent == self._dialect.track:
            sport = _STRAVA_TYPES.get(content, content) if self._from_strava else content
            self._sport = sport[:100] if sport and not sport.isdigit() else self._sport
        elif tag == "name" and parent == self._dialect.track:
            self._sport = self._sport or sport_in_title(content)
        elif tag == "courses":
            self._in_course = False
        elif tag == self._dialect.track:
            self.end_track()

    def end_track(self) -> None:
        if way := way_of(self._sport):
            self.modes.append(ModeSpan(stamp_seconds(self._first_time), stamp_seconds(self._last_time), way))
        self._sport = ""
        self._first_time = ""

    def _keep(self, point: dict[str, str]) -> None:
        if "lat" not in point:  # a watch logs the heart before it has found its position
            return
        if self._in_course or is_virtual(self._sport):
            self.untravelled[PLANNED if self._in_course else VIRTUAL] += 1
            return
        if not point.get(_TIME):
            self.untimed += 1
            return
        self.records.add(point)
        self.has_points = True
        self._first_time = self._first_time or point[_TIME]
        self._last_time = point[_TIME]
