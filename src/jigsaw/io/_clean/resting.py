"""Rows that repeat: the zeros of a device that sleeps while it lies still, and old values that an app writes again."""

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._native import io as native
from .._log import Log
from .._track import AccelTrack, Samples, columns_of
from .order import Chunk

_HELD_S = 0.15  # slower than this, a staircase no longer follows the steps
_BRIEF_S = 4.0
_JUMP_G = 0.05  # over three steps of the coarsest sensor
_OFF_GRAVITY_G = 0.1
_FEWEST_STAIRS = 5  # in a row: a coarse sensor gives a few by chance as a sleeper stirs
_SLOW_BEAT_S = 0.5
_FEWEST_BEATS = 16  # more than a calibration has poses
_WORTH_WARNING_S = 5.0


def at_rest(sample: Floats) -> Floats:
    """What a device reads, in g, if it lies still as it lay at `sample`."""
    size = float(np.linalg.norm(sample))
    return sample if size == 0 or abs(size - 1) < _OFF_GRAVITY_G else sample / size


class SleepFiller:
    """Puts the last pose in place of each all-zero row. Before there is one, it takes the track's first."""

    def __init__(self, track: AccelTrack, per_g: float, log: Log) -> None:
        self.last_pose: Floats | None = None
        self._track = track
        self._per_g = per_g
        self._log = log

    def filled(self, x: Floats, y: Floats, z: Floats) -> list[Floats]:
        xyz = np.array([x, y, z])
        asleep = ~xyz.any(axis=0)
        awake = np.flatnonzero(~asleep & np.isfinite(xyz).all(axis=0))
        edges = np.flatnonzero(np.diff(asleep, prepend=False, append=False)).reshape(-1, 2)
        for (first, stop), before in zip(edges.tolist(), np.searchsorted(awake, edges[:, 0]).tolist(), strict=True):
            pose = xyz[:, awake[before - 1]] if before else self._earlier_pose()
            xyz[:, first:stop] = self._per_g * at_rest(pose / self._per_g)[:, None]
            self._log.repair("idle_sleep", stop - first if pose.any() else 0)
        if len(awake):
            self.last_pose = xyz[:, awake[-1]].copy()
        return list(xyz)

    def _earlier_pose(self) -> Floats:
        if self.last_pose is None:
            chunks = (np.column_stack(columns_of(axes)) for _, axes in self._track.rows(Log()))
            poses = (pose for xyz in chunks for pose in xyz[xyz.any(axis=1) & np.isfinite(xyz).all(axis=1)][:1])
            self.last_pose = next(poses, np.zeros(3))
        return self.last_pose


def without_held(chunk: Chunk, per_g: float, name: str, log: Log) -> Chunk:
    """Keeps the first row of each step of a staircase: runs of equal rows, one straight after another."""
    t, xyz = chunk
    firsts, stops = native.held_runs(t, xyz, _HELD_S).T
    if len(firsts) < _FEWEST_STAIRS:
        return chunk
    rows = stops - firsts
    seconds = (t[stops - 1] - t[firsts]) * rows / (rows - 1)
    pairs = np.flatnonzero(stops[:-1] == firsts[1:])
    before, after = (xyz[firsts[runs]] / per_g for runs in (pairs, pairs + 1))
    stairs = pairs[_are_stairs(before, after, seconds[pairs], seconds[pairs + 1])]
    flights = np.cumsum(np.diff(stairs, prepend=-2) > 1)  # numbers each unbroken sequence of stairs
    stairs = stairs[np.bincount(flights)[flights] >= _FEWEST_STAIRS]
    if not len(stairs):
        return chunk
    held = np.zeros(len(firsts), bool)
    held[stairs] = True
    held[stairs + 1] = True
    edges = np.zeros(len(t) + 1, np.intp)
    edges[firsts[held] + 1] = 1
    edges[stops[held]] = -1
    keep = np.cumsum(edges[:-1]) == 0
    log.repair("held_values", len(t) - np.count_nonzero(keep))
    if seconds[held].sum() > _WORTH_WARNING_S:
        log.warn(
            f"The values in {name} change far more slowly than its rows come, and the repeats are dropped; "
            "raise the sensor's own rate in the app, and keep the app awake"
        )
    return t[keep], xyz[keep]


def _are_stairs(before: Samples, after: Samples, before_s: Floats, after_s: Floats) -> NDArray[np.bool_]:
    """A coarse sensor at rest repeats itself too, but it creeps, and at random moments. Poses last, and measure 1 g."""
    is_brief = np.maximum(before_s, after_s) <= _BRIEF_S
    jumps = is_brief & (np.linalg.norm(after - before, axis=1) > _JUMP_G)
    changes_size = np.abs(np.linalg.norm(after, axis=1) - np.linalg.norm(before, axis=1)) > _OFF_GRAVITY_G
    on_the_beat = (before_s >= _SLOW_BEAT_S) & (np.abs(after_s - before_s) < 0.1 * before_s)
    has_beat = np.count_nonzero(on_the_beat) >= max(_FEWEST_BEATS, len(before) / 2)
    return np.asarray(jumps | changes_size | (on_the_beat & has_beat))
