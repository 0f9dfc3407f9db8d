"""Varies a sound at 8 kHz the way that other rooms, microphones and codecs would."""

from collections.abc import Sequence

import numpy as np
import soxr
from numpy.typing import NDArray
from scipy import fft

from ...sound.internal import RATE_HZ, WINDOW_S

Samples = NDArray[np.float32]
PIECE = 1 << 15  # 4.1 s: three windows, and a quick length to transform
_HZ = fft.rfftfreq(PIECE, 1 / RATE_HZ).astype(np.float32)
_MEL = np.log1p(_HZ / 300) / np.log1p(RATE_HZ / 2 / 300)
_RIPPLES = np.cos(np.pi * np.arange(1, 9)[:, None] * _MEL).astype(np.float32)
_SPEEDS = (0.8, 0.85, 0.9, 0.95, 1.0, 1.0, 1.05, 1.1, 1.2, 1.25)
_RAISES = (1.25, 4 / 3, 1.5, 1.6, 1.75, 2.0)
_VOICE_FRAME = 256
_LIFTER = 16  # 2 ms of a cepstrum, which is under the period of any voice
WINDOW = round(WINDOW_S * RATE_HZ)


def _unit(samples: Samples) -> Samples:
    return samples / np.float32(samples.std() + 1e-9)


def _microphone(rng: np.random.Generator) -> Samples:
    """An uneven response, perhaps with the bass or the treble cut."""
    decibels = rng.normal(0, rng.uniform(0, 4) / np.sqrt(np.arange(1, 9))).astype(np.float32) @ _RIPPLES
    gain: Samples = np.exp(decibels * np.float32(np.log(10) / 20))
    if rng.random() < 0.5:
        gain /= 1 + np.square(np.float32(rng.uniform(40, 300)) / (_HZ + 1))
    if rng.random() < 0.25:
        gain /= 1 + np.exp(np.clip((_HZ - np.float32(rng.uniform(3000, 3900))) / 60, -20, 20))
    return gain


def room(decay_s: float, echo_db: float, diffuseness: float, rng: np.random.Generator) -> NDArray[np.complex64]:
    """The direct sound and then a tail, which falls by 60 dB in `decay_s` and holds `echo_db` more energy.

    A room gives a point source a comb of peaks. Those of a wide source average out, as `diffuseness` goes from 0 to 1.
    """
    length = int(decay_s * RATE_HZ)
    tail = rng.standard_normal(length) * np.exp(-6.9 * np.arange(length) / length)
    tail *= 10 ** (echo_db / 20) / np.linalg.norm(tail)
    tail[0] = 1
    response: NDArray[np.complex64] = fft.rfft(tail.astype(np.float32), PIECE)
    return response / (np.abs(response) + np.float32(1e-6)) ** np.float32(diffuseness)


def _filtered(samples: Samples, response: NDArray[np.inexact]) -> Samples:
    filtered: Samples = fft.irfft(fft.rfft(samples) * response)
    return filtered


def _hiss(rng: np.random.Generator) -> Samples:
    """Noise from white to brown."""
    white = rng.standard_normal(2 * len(_HZ), np.float32).view(np.complex64)
    coloured: Samples = fft.irfft(white * (_HZ + 30) ** np.float32(-rng.uniform(0, 1)))
    return coloured


def _coded(samples: Samples, rng: np.random.Generator) -> Samples:
    """Through a telephone's companding, few bits, or a transform codec that drops weak components."""
    peak, kind = np.float32(np.abs(samples).max() + 1e-9), rng.integers(3)
    coded: Samples
    if kind == 0:
        steps = np.round(np.log1p(255 * np.abs(samples) / peak) * np.float32(127 / np.log(256)))
        coded = np.sign(samples) * np.expm1(steps * np.float32(np.log(256) / 127)) * peak / 255
    elif kind == 1:
        step = peak / np.float32(2 ** rng.uniform(6, 9))
        coded = np.round(samples / step) * step
    else:
        bands = fft.dct(samples.reshape(-1, 256), norm="ortho").reshape(-1, 16)
        step = np.abs(bands).mean(1, keepdims=True) * np.float32(rng.uniform(0.2, 1)) + np.float32(1e-9)
        coded = fft.idct((np.round(bands / step) * step).reshape(-1, 256), norm="ortho").ravel()
    return coded


