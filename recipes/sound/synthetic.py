"""The seven activities, synthesised from physical models. They are only ever trained on, never scored."""

from collections.abc import Sequence

import numpy as np

from jigsaw._base.arrays import Floats
from jigsaw.training._sound.augment import PIECE, Samples, piece_of

from . import physics
from .physics import SECONDS, Random, T, at_level, between, filtered, hump, modes, noise, slope, swell


def shower(rng: Random) -> Floats:
    """Thousands of drops a second over a wide area, which excite no one resonance, in a tiled room."""
    spray = physics.patter(between(400, 8000, rng), rng.uniform(0.3, 0.9), rng) * swell(rng.uniform(0, 1.5), 0.03, rng)
    spray += at_level(rng.standard_normal(PIECE), -8, 8, rng)  # the finest drops, and the hiss of the jets
    sound = filtered(spray, slope(rng.uniform(-3, 3.5), 500) * hump(1500, rng.uniform(0.02, 0.4)))
    if rng.random() < 0.6:  # water that has gathered on a body falls in lumps
        times = physics.random_times(between(2, 30, rng), rng)
        splashes = physics.bursts(times, rng.lognormal(0, 0.6, len(times)), between(0.004, 0.03, rng), rng)
        sound += at_level(filtered(splashes, hump(2800, 0.6)), -16, -4, rng)
    if rng.random() < 0.7:  # the tray drums
        sound += at_level(noise(hump(between(60, 400, rng), rng.uniform(0.7, 2)), rng), -16, 9, rng)
    sound += at_level(physics.bubbles(between(30, 200, rng), 900, rng), -26, -10, rng)
    return physics.in_room(sound * swell(rng.uniform(0, 1.2), 0.5, rng), rng.uniform(0.3, 1), rng.uniform(-6, 6), rng)


def tap(rng: Random) -> Floats:
    """One jet, which traps bubbles and makes the basin ring; perhaps with hands or dishes in it."""
    jet = physics.patter(between(150, 3000, rng), rng.uniform(0.4, 1), rng) * swell(rng.uniform(0, 2), 0.03, rng)
    basin = 1 + between(1, 10, rng) * modes(
        int(rng.integers(4, 16)), (200, between(1200, 3800, rng)), between(6, 25, rng), rng
    )
    jet += at_level(rng.standard_normal(PIECE), -14, 4, rng)
    sound = filtered(jet, slope(rng.uniform(-3, 5), 700) * basin)
    sound += at_level(physics.bubbles(between(15, 250, rng), between(250, 1500, rng), rng), -18, 0, rng)
    if rng.random() < 0.7:  # a steel sink drums, and the drain gurgles
        drum = modes(int(rng.integers(2, 7)), (90, 900), between(5, 20, rng), rng) * slope(-6, 900)
        sound += at_level(noise(drum, rng) * swell(rng.uniform(0, 5), 0.06, rng), -8, 10, rng)
    if rng.random() < 0.4:
        sound *= swell(rng.uniform(2, 6), between(0.08, 0.4, rng), rng)
    if rng.random() < 0.25:
        dishes = physics.ringing(physics.random_times(1.5, rng), (500, 3800), between(0.01, 0.06, rng), rng)
        sound = physics.unit(sound) + at_level(dishes, -8, 5, rng)
    return physics.in_room(sound, rng.uniform(0.05, 0.4), rng.uniform(-10, 3), rng)


def vacuum_cleaner(rng: Random) -> Floats:
    """Air through ducts, and a motor at 11,000 to 40,000 turns a minute whose load changes with each stroke."""
    stroke = physics.drift(rng.uniform(0.6, 2), rng)
    ducts = 1 + between(0.5, 4, rng) * modes(int(rng.integers(3, 12)), (200, 3800), between(4, 20, rng), rng)
    air = noise(slope(rng.uniform(-7, 2), between(300, 1500, rng)) * ducts * hump(700, rng.uniform(0.05, 0.4)), rng)
    pitch_hz = between(190, 650, rng) * (1 + between(0.0005, 0.012, rng) * stroke)
    sizes = rng.lognormal(0, 1, 16) * np.append(1, np.full(15, between(0.03, 0.4, rng)))
    sound = air * np.exp(rng.uniform(0, 0.2) * stroke) + at_level(physics.harmonics(pitch_hz, sizes), -18, 5, rng)
    if rng.random() < 0.5:  # the nozzle scrapes the floor
        scraping = noise(hump(between(400, 3000, rng), 1), rng) * swell(rng.uniform(3, 9), between(0.1, 0.6, rng), rng)
        sound += at_level(scraping, -14, 0, rng)
    if rng.random() < 0.3:  # a beater bar, or the mains
        hum = physics.harmonics(np.full(PIECE, rng.uniform(60, 125)), rng.lognormal(0, 1, 8) / np.arange(1, 9))
        sound += at_level(hum, -20, -4, rng)
    return sound


