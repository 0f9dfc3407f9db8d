"""A live stream's state as plain values. Files keep the fields' names, so changing one needs a migration here."""

import math
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from ..._base.arrays import Floats
from .._activity import MAX_TIME_S
from .._fixes import ACCURACY, COLUMNS, T
from .course import CELL, Course
from .evidence import NO_LABEL, LabelLog
from .itinerary import MOST_SAMPLES, Itinerary
from .links import SLOT_S
from .states import OTHER, STATES, STAY, UNPLACED, StayRules
from .stream import TravelStream

# These stay at minus infinity until the stream sets them.
_MAY_BE_UNSET = ("last_t", "next_try", "left_at", "next_look")


def to_plain(value: Any) -> Any:
    """Dicts, lists, arrays, numbers, text and None."""
    if is_dataclass(value):
        return {field.name: to_plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, StayRules):
        return value._asdict()
    if isinstance(value, list):
        return [to_plain(item) for item in value]
    if isinstance(value, np.ndarray) and value.dtype.names:
        return {name: value[name].copy() for name in value.dtype.names}
    return value.copy() if isinstance(value, np.ndarray | dict) else value


def from_plain(kind: Any, plain: Any, name: str = "") -> Any:
    """The value of the type `kind` that `to_plain` made `plain` from. Anything else raises one of `DAMAGE`."""
    if isinstance(kind, UnionType):
        return None if plain is None else from_plain(get_args(kind)[0], plain, name)
    if kind is StayRules or (isinstance(kind, type) and is_dataclass(kind)):
        return kind(**{name: from_plain(part, plain[name], name) for name, part in get_type_hints(kind).items()})
    if get_origin(kind) is list:
        return [from_plain(get_args(kind)[0], item, name) for item in plain]
    if kind == Course:
        course = np.empty(len(plain["start"]), CELL)
        for name in CELL.names or ():
            np.copyto(course[name], plain[name], "equiv")
        return course
    if kind in (float, int) and name not in StayRules._fields:
        _require(abs(plain) < MAX_TIME_S or (plain == -math.inf and name in _MAY_BE_UNSET), name)
    if kind in (float, int, bool, str):
        return kind(plain)
    if not isinstance(plain, dict if get_origin(kind) is dict else np.ndarray):
        raise TypeError(f"{plain!r:.40} is out of place")
    return plain.copy()


def restored_stream(plain: Any) -> TravelStream:
    """A file with a right checksum may still hold what no stream could, which would fail at some later push."""
    stream: TravelStream = from_plain(TravelStream, plain)
    fresh = TravelStream.start(stream.rules)
    cleaner, evidence = stream.cleaner, stream.evidence
    _require(_options(stream) == _options(fresh), "an option")
    _require(-1 <= stream.state <= STATES and 0 <= stream.settled < max(len(stream.points), 1), "the decoder's state")
    _require(cleaner.dropped.keys() == fresh.cleaner.dropped.keys(), "dropped")
    _require(all(type(count) is int for count in cleaner.dropped.values()), "dropped")
    points = stream.points.copy()
    points[:1, ACCURACY] = np.fmax(points[:1, ACCURACY], 0)  # only the first can lack a fix
    waiting = [points, stream.unaveraged, cleaner.undecided]
    for fixes in (*waiting, cleaner.last_good, cleaner.last_screened):
        _require(_is_table(fixes, COLUMNS) and (fixes[:, ACCURACY] >= 0).all(), "a table of fixes")
        _require((fixes[:, T] <= stream.last_t).all(), "a fix")
    t = np.concatenate(waiting)[:, T]
    _require((np.diff(t) > 0).all() and (not len(t) or t[-1] <= cleaner.last_screened[-1, T]), "the order of the fixes")
    first_t = points[0, T] if len(points) else -math.inf
    _check_log(evidence.motion, first_t, OTHER)
    for log in (evidence.stated, evidence.details, evidence.indoor_sound, evidence.familiar):
        _check_log(log, first_t, NO_LABEL)
    _check_itinerary(stream.itinerary, stream.points[stream.settled, T] if len(stream.points) else stream.last_t)
    return stream


def _options(stream: TravelStream) -> tuple[object, ...]:
    book = stream.itinerary.book
    timing = stream.stride_s, stream.horizon_s
    return *timing, stream.itinerary.rules, stream.cleaner.max_accuracy_m, book.radius_m, book.long_stay_s


def _check_log(log: LabelLog, first_t: float, last_code: int) -> None:
    _require(log.since.shape == log.codes.shape == log.confidence.shape == (len(log.since),), "a log of labels")
    _require(log.since[0] <= first_t and _is_table(log.since[1:, None], 1) and (np.diff(log.since) > 0).all(), "since")
    _require(log.codes.dtype.kind == "i" and log.codes[-1] == NO_LABEL, "codes")
    _require(((log.codes >= NO_LABEL) & (log.codes <= last_code)).all(), "codes")
    _require(_is_table(log.confidence[:, None], 1) and (abs(log.confidence - 0.5) <= 0.5).all(), "confidence")


def _check_itinerary(itinerary: Itinerary, settled_t: float) -> None:
    book, last, stay = itinerary.book, itinerary.last, itinerary.open_stay
    _require(_is_table(book.centres, 3) and len(book.centres) == len(book.places), "centres")
    _require(all(place.id == row + 1 and place.total_s > 0 for row, place in enumerate(book.places)), "a place")
    if last:
        _require(last.start < last.end <= settled_t and _is_table(last.centre[None], 3), "the last stay")
    if stay:
        count = math.ceil((stay.end - stay.start) / max(stay.every_s, SLOT_S))
        _require(stay.end == settled_t and stay.every_s >= SLOT_S and _is_table(stay.samples, 3), "the open stay")
        _require(0 < count == len(stay.samples) <= MOST_SAMPLES, "samples")
    for way in (itinerary.way_to_last, itinerary.way_on):
        _require(((way["state"] > STAY) & (way["state"] <= UNPLACED)).all(), "a mode")
        _require(all((abs(way[name]) < MAX_TIME_S).all() for name in CELL.names or ()), "a cell")
        moved = way[way["state"] != UNPLACED]
        _require((moved["detail"] == NO_LABEL).all(), "a detail")
        edges = np.append(np.column_stack([moved["start"], moved["end"]]), settled_t)
        _require((np.diff(edges) >= 0).all(), "the order of the cells")


def _is_table(values: Floats, columns: int) -> bool:
    return values.dtype == np.float64 and values.shape[1:] == (columns,) and bool((abs(values) < MAX_TIME_S).all())


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"{what} cannot be as saved")
