"""Varies an accelerometer recording the way that other people, phones and apps would."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.fft import next_fast_len
from scipy.ndimage import uniform_filter1d
from scipy.spatial.transform import Rotation

from .table import Recording

Recorded = tuple[NDArray[np.float32], NDArray[np.float64]]
_ROUGHEST_RIDE_G = 0.6  # RMS; a rider who felt more would leave the saddle
_RATES_HZ = (1.2, 2.5, 4, 5, 5, 6.5, 8, 10, 10, 10, 12.5, 12.5, 16, 20, 20, 25, 25, 32)


def _moving_mean(xyz: NDArray[np.floating], t: NDArray[np.float64], seconds: float) -> NDArray[np.float64]:
    first = np.searchsorted(t, t - seconds / 2)
    stop = np.searchsorted(t, t + seconds / 2, "right")
    total = np.concatenate([np.zeros((1, 3)), np.cumsum(xyz, 0, np.float64)])
    mean: NDArray[np.float64] = (total.take(stop, 0) - total.take(first, 0)) / (stop - first)[:, None]
    return mean


def without_gravity(xyz: NDArray[np.float32], t: NDArray[np.float64], seconds: float = 2.0) -> NDArray[np.float32]:
    """Linear acceleration as a phone without a gyroscope makes it: less the mean over a few seconds."""
    return (xyz - _moving_mean(_moving_mean(xyz, t, seconds).astype(np.float32), t, seconds)).astype(np.float32)


def _small_turn(rng: np.random.Generator) -> NDArray[np.float64]:
    turn: NDArray[np.float64] = Rotation.from_rotvec(rng.normal(0, 0.12, 3)).as_matrix()
    return turn


def _smoothed(xyz: NDArray[np.float32], t: NDArray[np.float64], seconds: float) -> NDArray[np.float32]:
    """A moving mean that takes the samples to be evenly spaced."""
    samples = round(seconds * (len(t) - 1) / (t[-1] - t[0]))
    mean: NDArray[np.float32] = uniform_filter1d(xyz, samples // 2 * 2 + 1, axis=0)
    return mean


def _rms(xyz: NDArray[np.float32]) -> float:
    return float(np.sqrt(3 * np.mean(np.square(xyz))))


def _another_wearer(
    xyz: NDArray[np.float32], t: NDArray[np.float64], spread: float, most_g: float, rng: np.random.Generator
) -> NDArray[np.float32]:
    """The movement is stronger or weaker, tilted against gravity, and more or less damped by clothing.

    It is not made stronger than an RMS of `most_g`.
    """
    gravity = _smoothed(xyz, t, 3.0)
    movement = xyz - gravity
    most_g = max(most_g, _rms(movement))
    shaking = movement - _smoothed(movement, t, 0.15)
    movement += shaking * float(np.exp(rng.normal(0, 0.35 * spread)) - 1)
    strength = np.exp(rng.normal(0, 0.22 * spread) + rng.normal(0, 0.12 * spread, 3))
    movement = movement @ (_small_turn(rng) * strength).astype(np.float32)
    worn: NDArray[np.float32] = gravity + movement * min(most_g / (_rms(movement) + 1e-9), 1)
    return worn


def _on_another_road(xyz: NDArray[np.float32], t: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float32]:
    """A rougher road shakes mostly along gravity."""
    road = band_noise(t, rng.uniform(1, 5), rng.uniform(8, 24), rng) * xyz.std(0).mean() * rng.uniform(0.2, 0.9)
    return np.asarray(xyz + road[:, :1] * xyz.mean(0) + 0.5 * road[:, ::-1], np.float32)


def band_noise(t: NDArray[np.float64], low_hz: float, high_hz: float, rng: np.random.Generator) -> NDArray[np.float64]:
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


def in_a_hand(
    xyz: NDArray[np.floating], t: NDArray[np.float64], tremor_g: float, rng: np.random.Generator
) -> NDArray[np.float32]:
    """A hand drifts in angle and trembles. It hinges at the wrist, so the tremor lies along one line, near upright."""
    up = xyz.mean(0) / (np.linalg.norm(xyz.mean(0)) + 1e-6)
    line = up + rng.normal(0, 0.5, 3)
    hz = rng.uniform(4, 10)
    tremor = band_noise(t, 0.8 * hz, 1.25 * hz, rng) * rng.uniform(0, 1) + band_noise(t, 2, rng.uniform(7, 15), rng)
    tremor = tremor[:, :1] * line / np.linalg.norm(line) + tremor[:, ::-1] * rng.uniform(0.15, 0.6)
    drift = band_noise(t, 0.02, rng.uniform(0.2, 1.2), rng) * 10 ** rng.uniform(-2.5, -1.5)
    return np.asarray(xyz + np.cross(drift, xyz) + tremor * tremor_g, np.float32)


def _another_rate(xyz: NDArray[np.float32], t: NDArray[np.float64], rng: np.random.Generator) -> Recorded:
    """1 to 32 Hz with jitter. Some apps average the samples that they drop, and others let them alias."""
    rate = float(rng.choice(_RATES_HZ))
    if rate >= 0.9 * len(t) / (t[-1] - t[0]):
        return xyz, t
    if rng.random() < 0.4 and rate >= 8:
        xyz = _moving_mean(xyz, t, 1 / rate).astype(np.float32)
    wanted = np.arange(t[0], t[-1], 1 / rate)
    wanted += rng.normal(0, rng.choice([0, 0.05, 0.2]) / rate, len(wanted))
    kept = np.unique(np.minimum(np.searchsorted(t, wanted), len(t) - 1))
    return xyz[kept], t[kept]


def _another_sensor(xyz: NDArray[np.float32], most_noise_g: float, rng: np.random.Generator) -> NDArray[np.float32]:
    """Loggers for the wrist are ten times as noisy as phones, and some keep only 8 bits or 2 g."""
    axes = Rotation.from_quat(rng.normal(size=4)).as_matrix() * rng.normal(1, 0.02, 3)
    read = xyz @ axes.astype(np.float32) + rng.normal(0, 0.03, 3).astype(np.float32)
    is_coarse = rng.random() < 0.15
    noise_g = 10 ** (rng.uniform(-2.6, -1.9) if is_coarse else rng.uniform(-3.8, -2.5))
    read += min(noise_g, most_noise_g) * rng.standard_normal(xyz.shape, np.float32)
    if rng.random() < 0.08:
        counts_per_g = int(rng.choice([32, 64, 64, 256]))
        read = np.round(read * counts_per_g) / counts_per_g
    range_g = int(rng.choice([2, 4, 8, 8, 8]))
    return np.asarray(np.clip(read, -range_g, range_g), np.float32)


def varied(recording: Recording, rng: np.random.Generator, *, is_ride: bool = False) -> Recording:
    """One variation, whose times start at 0. Roads and vehicles differ more than gaits do."""
    t = recording.t
    spread, most_g = (1.7, _ROUGHEST_RIDE_G) if is_ride else (1.0, np.inf)
    xyz = _another_wearer(recording.xyz, t, spread, most_g, rng)
    # A smooth ride that is drowned in noise would teach that a noisy sensor is in a vehicle.
    most_noise_g = float(np.median(np.abs(xyz - _smoothed(xyz, t, 1.0)))) / 2 if is_ride else np.inf
    if is_ride and rng.random() < 0.2:
        xyz = _on_another_road(xyz, t, rng)
    if rng.random() < 0.15:
        xyz = in_a_hand(xyz, t, 10 ** rng.uniform(-2.8, -2.1), rng)
    if rng.random() < 0.55:
        xyz, t = _another_rate(xyz, t, rng)
    tempo = np.exp(rng.normal(0, 0.16 if is_ride else 0.11))
    codes = recording.codes[np.searchsorted(recording.t, t)]
    return replace(recording, xyz=_another_sensor(xyz, most_noise_g, rng), t=(t - t[0]) / tempo, codes=codes)
