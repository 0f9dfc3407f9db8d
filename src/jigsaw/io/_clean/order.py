"""Puts a stream of acceleration in time order, holding back a bounded number of rows."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._base.ordered import median
from ..._native import io as native
from ...errors import InputError
from .. import _limits as limits
from .._clock import Clock
from .._log import Log
from .._track import Samples
from .resets import Places, set_backs, warn_of_set_back

Chunk = tuple[Floats, Samples]

_CHUNK_ROWS = 1 << 16
_RESET_S = 5.0  # a stopwatch that steps back less than this is only out of order
_SETTLED_ROWS = 16
_BRIDGE_S = 2.0  # long enough to be a gap, so that no frame spans a reset
_STALE_S = 600.0
_STALE_ROWS = 5
_COMPARED_ROWS = 500


def joined(chunks: list[Chunk]) -> Chunk:
    if len(chunks) == 1:
        return chunks[0]
    return np.concatenate([t for t, _ in chunks]), np.concatenate([xyz for _, xyz in chunks])


def in_order(chunks: Iterable[Chunk], name: str, clock: Clock, log: Log) -> Iterator[Chunk]:
    """Yield the same rows with times that never fall, less any stale ones at either end."""
    window = _Window(name, clock, log)
    for t, xyz in chunks:
        if len(t):
            window.add(t, xyz)
            yield from window.release()
    yield from window.finish()


class _Window:
    def __init__(self, name: str, clock: Clock, log: Log) -> None:
        self._name, self._clock, self._log = name, clock, log
        self._held: list[Chunk] = []
        self._rows = 0
        self._sorted = True
        self._latest = self._released = -np.inf
        self._shift = 0.0

    def add(self, t: Floats, xyz: Samples) -> None:
        t = t + self._shift if self._shift else t
        self._sorted = self._sorted and t[0] >= self._latest and native.step_range(t)[0] >= 0
        self._latest = t[-1]
        self._held.append((t, xyz))
        self._rows += len(t)

    def release(self) -> Iterator[Chunk]:
        # Sorting waits for a second window of rows, so that its cost is spread over them.
        if self._rows < (1 if self._sorted else 2) * limits.UNSORTED_ROWS:
            return
        self._settle()
        while self._rows - len(self._held[0][0]) >= limits.UNSORTED_ROWS:
            chunk = self._held.pop(0)
            self._rows -= len(chunk[0])
            self._released = chunk[0][-1]
            yield chunk

    def finish(self) -> Iterator[Chunk]:
        if self._held:
            self._settle()
            t, xyz = joined(self._held[-2:])
            kept = len(t) - self._stale(-t[::-1][: 20 * _STALE_ROWS])
            yield from [*self._held[:-2], (t[:kept], xyz[:kept])]

    def _settle(self) -> None:
        if not self._sorted:
            self._sort()
        if self._released == -np.inf and (stale := self._stale(self._first_times())):
            t, xyz = joined(self._held[: 20 * _STALE_ROWS])
            self._held[: 20 * _STALE_ROWS] = [(t[stale:], xyz[stale:])]
            self._rows -= stale

    def _first_times(self) -> Floats:
        return np.concatenate([t[: 20 * _STALE_ROWS] for t, _ in self._held[: 20 * _STALE_ROWS]])[: 20 * _STALE_ROWS]

    def _stale(self, t: Floats) -> int:
        """How many of the first rows lie far before a steady stream, as an app's cached samples do."""
        steps = np.diff(t)
        if len(steps) < 4 * _STALE_ROWS or median(steps) > 1:
            return 0
        far = np.flatnonzero(steps[:_STALE_ROWS] > _STALE_S)
        count = int(far[-1]) + 1 if len(far) else 0
        self._log.repair("stale_rows", count)
        return count

    def _sort(self) -> None:
        t, xyz = joined(self._held)
        self._held.clear()
        t = self._after_set_backs(self._bridged(t), xyz)
        self._log.repair("backward_times", np.count_nonzero(t[1:] < t[:-1]))
        order = np.argsort(t, kind="stable")
        if np.count_nonzero(t[1:] < t[:-1]) > 9 * np.count_nonzero(t[1:] > t[:-1]):  # newest first, within a stamp too
            order = len(t) - 1 - np.argsort(t[::-1], kind="stable")
        late = int(np.count_nonzero(t < self._released))
        if late > limits.UNSORTED_ROWS // 1000:
            raise InputError(
                f"{self._name} has rows over {limits.UNSORTED_ROWS:,} places from their order in time, the limit; "
                "sort it by time"
            )
        self._log.repair("stale_rows", late)
        parts = (order[at : at + _CHUNK_ROWS] for at in range(late, len(order), _CHUNK_ROWS))
        self._held = [(t[part], xyz[part]) for part in parts]
        self._rows, self._latest, self._sorted = len(order) - late, self._held[-1][0][-1], True

    def _after_set_backs(self, t: Floats, xyz: Samples) -> Floats:
        """Carry on after a clock that was set back into time that already has other samples."""

        def conflict(earlier: Places, later: Places) -> bool:
            # Rows that were written twice have the same values, though a coarse stamp hides which is whose.
            again = {row.tobytes() for row in xyz[later[0] : later[:_COMPARED_ROWS][-1] + _COMPARED_ROWS]}
            return bool(np.mean([row.tobytes() in again for row in xyz[earlier[:_COMPARED_ROWS]]]) < 0.5)

        resets = set_backs(t, conflict)
        if not len(resets):
            return t
        shifts = np.zeros(len(t))
        shifts[resets + 1] = _BRIDGE_S + t[resets] - t[resets + 1]
        warn_of_set_back(self._name, t[resets[0]] - t[resets[0] + 1], self._log)
        return self._shifted(t, shifts)

    def _shifted(self, t: Floats, shifts: Floats) -> Floats:
        self._log.repair("clock_resets", np.count_nonzero(shifts))
        self._shift += float(shifts.sum())
        return t + np.cumsum(shifts)

    def _bridged(self, t: Floats) -> Floats:
        """Carry on after a stopwatch that restarts, or a wall clock that goes back an hour."""
        steps = np.diff(t)
        if self._clock.kind == "utc":
            return t
        back = np.flatnonzero(steps < -_RESET_S if self._clock.kind == "elapsed" else np.abs(steps + 3600) < 61)
        back = back[(back >= _SETTLED_ROWS) & (back < len(steps) - _SETTLED_ROWS)]
        # On both sides the clock must run on calmly, or else this is one bad stamp or a shuffled file.
        jumps = np.cumsum(np.abs(steps) > (_RESET_S if self._clock.kind == "elapsed" else 1800))
        resets = back[jumps[back + _SETTLED_ROWS] - jumps[back - _SETTLED_ROWS] == 1]
        if not len(resets):
            return t
        shifts = np.zeros(len(t))
        if self._clock.kind == "local":
            shifts[resets + 1] = 3600
            self._log.warn(
                f"The clock of {self._name} goes back an hour, as when daylight saving ends, so later times are "
                "shown an hour ahead; give --tz"
            )
        else:
            shifts[resets + 1] = _BRIDGE_S - steps[resets]
        return self._shifted(t, shifts)
