"""Random signals with a chosen spectrum."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]
Response = Callable[[Signal], Signal]


def band(low_hz: float, high_hz: float, order: int = 2) -> Response:
    return lambda hz: 1 / np.sqrt((1 + (low_hz / (hz + 1e-9)) ** (2 * order)) * (1 + (hz / high_hz) ** (2 * order)))


def shaped(signal: Signal, rate: float, response: Response) -> Signal:
    """`signal` filtered, and scaled to an RMS of 1."""
    length = 1 << (len(signal) - 1).bit_length()
    spectrum = np.fft.rfft(signal, length) * response(np.fft.rfftfreq(length, 1 / rate).astype(np.float64))
    out = np.fft.irfft(spectrum, length)[: len(signal)]
    scaled: Signal = out / (out.std() + 1e-12)
    return scaled


def noise(count: int, rate: float, response: Response, rng: np.random.Generator) -> Signal:
    return shaped(rng.standard_normal(count), rate, response)


def drift(t: Signal, seconds: float, rng: np.random.Generator) -> Signal:
    """A value of about unit size that wanders over so many seconds."""
    knots = np.arange(t[0], t[-1] + 2 * seconds, seconds)
    return np.interp(t, knots, rng.standard_normal(len(knots)))
