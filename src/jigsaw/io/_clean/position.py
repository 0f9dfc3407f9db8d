"""Position fixes: the possible ones, in time order, one for each moment."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.geometry import flat_metres
from .._clock import EARLIEST_S, LATEST_S
from .._log import Log
from .._track import PositionTrack
from .clocks import ClockCorrector, Places

_ROLLOVER_S = 1024 * 7 * 86_400.0
_ROLLOVER_SLACK_S = 7 * 86_400.0
_APART_M = 50.0
_GROWTH = 4


def on_earth(lat: Floats, lon: Floats) -> NDArray[np.bool_]:
    """Receivers write 0, 0 when they have no position."""
    return np.asarray((np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0)))


def possible_fixes(track: PositionTrack, log: Log) -> Iterator[Floats]:
    """Yield arrays whose five rows are time, latitude, longitude, accuracy and speed; the last two can be NaN.

    A negative accuracy is kept, for `valid_fixes`.
    """
    earliest, latest = (-1e11, 1e11) if track.clock.kind == "elapsed" else (EARLIEST_S, LATEST_S)
    previous = np.full(3, np.nan)
    for t, (lat, lon, accuracy, speed) in track.rows(log):
        readable = ~(np.isnan(t) | np.isnan(lat) | np.isnan(lon))
        possible = (t >= earliest) & (t <= latest) & on_earth(lat, lon)
        log.repair("unreadable_rows", np.count_nonzero(~readable))
        log.repair("impossible_values", np.count_nonzero(readable & ~possible))
        accuracy = np.where((accuracy != 0) & (accuracy < np.inf), accuracy, np.nan)
        speed = np.where((speed >= 0) & (speed < np.inf), speed, np.nan)
        fixes = np.array([t, lat, lon, accuracy, speed])
        fixes = fixes if possible.all() else chosen(fixes, possible)
        if not fixes.size:
            continue
        fresh = np.append((fixes[:3, 0] != previous).any(), (fixes[:3, 1:] != fixes[:3, :-1]).any(axis=0))
        previous = fixes[:3, -1].copy()
        log.repair("duplicate_rows", len(fresh) - np.count_nonzero(fresh))
        if fresh.any():
            yield fixes if fresh.all() else chosen(fixes, fresh)


def valid_fixes(fixes: Floats, name: str, log: Log) -> Floats:
    """iOS marks an invalid fix with a negative accuracy. A logger that never gives another means only "unknown"."""
    marked = fixes[3] < 0
    if not marked.any():
        return fixes
    if (fixes[3] > 0).any():
        log.repair("invalid_fixes", np.count_nonzero(marked))
        return chosen(fixes, ~marked)
    log.note(f"No fix in {name} has a positive accuracy, so a negative one is taken as unknown, not as invalid")
    fixes[3] = np.nan
    return fixes


def undo_rollovers(fixes: Floats, name: str, log: Log) -> None:
    """A receiver counts weeks to 1,024, and old ones then leap back by that many. The later date is the true one."""
    t = fixes[0]
    if np.ptp(t) < _ROLLOVER_S - _ROLLOVER_SLACK_S:
        return
    intervals = np.diff(t, prepend=t[0])
    leaps = np.where(np.abs(np.abs(intervals) - _ROLLOVER_S) < _ROLLOVER_SLACK_S, np.sign(intervals), 0)
    eras = np.cumsum(leaps)
    behind = eras.max() - eras
    if behind.any() and (t + _ROLLOVER_S * behind).max() <= LATEST_S:
        t += _ROLLOVER_S * behind
        log.repair("week_rollovers", np.count_nonzero(behind))
        log.warn(
            f"The dates in {name} leap by 1,024 weeks, as in a GPS week rollover; the later ones are taken as true"
        )


def corrected_times(fixes: Floats, corrector: ClockCorrector) -> Floats:
    """After a clock is set back, the track goes on from where it was, while old fixes of those times lie elsewhere."""

    def metres(earlier: Places, later: Places) -> Floats:
        north, east = fixes[1:3, earlier] - fixes[1:3, later]
        return flat_metres(north, east, fixes[1, earlier])

    def conflict(earlier: Places, later: Places) -> bool:
        first_later = later[0] - np.argmax(np.diff(fixes[0, : later[0] + 1])[::-1] < 0)
        leap = metres(np.array([first_later - 1]), np.array([first_later]))[0]
        return bool(np.median(metres(earlier, later)) > max(_APART_M, 3 * leap))

    t = corrector.shifted(fixes[0])
    return corrector.corrected(t, conflict) if corrector.shift or (t[1:] < t[:-1]).any() else t


def in_order(fixes: Floats, log: Log) -> Floats:
    """Keep the most accurate fix of each moment. It overwrites `fixes`."""
    t, accuracy = fixes[0], fixes[3]
    if (t[1:] > t[:-1]).all():
        return fixes
    if backward := np.count_nonzero(t[1:] < t[:-1]):
        log.repair("backward_times", backward)
        chosen(fixes, np.argsort(t, kind="stable"))
    repeats = np.append(False, t[1:] == t[:-1])
    rated = np.flatnonzero((repeats | np.append(repeats[1:], False)) & ~np.isnan(accuracy))
    rated = rated[np.lexsort((accuracy[rated], t[rated]))]
    best = rated[np.diff(t[rated], prepend=-np.inf) > 0]
    kept = ~repeats
    kept[t.searchsorted(t[best])] = False
    kept[best] = True
    log.repair("duplicate_rows", np.count_nonzero(repeats))
    return chosen(fixes, kept)


def chosen(fixes: Floats, columns: NDArray[np.intp] | NDArray[np.bool_]) -> Floats:
    """`fixes[:, columns]`, written over `fixes` so that a long history is not held twice."""
    kept = np.flatnonzero(columns) if columns.dtype == bool else columns
    for row in fixes:
        row[: len(kept)] = row[kept]
    return fixes[:, : len(kept)]


class FixBuffer:
    """Gathers fixes in one array. Room that is never written takes no memory."""

    def __init__(self, room: int = 0) -> None:
        self._columns = np.empty((5, room))
        self.count = 0

    @property
    def fixes(self) -> Floats:
        return self._columns[:, : self.count]

    def add(self, rows: Sequence[Floats] | Floats) -> None:
        """Time, latitude and longitude, and then accuracy and speed if they are known."""
        stop = self.count + len(rows[0])
        if stop > self._columns.shape[1]:
            larger = np.empty((5, max(stop, _GROWTH * self.count)))
            larger[:, : self.count] = self.fixes
            self._columns = larger
        for row, values in enumerate(rows):
            self._columns[row, self.count : stop] = values
        self._columns[len(rows) :, self.count : stop] = np.nan
        self.count = stop
