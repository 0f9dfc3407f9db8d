"""NMEA 0183. Several sentences can describe one fix, and only RMC and ZDA carry the date."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import reduce
from itertools import islice
from operator import xor
from typing import NamedTuple

from ..._base.units import DAY_S
from .. import _text as text
from .._log import Log, NoSensorData
from .._source import Source
from .._table.base import Table
from .._table.records import Records

_SENTENCE = re.compile(rb"\$([A-Z]{2}(RMC|GGA|GLL|GNS|ZDA),[^*$\r\n]{10,200})(?:\*([0-9A-Fa-f]{2}))?")
_RECENT_MOMENTS = 32  # sentences can come a few seconds out of turn


class _Sentence(NamedTuple):
    kind: bytes
    time_of_day: float
    midnight: float | None = None
    position: tuple[float, float] | None = None
    knots: str = ""


def recognises(head: bytes) -> bool:
    return b"$" in head and bool(_SENTENCE.search(head))


def open_nmea(source: Source) -> Table:
    log = Log()
    records = Records()
    dated = next((sentence for sentence in _sentences(source, Log()) if sentence.midnight is not None), None)
    latest = None if dated is None else (dated.midnight or 0.0) + dated.time_of_day
    if latest is None:
        log.note(f"{source.name} has no RMC or ZDA sentence, so no date; times count from midnight UTC")
    has_fix = False
    for moment in _whole_cycles(_moments(source, log), log):
        t = (moment.midnight or 0.0) + moment.time_of_day
        if moment.midnight is None and latest is not None:
            t += DAY_S * round((latest - t) / DAY_S)
        latest = t
        if moment.position:
            lat, lon = moment.position
            records.add({"time (s)": t, "lat": lat, "lon": lon, "speed (kn)": moment.knots})
            has_fix = True
    if not has_fix:
        raise NoSensorData(f"{source.name} has no valid fix; the receiver may never have found its position")
    return records.table(source, "NMEA", log)


def _moments(source: Source, log: Log) -> Iterator[_Sentence]:
    """What the sentences of each moment say together. Where they differ, RMC's position and the later date hold."""
    recent: dict[float, _Sentence] = {}
    for sentence in _sentences(source, log):
        earlier = recent.get(sentence.time_of_day)
        if earlier and earlier.kind == sentence.kind == b"RMC" and earlier.midnight != sentence.midnight:
            yield recent.pop(sentence.time_of_day)  # the same time on another day
        elif earlier:
            leading, other = (sentence, earlier) if sentence.kind == b"RMC" else (earlier, sentence)
            dates = [midnight for midnight in (earlier.midnight, sentence.midnight) if midnight is not None]
            sentence = leading._replace(midnight=max(dates, default=None), position=leading.position or other.position)
        recent[sentence.time_of_day] = sentence
        if len(recent) > _RECENT_MOMENTS:
            yield recent.pop(next(iter(recent)))
    yield from recent.values()


def _whole_cycles(moments: Iterator[_Sentence], log: Log) -> Iterator[_Sentence]:
    """A log starts and stops in the middle of a cycle. Where each cycle has an RMC, one without it is such an end."""
    held = list(islice(moments, _RECENT_MOMENTS))
    if _is_fragment(held):
        log.repair("cut_off_rows")
        del held[0]
    for moment in moments:
        held.append(moment)
        yield held.pop(0)
    if _is_fragment(held[::-1]):
        log.repair("cut_off_rows")
        del held[-1]
    yield from held


def _is_fragment(moments: list[_Sentence]) -> bool:
    """Whether the first has a fix but no RMC, unlike all those next to it."""
    neighbours = moments[1 : _RECENT_MOMENTS // 2]
    if len(neighbours) < 2 or not moments[0].position:
        return False
    return moments[0].kind != b"RMC" and all(moment.kind == b"RMC" for moment in neighbours)


def _sentences(source: Source, log: Log) -> Iterator[_Sentence]:
    for block in text.line_blocks(source, log):
        for body, kind, checksum in _SENTENCE.findall(block):
            if checksum and reduce(xor, body) != int(checksum, 16):
                log.repair("unreadable_rows")
                continue
            with suppress(ValueError, IndexError, OverflowError):  # empty fields: there is no fix yet
                yield _parse(kind, body.decode("latin-1").split(","))


def _parse(kind: bytes, fields: list[str]) -> _Sentence:
    clock = fields[5 if kind == b"GLL" else 1]
    time_of_day = int(clock[:2]) * 3600 + int(clock[2:4]) * 60 + float(clock[4:])
    if not 0 <= time_of_day <= DAY_S + 1:
        raise ValueError(clock)
    if kind == b"ZDA":
        return _Sentence(kind, time_of_day, _midnight(int(fields[4]), int(fields[3]), int(fields[2])))
    if kind == b"GGA":
        return _Sentence(kind, time_of_day, position=_position(fields[2:6]) if int(fields[6]) else None)
    if kind == b"GNS":  # a letter for each constellation, which is N if it gave no fix
        return _Sentence(kind, time_of_day, position=_position(fields[2:6]) if fields[6].strip("N") else None)
    if kind == b"GLL":
        return _Sentence(kind, time_of_day, position=_position(fields[1:5]) if fields[6] == "A" else None)
    if fields[2] != "A":  # its date is a default too
        raise ValueError(fields[2])
    date = fields[9]
    year = int(date[4:6])
    midnight = _midnight(year + (2000 if year < 80 else 1900), int(date[2:4]), int(date[:2]))
    return _Sentence(kind, time_of_day, midnight, _position(fields[3:7]), fields[7])


def _midnight(year: int, month: int, day: int) -> float:
    return datetime(year, month, day, tzinfo=UTC).timestamp()


def _position(fields: list[str]) -> tuple[float, float]:
    def degrees(value: str, hemisphere: str) -> float:
        whole, minutes = divmod(float(value), 100)
        return math.copysign(whole + minutes / 60, -1 if hemisphere in ("S", "W") else 1)

    return degrees(fields[0], fields[1]), degrees(fields[2], fields[3])