def piece_of(samples: Samples, rng: np.random.Generator, speed: float | None = None) -> Samples:
    """A random stretch at this or a random speed and so pitch, looped if need be, with an RMS of 1."""
    speed = speed or _SPEEDS[rng.integers(len(_SPEEDS))]
    needed = int(PIECE * speed) + 8
    first = rng.integers(len(samples) - needed if len(samples) > 2 * needed else len(samples))
    stretch = np.resize(np.concatenate([samples[first : first + needed], samples[: min(first, needed)]]), needed)
    if speed != 1:
        stretch = soxr.resample(stretch, RATE_HZ * speed, RATE_HZ, "MQ")
    return _unit(stretch[:PIECE] - stretch.mean())


def raised_piece_of(speech: Samples, rng: np.random.Generator) -> Samples:
    """A piece in a child's or an excited voice: the pitch is raised by up to an octave, and the formants by less."""
    speed = _RAISES[rng.integers(len(_RAISES))]
    hop = _VOICE_FRAME // 2
    halves = piece_of(speech, rng, speed).reshape(-1, hop)
    taper = np.hanning(_VOICE_FRAME + 1)[:-1].astype(np.float32)
    spectrum = fft.rfft(np.hstack([halves, np.roll(halves, -1, 0)]) * taper)
    cepstrum = fft.irfft(np.log(np.abs(spectrum) + np.float32(1e-3)))[:, 1:_LIFTER]
    angle = np.linspace(0, np.pi, hop + 1) * np.arange(1, _LIFTER)[:, None]
    moved = np.minimum(angle * speed ** rng.uniform(0.4, 0.9), 0.9 * angle[:, -1:])
    frames = fft.irfft(spectrum * np.exp(cepstrum @ (2 * (np.cos(moved) - np.cos(angle))).astype(np.float32)))
    return _unit((frames[:, :hop] + np.roll(frames[:, hop:], 1, 0)).ravel())


def in_snatches(piece: Samples, rng: np.random.Generator) -> Samples:
    """Only 0.4 to 1 s of each window, as when a word or two are said alone."""
    gain = np.zeros(PIECE, np.float32)
    for first in range(0, PIECE - WINDOW, WINDOW):
        length = int(rng.uniform(0.4, 1) * RATE_HZ)
        start = first + rng.integers(WINDOW - length)
        from_edge = np.minimum(np.arange(length), np.arange(length)[::-1])
        gain[start : start + length] = np.minimum(from_edge / (0.04 * RATE_HZ), 1)
    return piece * gain


def varied(
    piece: Samples, backgrounds: Sequence[Samples], snr_db: tuple[float, float], rng: np.random.Generator
) -> tuple[Samples, Samples]:
    """The piece as it might be heard elsewhere, and the sound's own part of that, at about -28 dBFS."""
    response: NDArray[np.inexact] = _microphone(rng)
    if rng.random() < 0.35:
        response = response * room(rng.uniform(0.15, 0.9), rng.uniform(-14, 5), rng.uniform(0, 1), rng)
    own = _unit(_filtered(piece, response))
    heard = own
    if rng.random() < 0.6:
        real = len(backgrounds) and rng.random() < 0.7
        noise = piece_of(backgrounds[int(rng.integers(len(backgrounds)))], rng) if real else _unit(_hiss(rng))
        heard = own + noise * np.float32(10 ** (-rng.uniform(*snr_db) / 20))
    if rng.random() < 0.3:
        heard = _coded(heard, rng)
    level = np.float32(10 ** (rng.uniform(-40, -16) / 20))
    return np.clip(heard * level, -1, 1), own * level
