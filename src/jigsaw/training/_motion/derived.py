"""Turns recordings into cases that few people have recorded: slow walks, swinging arms, and rides on a wrist."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from .augment import band_noise, in_a_hand
from .made_up import MADE_UP
from .table import MOTION_LABELS, Recording

Signal = NDArray[np.float64]
Derivation = Callable[[Recording, np.random.Generator], Recording]
FOREARM = "forearm"  # the position of a recording that was moved to a wrist
_RATE_HZ = 50
_USUAL_CADENCE = 110  # steps a minute
_G = 9.80665
_SHORT_BOUTS = 0.2  # of the walks
_SEATED_G = (0.015, 0.08)  # the shaking of a seated arm, from what a watch can tell from its own noise


def _resampled(t: Signal, xyz: NDArray[np.floating]) -> tuple[Signal, Signal]:
    grid = np.arange(t[0], t[-1], 1 / _RATE_HZ)
    return grid, np.column_stack([np.interp(grid, t, axis) for axis in xyz.T])


def _blurred(signal: Signal, seconds: float) -> Signal:
    blurred: Signal = gaussian_filter1d(signal, seconds * _RATE_HZ, axis=0, truncate=2.5)
    return blurred


def _with(recording: Recording, t: Signal, xyz: NDArray[np.floating]) -> Recording:
    return replace(recording, t=t, xyz=xyz.astype(np.float32), codes=np.full(len(t), recording.codes[0]))


def slowed(walk: Recording, slowing: float, rng: np.random.Generator) -> Recording:
    """The walk, taking `slowing` times as long. It is gentler and less regular, but a footfall is still brief."""
    t, xyz = _resampled(walk.t, walk.xyz)
    gravity = _blurred(xyz, 0.8)
    load = _blurred(np.linalg.norm(xyz, axis=1), 0.03)
    unloaded = np.exp(-rng.uniform(0.3, 1.5) * np.clip((load - load.mean()) / (load.std() + 1e-6), -1, 3))
    wavering = np.exp(rng.uniform(0.02, 0.07) * band_noise(t, 0.05, 0.8, rng)[:, 0])
    stretch = (1 + (slowing - 1) * unloaded / unloaded.mean()) * wavering
    # The same bounce would fall with the square of the tempo. Jolts fall less, and the limbs' angles least.
    strength = slowing ** -rng.uniform(0.4, 1.5) * stretch ** -rng.uniform(0, 0.5)
    t, xyz = _resampled(np.cumsum(stretch) / _RATE_HZ, gravity + (xyz - gravity) * strength[:, None])
    balancing = band_noise(t, 1.5, rng.uniform(5, 12), rng) * rng.uniform(0.003, 0.025)
    return _with(walk, t, xyz + balancing)


def _slow_walk(walk: Recording, rng: np.random.Generator) -> Recording:
    slowing = _USUAL_CADENCE / rng.uniform(42, 90)
    kept = slice(max(int(len(walk.t) / slowing), np.searchsorted(walk.t, walk.t[0] + 4)))
    return slowed(replace(walk, t=walk.t[kept], xyz=walk.xyz[kept]), slowing, rng)


def _in_short_bouts(walk: Recording, halt_code: int, rng: np.random.Generator) -> Recording:
    """Indoors, people take 6 to 15 steps at a time."""
    t, xyz = _resampled(walk.t, walk.xyz)
    turns = np.cumsum(rng.uniform([3, 3], [20, 11], (len(t) // _RATE_HZ // 6 + 1, 2)))
    is_walking = np.searchsorted(turns, t - t[0]) % 2 == 1
    gravity = _blurred(xyz, 0.8)
    strength = _blurred(np.where(is_walking, rng.uniform(0.6, 1), 10 ** rng.uniform(-2.3, -1.2)), 0.3)
    bouts = _with(walk, t, gravity + (xyz - gravity) * strength[:, None])
    return replace(bouts, codes=np.where(is_walking, bouts.codes, np.int8(halt_code)))


def _on_a_shin(run: Recording, rng: np.random.Generator) -> Recording:
    """Further down the leg, everything is harder, and most of all the swing to and fro."""
    t, xyz = _resampled(run.t, run.xyz)
    gravity = _blurred(xyz, 0.8)
    return _with(run, t, gravity * rng.uniform(1, 1.6) + (xyz - gravity) * rng.uniform(1, 2.5, 3))


def _swung(walk: Recording, rng: np.random.Generator) -> Recording:
    """A hand is further from the shoulder than a wrist, so the swing, once a stride, is stronger beside the steps."""
    if walk.position != "wrist":
        return walk
    t, xyz = _resampled(walk.t, walk.xyz)
    swing = _blurred(xyz, rng.uniform(0.12, 0.2)) - _blurred(xyz, 0.8)
    return replace(_with(walk, t, xyz + swing * rng.uniform(0.3, 2.5)), position="hand")


def _turned(xyz: Signal, turn: Signal) -> Signal:
    """Rodrigues' rotation of each sample by its rotation vector."""
    angle = np.linalg.norm(turn, axis=1, keepdims=True) + 1e-9
    axis = turn / angle
    along = axis * np.sum(axis * xyz, 1, keepdims=True)
    turned: Signal = along + (xyz - along) * np.cos(angle) + np.cross(axis, xyz) * np.sin(angle)
    return turned


