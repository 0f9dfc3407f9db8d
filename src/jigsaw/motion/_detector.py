"""Tells moving from still on a glimpse of the accelerometer every few seconds (Fialho et al.)."""

import threading
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import integer, number
from .._base.storage.state import State, fields_of, match_options, set_fields
from .._native.detectors import MOST_AVERAGED, CycleKernel
from ..errors import InputError
from ._samples import Clock

# In the kernel's order. `python -m bench.accuracy.reproduce_fialho` trains them.
THRESHOLDS = {"sum_var": 0.0058, "sum_std": 0.12, "std": 0.037, "var": 0.0014, "page_hinkley": 0.16, "dft": 0.27}
DEFAULT_METHOD = "sum_std"
_MAX_GAP_S = 1.0


class Detections(NamedTuple):
    """A `MotionDetector`'s results, with one row for each short sample of readings.

    Attributes
    ----------
    start, end : ndarray
        The times of the sample's first and last reading, in seconds.
    metric : ndarray
        How much movement the sample shows.
    moving : ndarray of bool
        Whether the metric is above the threshold.

    Examples
    --------
    >>> detections = jigsaw.motion.MotionDetector(rate=50).process(np.tile([0, 0, 1], (500, 1)))
    >>> detections.moving.tolist()
    [False, False]
    """

    start: NDArray[np.float64]
    end: NDArray[np.float64]
    metric: NDArray[np.float64]
    moving: NDArray[np.bool_]


class MotionDetector:
    """Decides whether a device is moving from short samples of acceleration, so that the sensor can sleep in between.

    A smooth ride in a vehicle often reads as still. Use one detector per stream.

    Parameters
    ----------
    rate : float, optional
        The rate of readings that have no times, in Hz. This suits only a sensor that never sleeps.
    method : {"sum_std", "sum_var", "std", "var", "page_hinkley", "dft"}
        The metric of movement: the sum of the axes' standard deviations or variances, or those of the magnitude.
        The last two are the square roots of how far the magnitude's cumulative drift ends below its peak, and of
        the mean amplitude of its spectrum without bin 0.
    threshold : float, optional
        A metric above this means moving. Each method has its own default.
    sample_s, period_s : float
        The length of each sample and the time between samples, in seconds.
    window : int
        The number of samples over which the metric is averaged.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> detector = jigsaw.motion.MotionDetector()
    >>> detections = detector.push(xyz, t)
    >>> detector.moving
    True
    """

    def __init__(
        self,
        rate: float | None = None,
        *,
        method: str = DEFAULT_METHOD,
        threshold: float | None = None,
        sample_s: float = 0.25,
        period_s: float = 5.0,
        window: int = 1,
    ) -> None:
        if not isinstance(method, str) or method not in THRESHOLDS:
            raise InputError(f"method must be one of {', '.join(THRESHOLDS)}, got {method!r}")
        self._threshold = THRESHOLDS[method] if threshold is None else number("threshold", threshold, 0)
        sample_s = number("sample_s", sample_s, 0.02, 60)
        cycle = sample_s, number("period_s", period_s, sample_s), _MAX_GAP_S
        self._kernel = CycleKernel(list(THRESHOLDS).index(method), *cycle, integer("window", window, 1, MOST_AVERAGED))
        self._clock = Clock(rate, _MAX_GAP_S)
        self._options = {"method": method, "sample_s": cycle[0], "period_s": cycle[1], "window": int(window)}
        self._lock = threading.RLock()
        self._moving: bool | None = None
        self._since: float | None = None

    @property
    def threshold(self) -> float:
        """The value of the metric above which the device counts as moving."""
        return self._threshold

    @property
    def moving(self) -> bool | None:
        """Whether the latest sample showed movement. It is None before the first sample."""
        return self._moving

    @property
    def since(self) -> float | None:
        """When the current state began, in seconds."""
        return self._since

    @property
    def next_sample_at(self) -> float:
        """The time from which readings are needed, in seconds. It stays in the past until a sample is complete."""
        with self._lock:
            return self._kernel.wanted_from

    def should_sample(self, t: float) -> bool:
        """Return whether the accelerometer should be on at the time `t`, in seconds."""
        return number("t", t) >= self.next_sample_at

    def push(self, xyz: ArrayLike, t: ArrayLike | None = None) -> Detections:
        """Add readings `xyz`, of shape (n, 3) in g, at the times `t` in seconds. Return the samples that they complete.

        Readings between the samples are ignored. Input that raises an error has no effect.
        """
        with self._lock:
            return self._judged(self._measure(xyz, t))

    def flush(self) -> Detections:
        """End the stream, and return its unfinished sample if at least half of it has arrived."""
        with self._lock:
            found = self._judged(self._kernel.flush())
            self._clock.counted, self._moving, self._since = 0, None, None
            return found

    def process(self, xyz: ArrayLike, t: ArrayLike | None = None) -> Detections:
        """Process a whole recording as a new stream. It takes the arguments of `push`, and then flushes."""
        with self._lock:
            self.flush()
            found = self._judged(np.concatenate([self._measure(xyz, t), self._kernel.flush()]))
            self.flush()
            return found

    def _measure(self, values: ArrayLike, times: ArrayLike | None) -> NDArray[np.float64]:
        xyz, t = self._clock.timed(values, times)
        rows = self._kernel.push(xyz, t)
        if rows is None:
            _refuse(xyz, t, self._kernel.newest)
        self._clock.counted += len(t)
        return rows

    def _judged(self, rows: NDArray[np.float64]) -> Detections:
        start, end, metric = rows.T.copy()
        moving = metric > self._threshold
        if len(moving):
            changes = np.flatnonzero(moving[1:] != moving[:-1])
            if len(changes) or moving[0] != self._moving:
                self._since = float(start[changes[-1] + 1 if len(changes) else 0])
            self._moving = bool(moving[-1])
        return Detections(start, end, metric, moving)


class ResumableDetector(MotionDetector):
    _SAVED = ("_moving", "_since")

    def state(self) -> dict[str, Any]:
        with self._lock:
            stream = {"kernel": self._kernel.state(), "counted": self._clock.counted, **fields_of(self, self._SAVED)}
            return {**self._options, "threshold": self._threshold, **stream}

    def restore(self, state: State) -> None:
        match_options(state, {**self._options, "threshold": self._threshold})
        with self._lock:
            self._kernel.restore(state["kernel"])
            self._clock.counted = int(state["counted"])
            set_fields(self, self._SAVED, state)


def _refuse(xyz: NDArray[np.float32], t: NDArray[np.float64], newest: float) -> NoReturn:
    for name, values, what in (("xyz", xyz, "acceleration"), ("t", t, "time")):
        if len(bad := np.argwhere(~np.isfinite(values))):
            raise InputError(
                f"{name}[{bad[0, 0]}] is {values[bad[0, 0]]}, which is not a finite {what}; drop such rows"
            )
    row = int(np.argmax(t < np.r_[newest, t[:-1]]))
    raise InputError(f"time runs backward at t[{row}], to {t[row]}; sort the readings, or flush to start a new stream")
