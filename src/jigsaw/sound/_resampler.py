"""The pipeline's decimator on its own."""

import threading

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import backends
from .._base.checks import number
from .._native.sound import DecimatorKernel
from ._samples import RATE_HZ, checked, checked_pcm


class Resampler:
    """Converts a stream of samples to mono at 8 kHz, in a way that suits any model.

    `SoundPipeline` does exactly the same, unless its model has the setting `quick_filter`. The response is flat within
    0.02 dB up to 3.65 kHz, and at least 60 dB down above 4 kHz. The output is not delayed, but up to 0.08 s of it is
    held back until more input comes, or 0.18 s for input under 8 kHz.

    Parameters
    ----------
    rate : float
        The input's rate in Hz, from 1,000 to 1,000,000.

    Examples
    --------
    >>> resampler = jigsaw.sound.Resampler(48000)
    >>> second = np.zeros((48000, 2), np.int16)
    >>> len(resampler.push(second)) + len(resampler.flush())
    8000
    """

    def __init__(self, rate: float) -> None:
        self._kernels = backends.kernels()
        self._kernel = DecimatorKernel(self._kernels, number("rate", rate))
        self._only_mixes = rate == RATE_HZ
        self._lock = threading.Lock()

    def push(self, samples: ArrayLike) -> NDArray[np.float32]:
        """Add samples, and return those at 8 kHz that are now final.

        Parameters
        ----------
        samples : array_like of shape (n,) or (n, channels)
            Floats from -1 to 1, or int16.

        Returns
        -------
        ndarray of float32
            Mono samples with full scale at 1.
        """
        if self._only_mixes:
            return checked(self._kernels, samples)
        pcm = checked_pcm(self._kernels, samples)
        with self._lock:
            return self._kernel.push(pcm)

    def flush(self) -> NDArray[np.float32]:
        """Return the samples still held, and start a fresh stream."""
        with self._lock:
            return self._kernel.flush()


class ResumableResampler(Resampler):
    def state(self) -> bytes:
        with self._lock:
            return self._kernel.save()

    def restore(self, state: bytes) -> None:
        with self._lock:
            self._kernel.restore(state)
