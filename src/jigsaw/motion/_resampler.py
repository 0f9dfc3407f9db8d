"""The resampling stage on its own."""

import threading

from numpy.typing import ArrayLike

from .._base import backends
from .._native.motion import ResamplerKernel
from ._samples import NO_SAMPLES, Clock, Samples


class Resampler:
    """Resamples acceleration at any rate, evenly timed or not, to 32 Hz, with a filter against aliasing.

    Parameters
    ----------
    rate : float, optional
        The rate of evenly spaced samples that have no times, in Hz.
    max_gap_s : float
        A longer time between samples, in seconds, is a gap. Gaps are not filled, and the output restarts after each.

    Examples
    --------
    >>> xyz, t = jigsaw.motion.Resampler(rate=100).push(np.tile([0, 0, 1], (500, 1)))
    >>> xyz.shape
    (128, 3)
    """

    def __init__(self, rate: float | None = None, *, max_gap_s: float = 1.0) -> None:
        self._clock = Clock(rate, max_gap_s)
        self._kernel = ResamplerKernel(backends.kernels(), self._clock.max_gap_s)
        self._lock = threading.Lock()

    def push(self, xyz: ArrayLike, t: ArrayLike | None = None) -> Samples:
        """Add samples `xyz` at the times `t` in seconds. Return `(xyz, t)` at 32 Hz, in whole frames of 128 samples."""
        with self._lock:
            values, times = self._clock.timed(xyz, t)
            resampled = self._kernel.push(values, times, False)
            self._clock.counted += len(times)
            return resampled

    def flush(self) -> Samples:
        """Return the output up to the last sample's time, and start a fresh stream."""
        with self._lock:
            self._clock.counted = 0
            return self._kernel.push(*NO_SAMPLES, True)
