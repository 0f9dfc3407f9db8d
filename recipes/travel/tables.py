"""Counts how long states last, which follows which, how fast they go, and how the motion model errs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from pathlib import Path

import numpy as np

import jigsaw
from jigsaw._base.arrays import Floats
from jigsaw._native.location import bends
from jigsaw.location._activity import activity_codes
from jigsaw.location._journey.links import SLOT_S
from jigsaw.location._journey.states import OTHER, RUNNING, STATES, STAY, VEHICLE, WALKING, Indices, runs

from ..corpus import everyday_recordings
from .journeys import DELIVERY_ROUNDS, Track, recordings

_NEIGHBOURS_S = 180.0
# No recording labels a whole day indoors, so this make-up of a stay is assumed. The keys are the corpus's codes.
_HOUSEWORK, _BUSY_HANDS = 5, 6
_IN_A_STAY = {STAY: 0.8, _BUSY_HANDS: 0.07, _HOUSEWORK: 0.07, WALKING: 0.06}
_LEAST_FRAMES = 30
# Loggers wake this often, for a single fix or for a minute.
_CYCLES_S = (120, 300, 600)
_ON_S = (SLOT_S, 60)


def durations_and_speeds(tracks: Sequence[Track]) -> dict[str, Floats]:
    """A change that nobody made still counts once, and each also counts for its reverse."""
    counts = 1 - np.eye(STATES)
    seconds = defaultdict(list)
    speeds = defaultdict(list)
    for track in (track for track in tracks if track.source != DELIVERY_ROUNDS):
        stretches = [stretch for stretch in track.stretches() if stretch.seconds > 2 * SLOT_S]
        for stretch in stretches:
            clock = np.arange(stretch.t[0], stretch.t[-1], SLOT_S)
            way = np.interp(clock, stretch.t, stretch.positions)
            seconds[stretch.states[0]].append(stretch.seconds)
            halted = stretch.halted[stretch.t.searchsorted(clock[:-1])]
            if not halted.all():
                speeds[stretch.states[0]].append(np.median(abs(np.diff(way))[~halted]) / SLOT_S)
        for before, after in pairwise(stretches):
            pair = before.states[0], after.states[0]
            if pair[0] != pair[1] and after.t[0] - before.t[-1] <= _NEIGHBOURS_S:
                counts[pair, pair[::-1]] += 0.5
    hazard = np.array([1 / np.mean(seconds[state]) for state in range(STATES)])
    chance = counts / counts.sum(axis=1, keepdims=True) * hazard[:, None] * SLOT_S
    return {
        "usual_mps": np.array([0.0, *(np.median(speeds[mode]) for mode in range(WALKING, STATES))]),
        "change": -np.log(chance + np.eye(STATES)),
        "hazard": hazard,
    }


def detour(tracks: Sequence[Track]) -> Floats:
    """The distance that sparse fixes lose, over their bends. Laps of a running track would swamp everything else."""
    lost_m = bent_m = 0.0
    for stretch in (stretch for track in tracks for stretch in track.stretches()):
        if stretch.states[0] in (STAY, RUNNING) or stretch.seconds < _CYCLES_S[-1]:
            continue
        clock = np.arange(0, stretch.seconds, SLOT_S)
        way = np.interp(stretch.t[0] + clock, stretch.t, stretch.positions)
        for cycle_s, on_s in product(_CYCLES_S, _ON_S):
            kept = np.flatnonzero(clock % cycle_s < on_s)
            ways = np.diff(way[kept])
            lost_m += abs(np.diff(way[: kept[-1] + 1])).sum() - abs(ways).sum()
            bent_m += abs(ways) @ bends(np.column_stack([np.diff(clock[kept]), ways.real, ways.imag, 0 * ways.real]))
    return np.array([lost_m / bent_m])


def label_errors(corpus: Path) -> dict[str, Floats]:
    """Each source counts the same, and so does one more in which the labels mean nothing."""
    counts: dict[int, dict[str, Floats]] = defaultdict(lambda: defaultdict(lambda: np.zeros(OTHER + 1)))
    errors_s = defaultdict(list)
    for source, truth, said, frame_s in _labelled_frames(corpus):
        for run in runs(truth * (OTHER + 1) + said):
            true, label = truth[run.start], said[run.start]
            if true >= 0:
                counts[true][source][label] += run.stop - run.start
            if true >= 0 and label not in ((true,) if true < STATES else (STAY, OTHER)):
                errors_s[label].append(frame_s[run].sum())
    shares = {}
    for true, by_source in counts.items():
        rows = [row / row.sum() for row in by_source.values() if row.sum() >= _LEAST_FRAMES]
        shares[true] = np.mean([*rows, np.full(OTHER + 1, 1 / (OTHER + 1))], axis=0)
    # The corpus has almost no smooth ride, which is rest to an accelerometer. So half of all rides are taken to be one.
    shares[VEHICLE] = (shares[VEHICLE] + shares[STAY]) / 2
    in_a_stay = sum(share * shares[code] for code, share in _IN_A_STAY.items())
    return {
        "label_shares": np.array([in_a_stay, *(shares[mode] for mode in range(WALKING, STATES))]),
        "label_s": np.array([np.average(errors_s[label], weights=errors_s[label]) for label in range(OTHER + 1)]),
    }


def _labelled_frames(corpus: Path) -> Iterator[tuple[str, Indices, Indices, Floats]]:
    """For each recording: its source, and each frame's truth, label and seconds."""
    streams = [(one.source, one.t, one.xyz, one.codes) for one in everyday_recordings(corpus)]
    seen = {source for source, *_ in streams}
    for source, columns, states in recordings(corpus, "accel", "train"):
        if source not in seen:
            streams.append(
                (source, columns["t"], np.column_stack([columns[axis] for axis in "xyz"]), states.astype(np.int8))
            )
    for source, t, xyz, codes in streams:
        frames = jigsaw.MotionPipeline().process(xyz, t=t)
        truth = codes[np.minimum(t.searchsorted((frames.start + frames.end) / 2), len(t) - 1)]
        yield source, truth.astype(np.intp), activity_codes(frames), frames.end - frames.start
