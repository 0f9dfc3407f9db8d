"""Gives each row a time of its own: duplicates go, and rows that share a coarse stamp are spread evenly."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from ...errors import InputError
from .._log import Log
from .._track import Samples
from .order import Chunk, Rising, joined

_COARSE_S = 0.2
_MOST_WAITING_ROWS = 1_000_000
_KEPT_BACK_STAMPS = 3  # a stamp's rows are timed with the help of its neighbours'


def distinct_times(chunks: Iterable[Chunk], name: str, log: Log) -> Iterator[Chunk]:
    """Take times that never fall, and yield times that always rise."""
    waiting: Chunk | None = None
    previous = -np.inf  # the stamp before those waiting
    for chunk in chunks:
        if waiting is None:
            waiting = chunk
        elif waiting[0][-1] < chunk[0][0] and _rises(waiting):
            yield waiting
            previous, waiting = waiting[0][-1], chunk
        else:
            t, xyz = joined([waiting, chunk])
            firsts = np.flatnonzero(np.diff(t, prepend=-np.inf))
            cut = int(firsts[max(len(firsts) - _KEPT_BACK_STAMPS, 0)])
            if len(t) - cut > _MOST_WAITING_ROWS:
                raise _frozen_clock_error(name)
            if cut:
                yield _repaired(t, xyz, previous, cut, log)
                previous = t[cut - 1]
            waiting = t[cut:], xyz[cut:]
    if waiting is not None:
        t, xyz = waiting
        if len(t) > 2 and t[0] == t[-1] and previous == -np.inf:
            raise _frozen_clock_error(name)
        yield waiting if _rises(waiting) else _repaired(t, xyz, previous, len(t), log)


def _rises(chunk: Chunk) -> bool:
    return isinstance(chunk, Rising) or native.step_range(chunk[0])[0] > 0


def _frozen_clock_error(name: str) -> InputError:
    return InputError(
        f"the time in {name} does not advance, as when a spreadsheet has rounded long stamps; "
        "use the original export, or give --rate in Hz"
    )


def _repaired(t: Floats, xyz: Samples, previous: float, stop: int, log: Log) -> Chunk:
    """The first `stop` rows, repaired in the light of all."""
    firsts = np.flatnonzero(np.diff(t, prepend=-np.inf))
    sizes, steps = np.diff(firsts, append=len(t)), np.diff(t[firsts])
    usual = float(np.median(steps)) if len(steps) else 0.01
    # Under a coarse stamp, equal rows are the samples of a sensor at rest.
    may_drop = np.repeat((sizes <= 2) | (usual < _COARSE_S), sizes)
    keep = np.r_[True, (t[1:] != t[:-1]) | (xyz[1:] != xyz[:-1]).any(axis=1) | ~may_drop[1:]]
    kept = int(np.count_nonzero(keep[:stop]))
    log.repair("duplicate_rows", stop - kept)
    t, xyz = t[keep], xyz[keep]
    log.repair("repeated_times", np.count_nonzero(np.diff(t[:kept]) == 0))
    t, xyz = _spread(t, previous, usual)[:kept], xyz[:kept]
    rises = np.diff(t, prepend=-np.inf) > 0  # false only where a step is too small for a float
    return t[rises], xyz[rises]


def _spread(t: Floats, previous: float, usual: float) -> Floats:
    firsts = np.flatnonzero(np.diff(t, prepend=-np.inf))
    sizes, stamps = np.diff(firsts, append=len(t)), t[firsts]
    spans = np.diff(stamps, append=np.inf)
    gap = max(1.5 * usual, min(10 * usual, _COARSE_S))
    starts_run, ends_run = np.diff(stamps, prepend=previous) > gap, spans > gap
    spans = np.where(ends_run, usual, spans)
    steps = spans / sizes
    # A recording starts and stops in the middle of a second, so those stamps' rows take their neighbour's pace.
    stopping, starting = np.flatnonzero(ends_run & ~starts_run), np.flatnonzero(starts_run & ~ends_run)
    stopping = stopping[stopping > 0]
    steps[stopping] = np.minimum(steps[stopping], steps[stopping - 1])
    starting = starting[sizes[starting + 1] > 2]
    steps[starting] = np.minimum(steps[starting], steps[starting + 1])
    stamps[starting] += spans[starting] - steps[starting] * sizes[starting]
    places = np.arange(len(t)) - np.repeat(firsts, sizes)
    return np.repeat(stamps, sizes) + places * np.repeat(steps, sizes)
