"""Puts a stream of acceleration in time order, holding back a bounded number of rows."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from ...errors import InputError
from .. import _limits as limits
from .._log import Log
from .._track import Samples
from .clocks import MOST_STEPS_BACK, STRAY_ROWS_JUDGED, ClockCorrector, Places, stray_rows

Chunk = tuple[Floats, Samples]

_CHUNK_ROWS = 1 << 16
_COMPARED_ROWS = 500
_LONGEST_OVERLAP_S = 600.0  # of files that were only cut carelessly
_REMEMBERED_EVERY = 4096  # rows


class Rising(NamedTuple):
    """A chunk whose times are known to rise, which spares a pass over them once they have left the cache."""

    t: Floats
    xyz: Samples


def joined(chunks: list[Chunk]) -> Chunk:
    if len(chunks) == 1:
        return chunks[0]
    return np.concatenate([t for t, _ in chunks]), np.concatenate([xyz for _, xyz in chunks])


def in_order(
    chunks: Iterable[Chunk], corrector: ClockCorrector, log: Log, *, earliest: float = -np.inf, sortable: bool = True
) -> Iterator[Chunk]:
    """Yield the same rows with times that never fall, less any stray ones at either end and any before `earliest`.

    A file that is too far out of order is refused if it is `sortable`. Any other loses the rows that come too late.
    """
    buffer = _ReorderBuffer(corrector, log, earliest, sortable=sortable)
    for t, xyz in chunks:
        if len(t):
            buffer.add(t, xyz)
            yield from buffer.release()
    yield from buffer.finish()


class _ReorderBuffer:
    def __init__(self, corrector: ClockCorrector, log: Log, earliest: float, *, sortable: bool) -> None:
        self._corrector = corrector
        self._log = log
        self._sortable = sortable
        self._earliest = earliest
        self._earlier_files = -np.inf if corrector.before is None else corrector.before - _LONGEST_OVERLAP_S
        self._held: list[Chunk] = []
        self._remembered: list[Chunk] = []  # a few of the released rows
        self._rows = 0
        self._sorted = True
        self._latest = self._released = -np.inf

    def add(self, t: Floats, xyz: Samples) -> None:
        t = self._corrector.shifted(t)
        least, most = native.step_range(t)
        first_step = t[0] - self._latest if self._held else 0.0
        rises = min(least, first_step) >= 0 and t[0] >= self._earliest
        self._sorted = self._sorted and rises and not self._corrector.is_put_right(max(most, first_step))
        self._latest = t[-1]
        self._held.append(Rising(t, xyz) if least > 0 else (t, xyz))
        self._rows += len(t)

    def release(self) -> Iterator[Chunk]:
        # Sorting waits for a second window of rows, so that its cost is spread over them.
        if self._rows < (1 if self._sorted else 2) * limits.UNSORTED_ROWS:
            return
        self._settle()
        while self._held and self._rows - len(self._held[0][0]) >= limits.UNSORTED_ROWS:
            t, xyz = chunk = self._held.pop(0)
            self._rows -= len(t)
            self._released = t[-1]
            self._remembered.append((t[::_REMEMBERED_EVERY].copy(), xyz[::_REMEMBERED_EVERY].copy()))
            yield chunk

    def finish(self) -> Iterator[Chunk]:
        self._settle()
        self._drop_strays(-1)
        yield from self._held

    def _settle(self) -> None:
        if not self._sorted:
            self._sort()
        if self._released == -np.inf:
            self._drop_strays(1)

    def _drop_strays(self, direction: int) -> None:
        """From the start, or with a `direction` of -1 from the end."""
        edge: list[Floats] = []
        wanted = STRAY_ROWS_JUDGED
        for t, _ in self._held[::direction]:
            if wanted:
                edge.append(t[::direction][:wanted])
                wanted -= len(edge[-1])
        if edge and (count := stray_rows(np.concatenate(edge))):
            self._log.repair("stale_rows", count)
            t, xyz = joined(self._held)
            self._hold(t, xyz, np.arange(count, len(t)) if direction > 0 else np.arange(len(t) - count))

    def _hold(self, t: Floats, xyz: Samples, order: Places) -> None:
        parts = (order[at : at + _CHUNK_ROWS] for at in range(0, len(order), _CHUNK_ROWS))
        self._held = [(t[part], xyz[part]) for part in parts]
        self._rows = len(order)

    def _sort(self) -> None:
        t, xyz = joined(self._held)
        self._held.clear()
        t = self._corrector.corrected(
            t,
            lambda earlier, later: _conflict(xyz, earlier, later),
            lambda later: self._is_too_late(later, xyz[-len(later) :]),
        )
        if impossible := np.count_nonzero(t < self._earliest):
            self._log.repair("impossible_values", impossible)
            t, xyz = t[t >= self._earliest], xyz[t >= self._earliest]
        steps_back = np.count_nonzero(t[1:] < t[:-1])
        self._log.repair("backward_times", steps_back)
        order = np.argsort(t, kind="stable")
        if steps_back > 9 * np.count_nonzero(t[1:] > t[:-1]):  # newest first, within a stamp too
            order = len(t) - 1 - np.argsort(t[::-1], kind="stable")
        late = int(np.count_nonzero(t < self._released))
        if self._sortable and late > limits.UNSORTED_ROWS // 1000 and steps_back > MOST_STEPS_BACK:
            raise InputError(
                f"{self._corrector.name} has rows over {limits.UNSORTED_ROWS:,} places from their order in time, "
                "the limit; sort it by time"
            )
        is_copy = late and self._is_copy(t[order[:late]], xyz[order[:late]])
        self._log.repair("duplicate_rows" if is_copy else "stale_rows", late)
        self._hold(t, xyz, order[late:])
        self._latest = self._held[-1][0][-1] if self._held else -np.inf
        self._sorted = True

    def _is_too_late(self, t: Floats, xyz: Samples) -> bool:
        """Whether many new rows go back to before those already released, of this file or of an earlier one."""
        many = limits.UNSORTED_ROWS // 1000
        if (t[: many + 1] < self._released).all():
            return not self._is_copy(t, xyz)
        return len(t) > many and bool((t[: many + 1] < self._earlier_files).all())

    def _is_copy(self, t: Floats, xyz: Samples) -> bool:
        """Whether rising rows repeat those already released."""
        old_t, old_xyz = joined(self._remembered)
        shared = (old_t >= t[0]) & (old_t <= t[-1])
        firsts, stops = (np.searchsorted(t, old_t[shared], side).tolist() for side in ("left", "right"))
        same = [(xyz[a:b] == row).all(axis=1).any() for a, b, row in zip(firsts, stops, old_xyz[shared], strict=True)]
        return bool(same) and bool(np.mean(same) > 0.5)


def _conflict(xyz: Samples, earlier: Places, later: Places) -> bool:
    """Rows that were written twice have the same values, though a coarse stamp hides which is whose."""
    again = {row.tobytes() for row in xyz[later[0] : later[:_COMPARED_ROWS][-1] + _COMPARED_ROWS]}
    return bool(np.mean([row.tobytes() in again for row in xyz[earlier[:_COMPARED_ROWS]]]) < 0.5)
