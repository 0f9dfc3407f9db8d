"""Synthetic sounds that are neither speech nor an activity, but that come close to one."""

import numpy as np

from jigsaw._base.arrays import Floats
from jigsaw.training._sound.augment import PIECE

from . import physics
from .physics import SECONDS, Random, T, at_level, between, filtered, hump, modes, noise, slope, swell


def _episodes(length_s: float, pause_s: float, rng: Random) -> Floats:
    """For each sample, how far through an episode it is, from 0 to 1; it stays at 1 in the pauses."""
    along = np.ones(PIECE)
    start = rng.uniform(0, 0.3)
    while start < SECONDS:
        length = length_s * rng.uniform(0.8, 1.25)
        along = np.where(start <= T, np.minimum((T - start) / length, 1), along)
        start += length + pause_s * rng.uniform(0.6, 1.6)
    return along


def _arch(along: Floats, sharpness: float) -> Floats:
    return np.power(np.maximum(np.sin(np.pi * along**sharpness), 0), 0.7)


def animal_call(rng: Random) -> Floats:
    """A cry, a bleat or a bark: a rough voice through a throat that holds one shape."""
    along = _episodes(between(0.12, 2, rng), between(0.1, 1, rng), rng)
    contour = rng.uniform(0, 0.35) * np.sin(np.pi * along) + rng.normal(0, 0.15) * along
    pitch_hz = between(110, 1100, rng) * np.exp(contour + between(0.003, 0.04, rng) * physics.drift(0.015, rng))
    source = physics.harmonics(pitch_hz, np.arange(1.0, 30) ** -rng.uniform(0, 1.2))
    source += at_level(rng.standard_normal(PIECE), -30, -3, rng)
    return filtered(source * _arch(along, rng.uniform(0.4, 1)), 0.05 + modes(3, (500, 3200), 5, rng))


def breath(rng: Random) -> Floats:
    """Breathing, a snore that flutters, or a cough that starts at once."""
    along = _episodes(between(0.2, 1.5, rng), between(0.1, 1.2, rng), rng)
    air = rng.standard_normal(PIECE)
    if rng.random() < 0.5:
        air += at_level(physics.harmonics(between(25, 130, rng) * swell(0.8, 0.1, rng), np.ones(60)), -3, 12, rng)
    throat = slope(rng.uniform(-8, 0), 500) * (0.15 + modes(4, (200, 3200), 4, rng))
    return filtered(air * _arch(along, between(0.15, 1.2, rng)) ** 2, throat)


def music(rng: Random) -> Floats:
    """Parts that play notes of a scale on a beat, perhaps with drums."""
    beat_s = between(0.12, 0.6, rng)
    sound = np.zeros(PIECE)
    for _ in range(rng.integers(1, 5)):
        note, age = np.divmod(T, beat_s * rng.choice([1, 1, 2, 4]))
        semitones = rng.choice([0, 2, 4, 5, 7, 9, 11, 12], int(note[-1]) + 1)[note.astype(int)]
        vibrato = 1 + rng.choice([0, 0.01]) * np.sin(2 * np.pi * 5.5 * T)
        timbre = rng.lognormal(0, 0.6, 20) * np.arange(1.0, 21) ** -rng.uniform(0.5, 2.5)
        tone = physics.harmonics(between(60, 700, rng) * 2 ** (semitones / 12) * vibrato, timbre)
        sound += at_level(tone * np.minimum(age / 0.01, 1) * np.exp(-age / between(0.1, 2, rng)), -10, 0, rng)
    if rng.random() < 0.5:
        times = np.arange(0, SECONDS, beat_s)
        sound += at_level(physics.bursts(times, rng.uniform(0.3, 1, len(times)), 0.04, rng), -18, -3, rng)
    return sound


def alarm(rng: Random) -> Floats:
    """Beeps, a horn or a siren."""
    sweep = rng.choice([0, 0.25]) * np.sin(2 * np.pi * between(0.2, 5, rng) * T)
    tone = physics.harmonics(between(300, 3000, rng) * np.exp(sweep), rng.lognormal(0, 1, 8) / np.arange(1, 9))
    return tone * (_episodes(between(0.06, 3, rng), between(0.05, 0.5, rng), rng) < 1)


def knocks(rng: Random) -> Floats:
    """Doors, steps, clocks and crockery: one body, struck now and then or on a beat."""
    rate_hz = between(0.6, 4, rng)
    times = physics.random_times(rate_hz, rng) if rng.random() < 0.5 else np.arange(0, SECONDS, 1 / rate_hz)
    lowest_hz = between(60, 1500, rng)
    return physics.ringing(times, (lowest_hz, min(6 * lowest_hz, 3800)), between(0.008, 0.3, rng), rng)


def machine(rng: Random) -> Floats:
    """A fan, a fridge or an idling engine: low, and slower than a vacuum cleaner's motor."""
    pitch_hz = between(15, 120, rng) * (1 + between(0.0003, 0.02, rng) * physics.drift(1, rng))
    hum = physics.harmonics(pitch_hz, rng.lognormal(0, 1, 40) * np.arange(1.0, 41) ** -rng.uniform(0.3, 1.5))
    casing = slope(rng.uniform(-12, -4), between(100, 800, rng)) * (0.4 + modes(6, (80, 2000), 8, rng))
    return noise(casing, rng) * (1 + rng.uniform(0, 0.5) * hum) + at_level(hum, -10, 10, rng)


def wind(rng: Random) -> Floats:
    """Gusts that buffet and howl."""
    howl = noise(hump(between(150, 900, rng), between(2, 15, rng)), rng) * swell(5, 0.8, rng)
    return howl + at_level(noise(slope(-12, 80), rng) * swell(5, 0.2, rng), -15, 10, rng)


def crackle(rng: Random) -> Floats:
    """Fire, paper, frying or light rain: sparse snaps of very unequal size."""
    snaps = physics.patter(between(10, 150, rng), rng.uniform(1, 1.6), rng) * swell(rng.uniform(0, 10), 0.2, rng)
    return filtered(snaps, slope(rng.uniform(-4, 4), 500)) + at_level(noise(slope(-5, 150), rng), -25, 3, rng)


OTHER_SOUNDS = (animal_call, breath, music, alarm, knocks, machine, wind, crackle)
