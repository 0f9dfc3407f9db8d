"""Google's location history: Records.json, Semantic Location History, Timeline Edits, and the phones' Timeline."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from .._claims import by_option, known
from .._clean.position import chosen, side_by_side
from .._log import Log
from .._modes import Guesses
from .._options import Options
from .._source import Source
from .._track import PositionTrack
from . import devices, segments
from .fixes import fixes_track
from .google_fields import column, degrees_e7, inside, numbers, objects, places, seconds
from .google_segments import Segments

FORMAT = "Google location history"
_LISTS = rb"locations|semanticSegments|rawSignals|timelineObjects|timelineEdits"
_KEYED_LIST = re.compile(rb'"(%b)"\s*:\s*\[' % _LISTS)
_BARE_LIST = re.compile(rb"\[")
_SEGMENT_KEYS = ("timelinePath", "visit", "activity", "timelineMemory")
_WRAPPER_KEYS = frozenset(("placeVisit", "activitySegment", "inferredSemanticSegment", "userEditedSemanticSegment"))
_CHUNK_FIXES = 1 << 16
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
        self._fixes: list[Floats] = []
        self._devices: list[NDArray[np.int32]] = []
        self._tags: dict[str, int] = {}
        self._segments = Segments()
        self._guesses: dict[str, Guesses] = {}  # by device

    def add(self, elements: list[Any]) -> None:
        records = objects(elements)
        self.count += len(records)
        locations = [record for record in records if "latitudeE7" in record]
        if locations:
            self._add_locations(locations)
        if len(locations) == len(records):
            return
        self._add_signals([record["position"] for record in records if "position" in record], [])
        edits = [record for record in records if "rawSignal" in record]
        positions = [inside(edit, "rawSignal", "signal", "position") for edit in edits]
        self._add_signals(positions, [edit.get("deviceId") for edit in edits])
        if stated := [record for record in records if "startTime" in record or not _WRAPPER_KEYS.isdisjoint(record)]:
            t, place, accuracy = self._segments.add(stated)
            self._keep(t, place, accuracy, np.full(len(t), np.nan), [])

    def track(self, source: Source, options: Options, log: Log) -> PositionTrack:
        stated = self._segments.segments
        self._add_stated(stated, source.name)
        fixes = side_by_side(self._fixes)
        owners = np.concatenate([np.empty(0, np.int32), *self._devices])
        tags = list(self._tags)
        device = options.device if tags else None
        if device is not None:
            fixes = chosen(fixes, devices.of_device(owners, tags, device, source.name))
        elif len(tags) > 1:
            fixes = chosen(fixes, devices.carried(fixes, owners, tags, source.name, log))
        if stated:  # paths, visits and raw fixes come apart, and that is no fault to report
            fixes = chosen(fixes, np.argsort(fixes[0], kind="stable"))
        guessed = [span for tag, own in self._guesses.items() if device in (None, tag) for span in own.spans()]
        modes = [*segments.modes_of(stated), *guessed]
        track = fixes_track(source, FORMAT, fixes, options, log, modes=modes, zone=self._segments.zone)
        return replace(track, claims={**track.claims, **known(device=by_option("device", device))})

    def _add_stated(self, stated: list[segments.Segment], name: str) -> None:
        fixes = segments.fixes_of(stated, name)
        for first in range(0, fixes.shape[1], _CHUNK_FIXES):
            part = fixes[:, first : first + _CHUNK_FIXES]
            unknown = np.full(part.shape[1], np.nan)
            self._keep(part[0], part[1:], unknown, unknown, [])

    def _add_locations(self, records: list[dict[str, Any]]) -> None:
        t = seconds(column(records, "timestamp", "timestampMs"))
        place = np.array([degrees_e7(column(records, key)) for key in ("latitudeE7", "longitudeE7")])
        accuracy, speed = (numbers(column(records, key)) for key in ("accuracy", "velocity"))
        self._keep(t, place, accuracy, speed, column(records, "deviceTag"))
        guesses: dict[str, list[dict[str, Any]]] = {}
        for record in records:
            if "activity" in record:
                guesses.setdefault(str(record.get("deviceTag")), []).extend(objects(record["activity"]))
        for tag, own in guesses.items():
            _add_guesses(own, self._guesses.setdefault(tag, Guesses()))

    def _add_signals(self, positions: list[Any], tags: list[Any]) -> None:
        signals = objects(positions)
        if not signals:
            return
        accuracy = numbers(column(signals, "accuracyMeters"))
        if np.isnan(accuracy).all():
            accuracy = numbers(column(signals, "accuracyMm")) / 1e3
        self._keep(
            seconds(column(signals, "timestamp")),
            places(column(signals, "LatLng", "latLng", "point")),
            accuracy,
            numbers(column(signals, "speedMetersPerSecond")),
            [tag for tag, position in zip(tags, positions, strict=False) if type(position) is dict],
        )

    def _keep(self, t: Floats, place: Floats, accuracy: Floats, speed: Floats, tags: list[Any]) -> None:
        """`tags` has each fix's device, or is empty."""
        if not len(t):
            return
        self._fixes.append(np.array([t, *place, accuracy, speed]))
        first_tag = tags[0] if tags else None
        if tags.count(first_tag) == len(tags):
            self._devices.append(np.full(len(t), self._code(first_tag), np.int32))
        else:
            self._devices.append(np.array([self._code(tag) for tag in tags], np.int32))

    def _code(self, tag: Any) -> int:
        return devices.UNTAGGED if tag is None else self._tags.setdefault(str(tag)[:100], len(self._tags))


def _add_guesses(records: list[dict[str, Any]], guesses: Guesses) -> None:
    t = seconds(column(records, "timestamp", "timestampMs"))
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
