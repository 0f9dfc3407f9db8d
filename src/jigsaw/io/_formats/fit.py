"""Garmin's FIT activities, through fitdecode: the fixes, each session's sport, and the offset from UTC."""

import math
import warnings
from array import array
from collections.abc import Iterator
from typing import Any, NamedTuple

import fitdecode
import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.units import ZONE_STEP_S
from ...errors import JigsawError
from .._clean.clocks import within_sessions
from .._log import Damaged, Log
from .._modes import PLANNED, VIRTUAL, ModeSpan, report_untravelled
from .._options import Options
from .._source import Source
from .._sports import is_virtual, way_of
from .._track import PositionTrack
from .._zones import Change, zone_of
from .fixes import fixes_track

_EPOCH_S = 631_065_600  # FIT counts from the last day of 1989
_FIRST_DATE_S = _EPOCH_S + 0x1000_0000  # smaller stamps count from when the device was switched on
_DEGREES_A_SEMICIRCLE = 180 / 2**31
_GAMES = {"zwift", "virtualtraining", "virtugo", "RGT_cycling", "mywhoosh"}  # makers whose every ride is virtual


class _Session(NamedTuple):
    start: float
    end: float
    sport: str

    def shifted(self, seconds: float) -> "_Session":
        return _Session(self.start + seconds, self.end + seconds, self.sport)


def open_fit(source: Source, options: Options) -> PositionTrack:
    log = Log()
    fixes = array("d")
    sessions: list[_Session] = []
    offsets: list[Change] = []
    sport = ""
    is_course = is_game = False
    for message in _messages(source, log):
        if message.name == "record":
            fixes.extend(_fix(message))
        elif message.name == "sport":
            sport = _sport(message)
        elif message.name == "file_id":
            is_course = message.get_value("type", fallback=None) == "course"
            is_game = message.get_value("manufacturer", fallback=None) in _GAMES
        elif message.name == "session":
            start = _EPOCH_S + _number(message, "start_time")
            sessions.append(_Session(start, start + _number(message, "total_elapsed_time"), _sport(message)))
        elif message.name == "activity":
            moment = _number(message, "timestamp")
            offset = _number(message, "local_timestamp") - moment
            offsets.append((_EPOCH_S + moment, float(np.round(offset / ZONE_STEP_S)) * ZONE_STEP_S))
    columns = np.array(fixes).reshape(-1, 5).T
    is_dated = bool((columns[0] >= _FIRST_DATE_S).any())
    power_on = _power_on(columns[0], source.name, log) if is_dated else -_EPOCH_S
    columns[0, columns[0] < _FIRST_DATE_S] += power_on
    sessions = [one.shifted(power_on) if one.start < _FIRST_DATE_S else one for one in sessions]
    columns[0] = within_sessions(columns[0], [(start, end) for start, end, _ in sessions], source.name, log)
    if not is_dated:
        log.note(f"{source.name} has no date; its times count from when the device was switched on")
    if not sessions and len(fixes):  # they are written last, and a cut file has none
        sessions.append(_Session(columns[0, 0], columns[0, -1], sport))
    untravelled = is_course | is_game | _in_virtual(sessions, columns[0])
    what = PLANNED if is_course else VIRTUAL
    report_untravelled(source.name, what, int(untravelled.sum()), log, has_others=not untravelled.all())
    modes = [ModeSpan(start, end, way) for start, end, sport in sessions if (way := way_of(sport))]
    travelled = columns[:, ~untravelled]
    return fixes_track(source, "FIT", travelled, options, log, modes=modes, zone=zone_of(offsets), dated=is_dated)


def _power_on(t: Floats, name: str, log: Log) -> float:
    """What turns the seconds since power-on into dates, from where the device learnt the date, or lost it."""
    t = t[np.isfinite(t)]
    changes = np.flatnonzero(np.diff(t < _FIRST_DATE_S))
    if not len(changes):
        return 0.0
    log.repair("clock_resets")
    log.warn(f"The clock of {name} has no date for some fixes; they are joined to those that have one")
    before, after = t[changes[0] : changes[0] + 2]
    interval = max(float(np.median(np.diff(t))), 1.0) if len(t) > 3 else 1.0
    return float(after - interval - before if before < after else before + interval - after)


def _in_virtual(sessions: list[_Session], t: Floats) -> NDArray[np.bool_]:
    """A record belongs to the last session that began before it, or else to the first."""
    ordered = sorted(sessions)
    owners = np.searchsorted([session.start for session in ordered[1:]], t, "right")
    return np.array([is_virtual(session.sport) for session in ordered], bool)[owners]


def _messages(source: Source, log: Log) -> Iterator[Any]:
    count = 0
    with source.open() as file, warnings.catch_warnings(action="ignore", category=UserWarning):
        try:
            for frame in fitdecode.FitReader(file, processor=None, check_crc=fitdecode.CrcCheck.RAISE):
                if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                    count += 1
                    yield frame
        except (JigsawError, MemoryError):
            raise
        except Exception as error:  # the library trips over damage in many ways
            if not count:
                raise Damaged(f"{source.name} is a damaged FIT file; copy it from the device again") from error
            log.repair("cut_off_files")


def _fix(record: Any) -> tuple[float, ...]:
    """Nothing before the receiver has found its position."""
    lat = _number(record, "position_lat") * _DEGREES_A_SEMICIRCLE
    lon = _number(record, "position_long") * _DEGREES_A_SEMICIRCLE
    if math.isnan(lat + lon):
        return ()
    t = _EPOCH_S + _number(record, "timestamp")
    return t, lat, lon, _number(record, "gps_accuracy"), _number(record, "enhanced_speed")


def _sport(message: Any) -> str:
    return " ".join(str(message.get_value(field, fallback="")) for field in ("sport", "sub_sport"))


def _number(message: Any, field: str) -> float:
    value = message.get_value(field, fallback=None)
    return float(value) if isinstance(value, int | float) else math.nan
