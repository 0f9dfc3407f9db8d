"""Google's location history: Records.json, Semantic Location History, Timeline Edits, and the phones' Timeline."""

import re
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from .._claims import by_option, known
from .._clean.position import FixBuffer, chosen
from .._log import Log
from .._modes import Guesses
from .._options import Options
from .._source import Source
from .._track import PositionTrack
from . import google_devices, segments
from .fixes import fixes_track
from .google_fields import Element, Point, degrees_e7, fixes_at, inside, numbers, objects, seconds, typed
from .google_segments import Segments

FORMAT = "Google location history"
_LISTS = rb"locations|semanticSegments|rawSignals|timelineObjects|timelineEdits"
_KEYED_LIST = re.compile(rb'"(%b)"\s*:\s*\[' % _LISTS)
_BARE_LIST = re.compile(rb"\[")
_SEGMENT_KEYS = ("timelinePath", "visit", "activity", "timelineMemory")
_WRAPPER_KEYS = frozenset(("placeVisit", "activitySegment", "inferredSemanticSegment", "userEditedSemanticSegment"))
_LEAST_CONFIDENCE = 70  # percent


def list_opening(head: bytes) -> re.Pattern[bytes] | None:
    """How the lists of this history start, if it is one in a usual layout."""
    if keyed := re.match(rb"\s*\{\s*" + _KEYED_LIST.pattern, head):
        return _KEYED_LIST if keyed[1] != b"locations" or b'"latitudeE7"' in head else None
    starts = re.match(rb'\s*\[\s*\{\s*"(startTime|endTime)"', head)
    return _BARE_LIST if starts and re.search(rb'"(topCandidate|timelinePath)"', head) else None


def is_part(record: dict[str, Any], key: str) -> bool:
    """Whether an element of the list `key` belongs to such a history."""
    if "latitudeE7" in record:
        return "timestamp" in record or "timestampMs" in record
    if "startTime" in record and any(isinstance(record.get(part), dict | list) for part in _SEGMENT_KEYS):
        return True
    return key in ("rawSignals", "timelineEdits") or not _WRAPPER_KEYS.isdisjoint(record)


class History:
    """Collects one file's elements as columns."""

    def __init__(self) -> None:
        self.count = 0
        self._fixes = FixBuffer()
        self._devices: list[NDArray[np.int32]] = []
        self._tags: dict[str, int] = {}
        self._segments = Segments()
        self._guesses: dict[str, Guesses] = {}  # by device

    def add(self, elements: list[Any]) -> None:
        records = typed(Element, elements)
        self.count += len(records)
        if locations := [record for record in records if record.latitude_e7 is not msgspec.UNSET]:
            self._add_locations(locations)
        if len(locations) == len(records):
            return
        others = [record for record in records if record.latitude_e7 is msgspec.UNSET]
        if signals := typed(Point, [record.position for record in others if record.position is not None]):
            self._keep(fixes_at(signals), [])
        positions = [
            (inside(edit.raw_signal, "signal", "position"), edit.device_id) for edit in others if edit.raw_signal
        ]
        if tags := [tag for position, tag in positions if type(position) is dict]:
            self._keep(fixes_at(typed(Point, [position for position, _ in positions])), tags)
        for fixes in self._segments.add([record for record in others if record.position is None]):
            self._keep(fixes, [])

    def track(self, source: Source, options: Options, log: Log) -> PositionTrack:
        stated = self._segments.segments
        ends, visits = segments.ends_and_visits(stated, source.name)
        self._keep([*ends], [])
        fixes = self._fixes.fixes
        tags = list(self._tags)
        device = options.device if tags else None
        if device is not None:
            fixes = chosen(fixes, google_devices.of_device(np.concatenate(self._devices), tags, device, source.name))
            visits = visits[:, :0]  # they name no device
        elif len(tags) > 1:
            fixes = chosen(fixes, google_devices.carried(fixes, np.concatenate(self._devices), tags, source.name, log))
        if stated:  # paths, visits and raw fixes come apart, and that is no fault to report
            fixes = chosen(fixes, np.argsort(fixes[0], kind="stable"))
        guessed = [span for tag, own in self._guesses.items() if device in (None, tag) for span in own.spans()]
        modes = [*segments.modes_of(stated), *guessed]
        track = fixes_track(source, FORMAT, fixes, options, log, modes=modes, visits=visits, zone=self._segments.zone)
        return replace(track, claims={**track.claims, **known(device=by_option("device", device))})

    def _add_locations(self, records: list[Element]) -> None:
        t = seconds([record.timestamp or record.timestamp_ms for record in records])
        lat = degrees_e7([record.latitude_e7 for record in records])
        lon = degrees_e7([record.longitude_e7 for record in records])
        accuracy = numbers([record.accuracy for record in records])
        speed = numbers([record.velocity for record in records])
        self._keep([t, lat, lon, accuracy, speed], [record.device_tag for record in records])
        guesses: dict[str, list[dict[str, Any]]] = {}
        for record in records:
            if record.activity:
                guesses.setdefault(str(record.device_tag), []).extend(objects(record.activity))
        for tag, own in guesses.items():
            _add_guesses(own, self._guesses.setdefault(tag, Guesses()))

    def _keep(self, rows: list[Floats], tags: list[Any]) -> None:
        """`tags` has each fix's device, or is empty."""
        self._fixes.add(rows)
        first_tag = tags[0] if tags else None
        if tags.count(first_tag) == len(tags):
            self._devices.append(np.broadcast_to(np.int32(self._code(first_tag)), len(rows[0])))
        else:
            self._devices.append(np.array([self._code(tag) for tag in tags], np.int32))

    def _code(self, tag: Any) -> int:
        return google_devices.UNTAGGED if tag is None else self._tags.setdefault(str(tag)[:100], len(self._tags))


def _add_guesses(records: list[dict[str, Any]], guesses: Guesses) -> None:
    t = seconds([record.get("timestamp") or record.get("timestampMs") for record in records])
    for moment, record in zip(t.tolist(), records, strict=True):
        guesses.add(moment, [_likeliest(record.get("activity"))])


def _likeliest(candidates: Any) -> Any:
    """The likeliest comes first. ON_FOOT is followed by whether that was a walk or a run."""
    if type(candidates) is not list or not candidates or type(best := candidates[0]) is not dict:
        return None
    kind = best.get("type")
    confidence = best.get("confidence")
    if type(confidence) is not int or confidence < _LEAST_CONFIDENCE:
        return None
    if kind == "ON_FOOT" and len(candidates) > 1 and inside(candidates[1], "type") == "RUNNING":
        return "RUNNING"
    return kind
