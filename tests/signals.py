"""Made-up input for the pipelines, and comparisons of their output."""

import itertools
from functools import lru_cache

import numpy as np

from jigsaw import Timeline
from jigsaw.apps.simulation import motion, sound

SPEEDS_MPS = {"vehicle": 11.0}


def moving(*scenes, seed=0):
    """(xyz, t) at a jittered 50 Hz for (activity, seconds) pairs."""
    rng = np.random.default_rng(seed)
    parts = []
    for activity, seconds in scenes:
        t = np.arange(round(seconds * 50)) / 50
        parts.append(motion.acceleration(activity, t, np.full(len(t), SPEEDS_MPS.get(activity, 0.0)), rng))
    xyz = np.concatenate(parts).astype(np.float32)
    return xyz, np.arange(len(xyz)) / 50 + np.r_[0, rng.uniform(0, 0.002, len(xyz) - 1)]


def sounding(*scenes, seed=0):
    """Samples at 8 kHz for (sound, seconds) pairs."""
    return _synthesised(scenes, seed).copy()


@lru_cache(32)
def _synthesised(scenes, seed):
    rng = np.random.default_rng(seed)
    return np.concatenate([sound.heard(name, seconds, rng) for name, seconds in scenes]).astype(np.float32)


def resting(directions, seconds=6, *, gain=(1, 1, 1), offset=(0, 0, 0), seed=0):
    """(xyz, t) of a sensor that reads `gain * g + offset`, rested each way in turn and waved about in between."""
    rng = np.random.default_rng(seed)
    parts = []
    for direction in np.asarray(directions, float):
        parts += [rng.normal(direction / np.linalg.norm(direction), 0.002, (seconds * 50, 3))]
        parts += [rng.normal(direction / np.linalg.norm(direction), 0.3, (50, 3))]
    xyz = np.concatenate(parts) * gain + offset
    return xyz, np.arange(len(xyz)) / 50


def without_gravity(xyz):
    """Samples at 50 Hz less their mean over a few seconds, as a phone without a gyroscope makes them."""
    window = np.bartlett(201)
    padded = np.pad(xyz, ((100, 100), (0, 0)), "reflect")
    return xyz - np.column_stack([np.convolve(axis, window / window.sum(), "valid") for axis in padded.T])


def in_chunks(pipeline, cuts, *columns):
    edges = [0, *sorted(cuts), len(columns[0])]
    parts = [pipeline.push(*(column[a:b] for column in columns)) for a, b in itertools.pairwise(edges)]
    return Timeline.concatenate([*parts, pipeline.flush()])


def assert_same(one, other):
    assert len(one)
    for name in ("start", "end", "label", "confidence"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name))
