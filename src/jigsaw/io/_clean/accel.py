"""One track of acceleration as clean rows in g, with gravity added back where it is kept apart."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._native import io as native
from .._clock import EARLIEST_S, LATEST_S
from .._log import DAMAGE, Log
from .._options import COUNTS, PER_G
from .._track import AccelTrack, Signal, columns_of
from .clocks import ClockCorrector
from .order import Chunk, in_order, joined
from .repeats import distinct_times
from .resting import SleepFiller, without_held

_LARGEST_G = 100.0  # three axes at the widest range of a wearable
_LARGEST_COUNT = 2.0**33
_LONGEST_S = 1e11
_JUST_AFTER_1970_S = 1e-9  # zero is no time at all, but a clock may restart there
_GRAVITY_REACH_S = 0.5


def clean_rows(track: AccelTrack, corrector: ClockCorrector, log: Log) -> Iterator[Chunk]:
    """Yield finite rows with rising times."""
    earliest = -np.inf if track.clock.kind == "elapsed" else EARLIEST_S
    ordered = in_order(_valid_rows(track, log), corrector, log, earliest=earliest, sortable=bool(track.table))
    rows = distinct_times(ordered, track.name, log)
    if track.may_hold and (per_g := track.counts_per_g if track.unit == COUNTS else 1.0):
        rows = (without_held(chunk, per_g, track.name, log) for chunk in rows)
    if not track.gravity:
        return rows
    of_gravity = Log()
    gravity = clean_rows(replace(track.gravity, may_hold=False), replace(corrector, log=of_gravity), of_gravity)
    return _plus_gravity(rows, gravity, of_gravity, log)


def _valid_rows(track: AccelTrack, log: Log) -> Iterator[Chunk]:
    scale, largest = (1.0, _LARGEST_COUNT) if track.unit == COUNTS else (1 / PER_G[track.unit], _LARGEST_G)
    earliest, latest = (-_LONGEST_S, _LONGEST_S) if track.clock.kind == "elapsed" else (_JUST_AFTER_1970_S, LATEST_S)
    drop_zeros = track.signal is not Signal.LINEAR
    sleep = SleepFiller(track, 1 / scale, log) if track.sleeps and track.unit != COUNTS else None
    for t, axes in track.rows(log):
        if (
            scale == 1
            and isinstance(axes, np.ndarray)
            and native.are_usable(t, axes, largest, earliest, latest, drop_zeros)
        ):
            if sleep:
                sleep.last_pose = axes[-1].astype(np.float64)
            yield t, axes
            continue
        x, y, z = sleep.filled(*columns_of(axes)) if sleep else columns_of(axes)
        times, xyz, dropped = native.pack_axes(t, x, y, z, scale, largest, earliest, latest, drop_zeros)
        for kind, count in zip(("unreadable_rows", "impossible_values", "zero_rows"), dropped, strict=True):
            log.repair(kind, count)
        yield times, xyz


def _plus_gravity(linear: Iterator[Chunk], gravity: Iterator[Chunk], of_gravity: Log, log: Log) -> Iterator[Chunk]:
    known: list[Chunk] = []
    for t, xyz in linear:
        while (not known or known[-1][0][-1] < t[-1]) and (more := next(gravity, None)):
            # Of the gravity before this chunk, only the last row is of use.
            known = [(times[-1:], g[-1:]) for times, g in known[-1:]] if more[0][0] <= t[0] else known
            known.append(more)
        if not known:
            log.repair("rows_without_gravity", len(t))
            continue
        times, g = joined(known)
        after = np.minimum(np.searchsorted(times, t), len(times) - 1)
        near = np.minimum(np.abs(times[after] - t), np.abs(times[np.maximum(after - 1, 0)] - t)) <= _GRAVITY_REACH_S
        log.repair("rows_without_gravity", len(t) - np.count_nonzero(near))
        if near.any():
            added = np.column_stack([np.interp(t[near], times, g[:, axis]) for axis in range(3)])
            yield t[near], (xyz[near] + added).astype(np.float32)
        rest = max(int(after[-1]) - 1, 0)
        known = [(times[rest:], g[rest:])]
    for kind in DAMAGE:
        log.repair(kind, of_gravity.repairs[kind])
