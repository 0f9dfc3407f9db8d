"""KML: tracks, points with a time stamp, and the visits and trips that Google's Timeline writes as spans of time."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.geometry import flat_metres
from ...errors import InputError
from .. import _limits as limits
from .._log import Log, NoSensorData
from .._modes import VIRTUAL, ModeSpan, report_untravelled, role_of, tidy_name
from .._source import Source
from .._sports import is_virtual, sport_in_title, way_of
from .._table.base import Table, number, stamp_seconds
from .._table.records import Records
from .segments import VISIT, Segment, fixes_of, modes_of
from .xml_stream import read_xml

_FIELD_CHARS = 64


@dataclass
class _Placemark:
    category: str = ""
    title: str = ""
    when: str = ""
    begin: str = ""
    end: str = ""
    point: str = ""
    lines: list[str] = field(default_factory=list)
    track_times: list[str] = field(default_factory=list)  # the first and last

    @property
    def sport(self) -> str:
        return self.category[:_FIELD_CHARS] or sport_in_title(self.title)


def open_kml(source: Source) -> Table:
    reader = _Reader(source.name)
    log = Log()
    read_xml(source, reader, log)
    log.repair("unreadable_rows", reader.unpaired)
    # Apps mark the start and end of a track with points of their own, which add nothing to it.
    records = reader.tracks or reader.points or _of_spans(reader, source.name, log)
    report_untravelled(source.name, VIRTUAL, reader.virtual, log, has_others=records is not None)
    if records is None:
        raise NoSensorData(f"{source.name} has no points with a time, like a drawn route; export the track as GPX")
    return replace(records.table(source, "KML", log), modes=[*reader.modes, *modes_of(reader.segments)])


class _Reader:
    record = "placemark"

    def __init__(self, name: str) -> None:
        self.tracks: Records | None = None
        self.points: Records | None = None
        self.segments: list[Segment] = []
        self.paths: list[Floats] = []
        self.modes: list[ModeSpan] = []
        self.unpaired = 0
        self.virtual = 0
        self._name = name
        self._placemark = _Placemark()
        self._data_name = ""
        self._times: list[str] = []
        self._coords: list[str] = []

    @property
    def has_points(self) -> bool:
        self._pair_up()  # a track that breaks off has no end tag
        return bool(self.tracks or self.points or self.segments)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "placemark":
            self._placemark = _Placemark()
        elif tag == "data":
            self._data_name = attributes.get("name", "").lower()

    def end(self, tag: str, parent: str, content: str) -> None:
        placemark = self._placemark
        match parent, tag:
            case "track", "when" | "coord":
                held = self._times if tag == "when" else self._coords
                held.append(content[:_FIELD_CHARS])
                if len(held) > limits.KML_POINTS:
                    raise InputError(f"{self._name} has over {limits.KML_POINTS:,} points in a track, the limit")
            case _, "track":
                self._pair_up()
            case "timestamp", "when":
                placemark.when = content
            case "timespan", "begin":
                placemark.begin = content
            case "timespan", "end":
                placemark.end = content
            case "point", "coordinates":
                placemark.point = content
            case "linestring", "coordinates":
                placemark.lines.append(content)
            case "placemark", "name":
                placemark.title = content
            case "data", "value" if self._data_name in ("category", "type", "activity", "activitytype"):
                placemark.category = content
            case _, "placemark":
                self._keep(placemark)

    def _pair_up(self) -> None:
        if self._times and is_virtual(self._placemark.sport):
            self.virtual += len(self._times)
            self._times.clear()
            self._coords.clear()
        for time, coord in zip(self._times, self._coords, strict=False):
            if coord:  # the format allows an empty one, where the position is unknown
                self.tracks = _with_fix(self.tracks, time, coord.replace(",", " ").split())
        self.unpaired += abs(len(self._times) - len(self._coords))
        if self._times:
            self._placemark.track_times = [*self._placemark.track_times[:1], self._times[0], self._times[-1]]
        self._times.clear()
        self._coords.clear()

    def _keep(self, placemark: _Placemark) -> None:
        way = None if placemark.point and not placemark.track_times else way_of(placemark.sport)
        start = stamp_seconds(placemark.begin)
        end = stamp_seconds(placemark.end)
        if placemark.track_times and way:
            self.modes.append(
                ModeSpan(stamp_seconds(placemark.track_times[0]), stamp_seconds(placemark.track_times[-1]), way)
            )
        elif placemark.point and placemark.when:
            self.points = _with_fix(self.points, placemark.when, placemark.point.split(","))
        elif start < end and len(path := _degrees(placemark.point or " ".join(placemark.lines))):
            first, last = ((lat, lon) for lat, lon in path[[0, -1]].tolist())
            segment = Segment(start, end, way, first, last)
            if placemark.point:
                name = tidy_name(placemark.title)
                segment = segment._replace(way=VISIT, name=name, role=role_of(name))
            self.segments.append(segment)
            self.paths.append(_timed_by_distance(path, start, end)[:, 1:-1])


def _with_fix(records: Records | None, time: str, coordinates: list[str]) -> Records:
    records = records or Records()
    lon, lat = [*coordinates, "", ""][:2]
    records.add({"time": time, "lat": lat.strip(), "lon": lon.strip()})
    return records


def _of_spans(reader: _Reader, name: str, log: Log) -> Records | None:
    if not reader.segments:
        return None
    if any(path.size for path in reader.paths):
        log.note(f"The lines in {name} have only a start and an end time; each is taken at an even speed")
    fixes = np.concatenate([fixes_of(reader.segments, name), *reader.paths], axis=1)
    records = Records()
    for t, lat, lon in fixes[:, np.argsort(fixes[0], kind="stable")].T.tolist():
        records.add({"time (s)": t, "lat": lat, "lon": lon})
    return records


def _degrees(coordinates: str) -> Floats:
    """Rows of latitude and longitude, from tuples that put the longitude first."""
    tuples = [text.split(",") for text in coordinates.replace(", ", ",").split()]
    path = np.reshape([(number(parts[1]), number(parts[0])) for parts in tuples if len(parts) > 1], (-1, 2))
    return np.asarray(path[(np.abs(path) <= 180).all(axis=1)])


def _timed_by_distance(path: Floats, start: float, end: float) -> Floats:
    lat, lon = path.T
    along = np.r_[0, np.cumsum(flat_metres(np.diff(lat), np.diff(lon), lat[1:]))]
    return np.array([start + (end - start) * along / max(along[-1], 1e-12), lat, lon])