def street(rng: Random) -> Floats:
    """Engines' rumble, and tyres that hiss around 1 kHz as each car passes."""
    sound = noise(slope(rng.uniform(-9, -4), between(60, 200, rng)), rng) * swell(rng.uniform(0.5, 2), 1, rng)
    for _ in range(rng.integers(1, 4)):
        along = (T - rng.uniform(-2, SECONDS + 2)) / between(0.8, 5, rng)
        nearness = 1 / np.hypot(1, along)
        tyres = noise(hump(rng.uniform(700, 1100), rng.uniform(0.7, 1.6)) * slope(rng.uniform(-8, 0), 1500), rng)
        sound += at_level(tyres * nearness, -14, 5, rng)
        if rng.random() < 0.5:
            firing_hz = between(30, 100, rng) * (1 - 0.04 * along * nearness + 0.03 * physics.drift(2, rng))
            engine = physics.harmonics(firing_hz, rng.lognormal(0, 0.7, 12) / np.arange(1, 13))
            sound += at_level(engine * nearness, -14, 0, rng)
    return sound


def typing(rng: Random) -> Floats:
    """Keys that go down and come back up, in runs with pauses, on a keyboard with resonances of its own."""
    gaps = 0.04 + rng.gamma(2, between(0.025, 0.09, rng), 80) + 0.5 * (rng.random(80) < 0.06)
    down = np.cumsum(gaps)[np.cumsum(gaps) < SECONDS]
    up = down + rng.uniform(0.05, 0.12, len(down))
    body = slope(rng.uniform(-4, 4), 500) * (0.3 + modes(8, (150, 3800), between(4, 15, rng), rng))
    sound = np.zeros(PIECE)
    for times in (down[::2], down[1::2], up):
        strikes = physics.bursts(times, rng.lognormal(0, 0.5, len(times)), between(0.002, 0.014, rng), rng)
        sound += at_level(filtered(strikes, body * (0.4 + modes(3, (200, 3800), 5, rng))), -8, 0, rng)
    return physics.unit(sound) + at_level(noise(slope(-5, 100), rng), -35, -12, rng)


def tooth_brushing(rng: Random) -> Floats:
    """Bristles that go to and fro about five times a second, heard through a mouth that changes shape."""
    phase = 2 * np.pi * np.cumsum(rng.uniform(3.2, 6) * (1 + 0.06 * physics.drift(0.5, rng))) * T[1]
    speed = np.abs(np.sin(phase) + rng.uniform(0, 0.4)) ** rng.uniform(1, 2.5)
    sound = np.zeros(PIECE)
    for _ in range(3):
        mouth = hump(rng.uniform(800, 2000), 7) + between(0.3, 2, rng) * hump(rng.uniform(2200, 3700), 6) + 0.05
        sound += filtered(physics.patter(2000, 0.6, rng), mouth) * swell(8, rng.uniform(0.3, 1.2), rng)
    return physics.unit(sound * speed) + at_level(noise(slope(-5, 100), rng), -35, -10, rng)


def crowd(voices: Sequence[Samples], rng: Random) -> Floats:
    """Recorded talkers, many at once and far off in a large room, perhaps with crockery."""
    talk = np.zeros(PIECE)
    for _ in range(int(between(7, 30, rng))):
        talk += piece_of(voices[int(rng.integers(len(voices)))], rng) * rng.lognormal(0, 0.35)
    raised = hump(rng.uniform(500, 1000), rng.uniform(0.1, 0.9))  # people talk louder, so higher, in noise
    sound = physics.in_room(filtered(talk, raised), rng.uniform(0.5, 1.6), rng.uniform(0, 12), rng)
    if rng.random() < 0.4:
        sound += at_level(physics.ringing(physics.random_times(1, rng), (1500, 3800), 0.05, rng), -26, -12, rng)
    return sound + at_level(noise(slope(-6, 120), rng), -20, -2, rng)


ACTIVITIES = {
    "brushing_teeth": tooth_brushing,
    "shower": shower,
    "typing": typing,
    "vacuuming": vacuum_cleaner,
    "washing_hands": tap,
    "street": street,
}