def _gesturing(one: Recording, rng: np.random.Generator, pose_s: tuple[float, float] = (4, 40)) -> Recording:
    """A forearm holds a pose for some seconds, then turns a wheel or reaches for something."""
    t, xyz = _resampled(one.t, one.xyz)
    pose_of = np.cumsum(rng.random(len(t)) < 1 / (_RATE_HZ * rng.uniform(*pose_s)))
    poses = rng.normal(size=(pose_of[-1] + 1, 3)) * rng.uniform(0.05, 0.6, (pose_of[-1] + 1, 1))
    turn = _blurred(_blurred(poses[pose_of], 0.12), rng.uniform(0.1, 0.5))
    speed = np.gradient(turn, axis=0) * _RATE_HZ
    reaching = np.gradient(speed, axis=0)[:, ::-1] * _RATE_HZ * rng.uniform(0.1, 0.35) / _G
    busy = maximum_filter1d(np.linalg.norm(speed, axis=1), _RATE_HZ).clip(0, 1)
    fumbling = band_noise(t, 1, 8, rng) * busy[:, None] * rng.uniform(0.02, 0.1)
    steering = band_noise(t, 0.05, 0.7, rng) * 10 ** rng.uniform(-2.6, -1.3)
    # A seat and an arm pass on less of the shaking than a dashboard does.
    felt = _blurred(xyz, rng.uniform(0.005, 0.04))
    return replace(_with(one, t, _turned(felt, turn + steering) + reaching + fumbling), position=FOREARM)


def _driving(ride: Recording, rng: np.random.Generator) -> Recording:
    """A very smooth or rough ride is left as it is: on a wrist, nothing would tell it from a desk, or from chores."""
    _, xyz = _resampled(ride.t, ride.xyz)
    shaking_g = np.quantile(_blurred(np.linalg.norm(xyz - _blurred(xyz, 0.5), axis=1), 1), 0.25)
    return _gesturing(ride, rng, (10, 50)) if _SEATED_G[0] < shaking_g < _SEATED_G[1] else ride


def _fiddling(one: Recording, rng: np.random.Generator) -> Recording:
    """Busy hands shake as much as a road does, but in fits and starts, and they turn as they move."""
    t, xyz = _resampled(one.t, one.xyz)
    fits = np.exp(rng.uniform(0.4, 0.9) * band_noise(t, 0.05, 0.7, rng)[:, :1].clip(-3, 2)) * rng.uniform(0.015, 0.07)
    turn = band_noise(t, 0.1, rng.uniform(0.7, 2), rng) * fits * rng.uniform(0.7, 2)
    moved = _turned(xyz, turn) + band_noise(t, 0.7, rng.uniform(4, 12), rng) * fits
    return _gesturing(_with(one, t, moved), rng, (2, 15))


def _trembling(one: Recording, rng: np.random.Generator) -> Recording:
    """A phone that is held up shakes as much as one in a train."""
    t, xyz = _resampled(one.t, one.xyz)
    return replace(_with(one, t, in_a_hand(xyz, t, 10 ** rng.uniform(-2.4, -1.6), rng)), position="hand")


def _in_use(one: Recording, rng: np.random.Generator) -> Recording:
    return replace(_gesturing(_trembling(one, rng), rng), position="limb")


def _on_handlebars(ride: Recording, rng: np.random.Generator) -> Recording:
    """A wrist feels the ride's road, harder than a pocket does, and little of its pedalling."""
    t, xyz = _resampled(ride.t, ride.xyz)
    gravity, pedalling = _blurred(xyz, 0.8), _blurred(xyz, 0.07)
    felt = gravity + (pedalling - gravity) * rng.uniform(0.1, 0.5) + (xyz - pedalling) * rng.uniform(1, 3)
    return replace(_with(ride, t, felt), position=FOREARM)


# For each label, the chance of each derivation.
_CHANCES: dict[str, dict[Derivation, float]] = {
    "stationary": {_trembling: 0.2, _gesturing: 0.1, _fiddling: 0.15, _in_use: 0.12},
    "walking": {_slow_walk: 0.15, _swung: 0.3},
    "running": {_on_a_shin: 0.1},
    "cycling": {_on_handlebars: 0.08},
    "vehicle": {_driving: 0.25},
}


def are_usual(labels: Sequence[str]) -> bool:
    """A label of the user's own might mean one of the rarer cases, which must then not be taught as another."""
    return set(labels) <= set(MOTION_LABELS)


def derived(bout: Recording, labels: Sequence[str], rng: np.random.Generator) -> Recording:
    """Now and then, a rarer case of the same activity. Otherwise the bout itself."""
    if bout.codes[0] >= len(labels) or not are_usual(labels):
        return bout
    label = labels[bout.codes[0]]
    chances = {} if bout.subject == MADE_UP else _CHANCES[label]
    drawn = int(np.searchsorted(np.cumsum(list(chances.values())), rng.random()))
    if drawn < len(chances):
        bout = list(chances)[drawn](bout, rng)
    if label == "walking" and "stationary" in labels and rng.random() < _SHORT_BOUTS:
        return _in_short_bouts(bout, labels.index("stationary"), rng)
    return bout
