"""The parts that synthetic sounds are made of: impacts, bubbles, resonances and motors.

A signal is one piece of 4.1 s at 8 kHz, which wraps round. A response is a gain at each of `HZ`.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from jigsaw._base.arrays import Floats
from jigsaw.sound.internal import RATE_HZ
from jigsaw.training._sound.augment import PIECE, room

Random = np.random.Generator
SECONDS = PIECE / RATE_HZ
T = np.arange(PIECE) / RATE_HZ
HZ = np.maximum(fft.rfftfreq(PIECE, 1 / RATE_HZ), 1.0)
_HIGHEST_HZ = 3800


def between(low: float, high: float, rng: Random) -> float:
    """A random value, with every ratio as likely as another."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def unit(signal: Floats) -> Floats:
    scaled: Floats = signal / (signal.std() + 1e-12)
    return scaled


def at_level(signal: Floats, low_db: float, high_db: float, rng: Random) -> Floats:
    """The signal with a random RMS, in dB about 1."""
    return unit(signal) * float(10 ** (rng.uniform(low_db, high_db) / 20))


def filtered(signal: Floats, response: ArrayLike) -> Floats:
    return unit(fft.irfft(fft.rfft(signal) * response))


def noise(response: ArrayLike, rng: Random) -> Floats:
    return unit(fft.irfft(rng.standard_normal(2 * len(HZ)).view(complex) * response))


def slope(db_an_octave: float, from_hz: float) -> Floats:
    """Flat under a corner, and rising or falling above it."""
    gain: Floats = np.power(1 + np.square(HZ / from_hz), db_an_octave / 12.04)
    return gain


def hump(hz: float, quality: float) -> Floats:
    gain: Floats = 1 / np.hypot(1, quality * (HZ / hz - hz / HZ))
    return gain


def modes(count: int, band_hz: tuple[float, float], quality: float, rng: Random) -> Floats:
    """The resonances of a body or a cavity, with peaks of about 1."""
    peaks = (rng.uniform(0.3, 1) * hump(rng.uniform(*band_hz), quality * rng.uniform(0.6, 1.6)) for _ in range(count))
    gain: Floats = np.sqrt(np.sum([np.square(peak) for peak in peaks], 0))
    return gain


def drift(seconds: float, rng: Random) -> Floats:
    """A value of about unit size that wanders over so many seconds."""
    knots = np.arange(-rng.uniform(0, seconds), SECONDS + seconds, seconds)
    return np.interp(T, knots, rng.standard_normal(len(knots)))


def swell(size_db: float, seconds: float, rng: Random) -> Floats:
    """A gain that wanders."""
    return np.exp(size_db / 8.686 * drift(seconds, rng))


def impulses(times: Floats, sizes: ArrayLike) -> Floats:
    places = (times * RATE_HZ).astype(int) % PIECE
    return np.bincount(places, np.asarray(sizes, float), PIECE).astype(float)


def random_times(rate_hz: float, rng: Random) -> Floats:
    return rng.uniform(0, SECONDS, 1 + rng.poisson(rate_hz * SECONDS))


def bursts(times: Floats, sizes: ArrayLike, decay_s: float, rng: Random) -> Floats:
    """Noise that starts at each time and dies away."""
    envelope = filtered(impulses(times, sizes), 1 / (1 + 2j * np.pi * HZ * decay_s))
    return unit(envelope * rng.standard_normal(PIECE))


def patter(rate_hz: float, spread: float, rng: Random) -> Floats:
    """Impacts of a few milliseconds at random times, whose sizes are log-normal with this spread."""
    times = random_times(rate_hz, rng)
    return bursts(times, rng.lognormal(0, spread, len(times)), between(0.001, 0.005, rng), rng)


def bubbles(rate_hz: float, lowest_hz: float, rng: Random) -> Floats:
    """Each rings at a pitch set by its radius, dies sooner if it is small, and rises as it nears the surface."""
    times = random_times(rate_hz, rng)[:, None]
    hz = np.exp(rng.uniform(np.log(lowest_hz), np.log(_HIGHEST_HZ), times.shape))
    damping = 0.043 * hz + 0.0014 * hz**1.5
    age = T[:240]
    phase = 2 * np.pi * hz * age * (1 + rng.uniform(0, 0.05, times.shape) * damping * age)
    rings = rng.lognormal(0, 0.8, times.shape) * np.exp(-damping * age) * np.sin(phase.astype(np.float32))
    return unit(impulses((times + age + 0.5 / RATE_HZ).ravel(), rings.ravel()))


def ringing(times: Floats, band_hz: tuple[float, float], decay_s: float, rng: Random) -> Floats:
    """One hard object, struck at each time."""
    age = T[: min(int(5 * decay_s * RATE_HZ), PIECE)]
    partials = np.sin(2 * np.pi * rng.uniform(*band_hz, (rng.integers(2, 7), 1)) * age)
    ring = partials.sum(0) * np.exp(-age / decay_s) + rng.standard_normal(len(age)) * 2 * np.exp(-age / 0.004)
    return filtered(impulses(times, rng.lognormal(0, 0.7, len(times))), fft.rfft(ring, PIECE))


def harmonics(pitch_hz: Floats, sizes: Floats) -> Floats:
    """A tone whose pitch is given for each sample, with a size for each harmonic from the first."""
    cycle = np.arange(2048) / 2048
    orders = np.arange(1, min(len(sizes), max(int(_HIGHEST_HZ / pitch_hz.max()), 1)) + 1)
    wave = sizes[: len(orders)] @ np.sin(2 * np.pi * orders[:, None] * cycle + orders[:, None] ** 2)
    return unit(np.interp(np.cumsum(pitch_hz) / RATE_HZ % 1, np.append(cycle, 1), np.append(wave, wave[0])))


def in_room(signal: Floats, decay_s: float, echo_db: float, rng: Random) -> Floats:
    """As a wide source is heard, with a tail that falls by 60 dB in `decay_s` and holds `echo_db` more energy."""
    return filtered(signal, room(decay_s, echo_db, 1.0, rng))
