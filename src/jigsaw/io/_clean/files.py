"""Takes the files of a stream in the order of their times, and hands the state of the clock from each to the next."""

import heapq
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from .._clock import Hour, repeated_hour
from .._log import Damaged, Log
from .._track import AccelTrack, Track
from .clocks import LEAP_S, ClockCorrector, is_restart

_Track = TypeVar("_Track", bound=Track)
_Chunk = tuple[Floats, NDArray[Any]]  # times, and a row of values for each
_PAUSE_S = 600.0
_FEWEST_NUMBERED = 3
_LAST_ROWS = 200


@dataclass(order=True)
class _File(Generic[_Track]):
    due: float
    place: int
    track: _Track = field(compare=False)
    continues: bool = field(default=False, compare=False)
    reading: tuple[ClockCorrector, Iterator[_Chunk]] | None = field(default=None, compare=False)


def in_sequence(
    tracks: Sequence[_Track], read: Callable[[_Track, ClockCorrector], Iterator[_Chunk]], log: Log, *, steady: bool
) -> Iterator[tuple[_Track, Floats, NDArray[Any]]]:
    """Yield the chunks of dated files. Those of a `steady` stream must rise, and can then overlap only other files'."""
    queue = sorted(_as_recorded(tracks, steady=steady))
    latest, shift = -np.inf, 0.0
    while queue:
        file = heapq.heappop(queue)
        track, is_new = file.track, file.reading is None
        if file.reading is None:
            before = latest if latest > -np.inf else None
            corrector = ClockCorrector(track.name, track.clock, log, steady, shift, before, file.continues)
            file.reading = corrector, read(track, corrector)
        corrector, chunks = file.reading
        last = file.due
        for t, values in chunks:
            if is_new and (hour := _hour_again(track, float(t[0]), latest)):
                rest = _an_hour_later(chain([(t, values)], chunks), hour)
                heapq.heappush(queue, _File(float(t[0]) + hour.seconds, file.place, track, reading=(corrector, rest)))
                break
            is_new = False
            cut = _pause_for(queue[0], t, last) if queue and steady and not corrector.shift else len(t)
            if cut:
                last = float(t[cut - 1])
                latest = max(latest, last) if steady else last
                yield track, t[:cut], values[:cut]
            if cut < len(t):
                log.warn(
                    f"{track.name} has rows from after {queue[0].track.name} begins, which are put in order of time; "
                    "if its clock leapt, or the files are from two devices, those rows are on the wrong day"
                )
                rest = chain([(t[cut:], values[cut:])], chunks)
                heapq.heappush(queue, _File(float(t[cut]), file.place, track, reading=(corrector, rest)))
                break
        shift = corrector.shift


def _as_recorded(tracks: Sequence[_Track], *, steady: bool) -> list[_File[_Track]]:
    """Each file is due at its start. Where only the clock can have put the names out of order, the names hold."""
    named = sorted(tracks, key=_natural_name)
    files: list[_File[_Track]] = []
    for place, (previous, track) in enumerate(zip([named[0], *named], named, strict=False)):
        due = files[-1].due if files else -np.inf
        continues = track.start < previous.start and not (
            is_restart(previous.start, track.start, steady=steady)
            or _hour_again(track, track.start, due + LEAP_S, any_zone=True)
        )
        if continues and not (len(named) >= _FEWEST_NUMBERED and _continues(previous, track)):
            return [_File(track.start, place, track) for place, track in enumerate(named)]
        if continues and (place == 1 or files[-2].due <= track.start):  # the previous file began on a wrong date
            due = files[-1].due = track.start
        files.append(_File(max(due, track.start), place, track, continues and due > track.start))
    return files


def _continues(previous: Track, track: Track) -> bool:
    """Whether two numbered files meet, whatever the clock did in the first. That takes a pass over it."""
    if _natural_name(previous)[::2] != _natural_name(track)[::2] or not isinstance(previous, AccelTrack):
        return False
    last = np.empty(0)
    with suppress(Damaged):
        for t, _ in previous.rows(Log()):
            last = np.r_[last, t[np.isfinite(t)][-_LAST_ROWS:]][-_LAST_ROWS:]
    return bool(np.sign(np.diff(last)).sum() > 0 and last[-1] <= track.start <= last[-1] + LEAP_S)


def _natural_name(track: Track) -> list[str | int]:
    """So that 9 comes before 10, and "a.csv" before "a (1).csv"."""
    path = track.source.path.with_name(track.source.path.stem).as_posix() if track.source.path.stem else ""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]{1,30})", path))]


def _hour_again(track: Track, start: float, latest: float, *, any_zone: bool = False) -> Hour | None:
    """The hour that daylight saving repeats, if a file in local time starts in it, well before the `latest` time."""
    if latest - start <= LEAP_S:
        return None
    if track.clock.kind == "local":
        hour = repeated_hour(start, None) if any_zone else None
    else:
        hour = repeated_hour(start, track.clock.zone) if track.localised else None
    return hour if hour and latest < hour.end + hour.seconds else None


def _an_hour_later(chunks: Iterator[_Chunk], hour: Hour) -> Iterator[_Chunk]:
    for t, values in chunks:
        if ((t >= hour.end) & (t < hour.end + hour.seconds)).any():  # the file has both hours itself
            yield from chain([(t, values)], chunks)
            return
        yield t + hour.seconds * (t < hour.end), values


def _pause_for(waiting: _File[_Track], t: Floats, last: float) -> int:
    """The row that follows the first pause in which the `waiting` file could go on, or else the number of rows."""
    if waiting.due >= t[-1] or (waiting.reading is None and waiting.due != waiting.track.start):
        return len(t)
    pauses = np.flatnonzero((np.diff(t, prepend=last) > _PAUSE_S) & (t > waiting.due + LEAP_S))
    return int(pauses[0]) if len(pauses) else len(t)
