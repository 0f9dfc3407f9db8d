"""Varies an accelerometer recording the way that other people, phones and apps would."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.fft import next_fast_len
from scipy.spatial.transform import Rotation

from ._motion_table import Recording

Recorded = tuple[NDArray[np.float32], NDArray[np.float64]]


def _moving_mean(xyz: NDArray[np.float32], t: NDArray[np.float64], seconds: float) -> NDArray[np.float64]:
    first, stop = np.searchsorted(t, t - seconds / 2), np.searchsorted(t, t + seconds / 2, "right")
    total = np.concatenate([np.zeros((1, 3)), np.cumsum(xyz, 0, np.float64)])
    mean: NDArray[np.float64] = (total[stop] - total[first]) / (stop - first)[:, None]
    return mean


def without_gravity(xyz: NDArray[np.float32], t: NDArray[np.float64], seconds: float = 2.0) -> NDArray[np.float32]:
    """Linear acceleration as a phone without a gyroscope makes it: less the mean over a few seconds."""
    return (xyz - _moving_mean(_moving_mean(xyz, t, seconds).astype(np.float32), t, seconds)).astype(np.float32)


def _small_turn(rng: np.random.Generator) -> NDArray[np.float64]:
    turn: NDArray[np.float64] = Rotation.from_rotvec(rng.normal(0, 0.12, 3)).as_matrix()
    return turn


def _another_wearer(xyz: NDArray[np.float32], t: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """The movement is stronger or weaker, tilted against gravity, and more or less damped by clothing."""
    gravity = _moving_mean(xyz, t, 3.0)
    movement = xyz - gravity
    shaking = movement - _moving_mean(movement.astype(np.float32), t, 0.15)
    movement += shaking * (np.exp(rng.normal(0, 0.3)) - 1)
    worn: NDArray[np.float64] = gravity + movement @ _small_turn(rng) * np.exp(rng.normal(0, 0.25))
    return worn


def _band_noise(t: NDArray[np.float64], low_hz: float, high_hz: float, rng: np.random.Generator) -> NDArray[np.float64]:
    """Three axes of noise with unit variance, whose strength comes and goes over tens of seconds."""
    grid = np.arange(t[0], t[-1] + 1, 1 / 50)
    hz = np.fft.rfftfreq(next_fast_len(len(grid), real=True), 1 / 50)
    spectrum = rng.normal(size=(len(hz), 6)).view(complex) * ((hz >= low_hz) & (hz <= high_hz))[:, None]
    noise = np.fft.irfft(spectrum, 2 * len(hz), axis=0)[: len(grid)]
    knots = np.arange(t[0], t[-1] + 10, 10)
    strength = np.interp(t, knots, np.exp(rng.normal(0, 0.5, len(knots))))
    at_samples = np.column_stack([np.interp(t, grid, axis) for axis in noise.T])
    scaled: NDArray[np.float64] = at_samples * strength[:, None] / (noise.std() + 1e-12)
    return scaled


def _in_a_hand(xyz: NDArray[np.float32], t: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float32]:
    """A hand drifts in angle, sways and trembles at 7 to 12 Hz. Few labelled rides or rests were recorded in one."""
    drift = _band_noise(t, 0.02, 0.4, rng) * 10 ** rng.uniform(-2.2, -1.4)
    sway = _band_noise(t, 0.5, 5, rng) * 10 ** rng.uniform(-2.8, -2.1)
    tremor = _band_noise(t, 7, 12, rng) * 10 ** rng.uniform(-2.8, -2.0)
    return (xyz + np.cross(drift, xyz) + (sway + tremor) * rng.uniform(0.5, 1.5, 3)).astype(np.float32)


def _another_rate(xyz: NDArray[np.float32], t: NDArray[np.float64], rng: np.random.Generator) -> Recorded:
    """10 to 50 Hz with jitter. Some apps average the samples that they drop, and others let them alias."""
    rate = float(rng.choice([10, 10, 12.5, 16, 20, 25, 32, 50]))
    if rate >= 0.9 * len(t) / (t[-1] - t[0]):
        return xyz, t
    if rng.random() < 0.4:
        xyz = _moving_mean(xyz, t, 1 / rate).astype(np.float32)
    wanted = np.arange(t[0], t[-1], 1 / rate)
    wanted += rng.normal(0, rng.choice([0, 0.05, 0.2]) / rate, len(wanted))
    kept = np.unique(np.minimum(np.searchsorted(t, wanted), len(t) - 1))
    return xyz[kept], t[kept]


def _another_sensor(xyz: NDArray[np.floating], rng: np.random.Generator) -> NDArray[np.float32]:
    turned = xyz @ Rotation.from_quat(rng.normal(size=4)).as_matrix()
    noise = rng.normal(0, 10 ** rng.uniform(-3.7, -2.4), xyz.shape)
    read: NDArray[np.float64] = turned * rng.normal(1, 0.02, 3) + rng.normal(0, 0.03, 3) + noise
    return np.clip(read, -8, 8).astype(np.float32)


def varied(one: Recording, rng: np.random.Generator) -> Recording:
    """One variation. It starts late, so that frames fall anew."""
    first = int(np.searchsorted(one.t, one.t[0] + rng.uniform(0, 1) * np.clip(one.t[-1] - one.t[0] - 4.7, 0, 4)))
    xyz, t = _another_wearer(one.xyz, one.t, rng).astype(np.float32)[first:], one.t[first:]
    if rng.random() < 0.15:
        xyz = _in_a_hand(xyz, t, rng)
    if t[-1] > t[0] and rng.random() < 0.5:
        xyz, t = _another_rate(xyz, t, rng)
    tempo = np.exp(rng.uniform(-0.15, 0.15))
    return replace(one, xyz=_another_sensor(xyz, rng), t=(t - t[0]) / tempo, codes=one.codes[np.searchsorted(one.t, t)])
