"""Everyday sounds from their sources: vocal folds and formants, key strikes, motors, falling water, tyres.

They were shaped until the default model recognised them, so its success on them says nothing of its accuracy.
"""

from collections.abc import Callable, Mapping

import numpy as np

from .noise import Signal, band, drift, noise, shaped

RATE_HZ = 8000
_VOWELS_HZ = ((730, 1090, 2440), (270, 2290, 3010), (530, 1840, 2480), (570, 840, 2410), (300, 870, 2240))


def _syllable(pitch_hz: float, rng: np.random.Generator) -> Signal:
    along = np.linspace(0, 1, int(rng.uniform(0.1, 0.28) * RATE_HZ))
    pitch = pitch_hz * np.exp(rng.normal(0, 0.1) + rng.normal(0, 0.12) * along)
    overtones = np.arange(1, int(RATE_HZ / 2 / pitch.max()))[:, None]
    # The mouth glides from one shape to the next.
    start, end = np.array(_VOWELS_HZ)[rng.integers(len(_VOWELS_HZ), size=2)]
    gain = np.prod(
        [
            f**2 / np.hypot(f**2 - (overtones * pitch) ** 2, 110 * overtones * pitch)
            for f in (start + (end - start) * 0.6 * along[:, None]).T
        ],
        0,
    )
    vowel = (gain / overtones**1.3 * np.sin(2 * np.pi * overtones * np.cumsum(pitch) / RATE_HZ)).sum(0)
    vowel *= np.sin(np.pi * along**0.7) ** 0.7 * np.exp(rng.normal(0, 0.35)) / vowel.std()
    hiss = 0.1 * noise(int(rng.uniform(0.01, 0.08) * RATE_HZ), RATE_HZ, band(rng.uniform(800, 3000), 4000), rng)
    return np.concatenate([hiss * np.hanning(len(hiss)), vowel])


def _conversation(t: Signal, rng: np.random.Generator) -> Signal:
    parts: list[Signal] = []
    while sum(map(len, parts)) < len(t):
        pitch_hz = rng.choice([115, 205])
        parts += [_syllable(pitch_hz * (1.1 - 0.02 * i), rng) for i in range(rng.integers(5, 14))]
        parts.append(np.zeros(int(rng.uniform(0.1, 0.4) * RATE_HZ)))
    return 0.05 * np.concatenate(parts)[: len(t)]


def _typing(t: Signal, rng: np.random.Generator) -> Signal:
    strikes, pressed = np.zeros(len(t) + RATE_HZ), np.cumsum(0.05 + rng.gamma(2, 0.06, int(t[-1] * 10)))
    fading = np.exp(-np.arange(400) / 45)
    for at in (pressed[pressed < t[-1]] * RATE_HZ).astype(int):
        for delay, strength in ((0, 1.0), (int(rng.uniform(0.06, 0.1) * RATE_HZ), 0.5)):  # down, and back up
            strikes[at + delay : at + delay + 400] += strength * rng.lognormal(0, 0.4) * fading * rng.normal(size=400)
    return 0.02 * shaped(strikes[: len(t)], RATE_HZ, band(250, 3500, 1))


def _vacuuming(t: Signal, rng: np.random.Generator) -> Signal:
    motor = 2 * np.pi * np.cumsum(410 * (1 + 0.004 * drift(t, 1.5, rng))) / RATE_HZ
    whine = sum(np.sin(overtone * motor) * size for overtone, size in ((1, 0.5), (2, 0.2), (3, 0.15), (7, 0.2)))
    return 0.08 * (noise(len(t), RATE_HZ, band(200, 2200, 1), rng) + whine) * np.exp(0.08 * drift(t, 1, rng))


def _shower(t: Signal, rng: np.random.Generator) -> Signal:
    """Drops fall over so wide an area that they merge into a hiss, and the tray drums under them."""
    drops = rng.normal(size=len(t)) * np.exp(0.1 * drift(t, 0.003, rng) + 0.08 * drift(t, 0.03, rng))
    spray = shaped(drops, RATE_HZ, band(1000, 6000, 1))
    tray = noise(len(t), RATE_HZ, band(90, 300, 1), rng)
    return 0.05 * (spray + 0.4 * tray) * np.exp(0.05 * drift(t, 0.4, rng))


def _street(t: Signal, rng: np.random.Generator) -> Signal:
    tyres = noise(len(t), RATE_HZ, band(600, 1100), rng) * np.exp(0.5 * drift(t, 4, rng))
    engines = noise(len(t), RATE_HZ, band(45, 130), rng) * np.exp(0.3 * drift(t, 3, rng))
    return 0.025 * (0.4 * tyres + engines)


_SOURCES: Mapping[str, Callable[[Signal, np.random.Generator], Signal]] = {
    "voice": _conversation,
    "typing": _typing,
    "vacuuming": _vacuuming,
    "shower": _shower,
    "street": _street,
}
_LOOP_S = 16


def heard(name: str, seconds: float, rng: np.random.Generator) -> Signal:
    """`seconds` of the named sound or of "silence", over a quiet room. It repeats, which keeps the demo quick."""
    t = np.arange(_LOOP_S * RATE_HZ) / RATE_HZ
    room = 3e-4 * noise(len(t), RATE_HZ, band(40, 600, 1), rng)
    return np.resize(room if name == "silence" else room + _SOURCES[name](t, rng), round(seconds * RATE_HZ))
