"""Counts steps: native footfalls, less those that the activity model puts down to a ride."""

import threading

import numpy as np
from numpy.typing import ArrayLike

from .._base import backends
from .._base.storage import StrPath
from .._native.motion import StepKernel
from ..models import Model
from ..models.internal import resolve_model
from ..timeline import Timeline
from ._measuring import NO_STEPS, RIDES, MeasuringPipeline, Steps, join_steps
from ._pipeline import MotionPipeline, is_wrist
from ._samples import FRAME_S, NO_SAMPLES, Clock, Samples

__all__ = ["StepCounter", "Steps", "count_steps"]

_LATEST_STEP_S = 60  # no footfall is reported longer after it happened
_MAX_GAP_S = 1.0


class RideFilter:
    """Holds footfalls until a model with windows of its own has labelled them. Those after a run share its last row."""

    def __init__(self) -> None:
        self._waiting = NO_STEPS
        self._start, self._end, self._riding = np.array([-np.inf]), np.array([-np.inf]), np.array([False])

    def push(self, footfalls: Steps, rows: Timeline, last: bool) -> Steps:
        time, cadence = join_steps(self._waiting, footfalls)
        is_ride = np.array([label in RIDES for label in rows.labels])
        start, riding = np.concatenate([self._start, rows.start]), np.concatenate([self._riding, is_ride[rows.codes]])
        end = np.concatenate([self._end, rows.end])
        known = len(time) if last else int(np.searchsorted(time, end[-1]))
        row = np.searchsorted(start, time[:known], "right") - 1
        kept = np.flatnonzero(~riding[row] | (time[:known] > end[row] + FRAME_S))
        recent = start >= start[-1] - _LATEST_STEP_S
        recent[0] = True
        self._waiting = Steps(time[known:], cadence[known:])
        self._start, self._end, self._riding = start[recent], end[recent], riding[recent]
        return Steps(time[kept], cadence[kept])


class StepCounter:
    """Finds each step in a stream of acceleration in g. Use one for each stream.

    Pedalling, rough roads and busy hands have a rhythm too, so a step is reported once `model` has ruled them out,
    about 30 s later. Input under 4.5 Hz gives no steps, and nor does a run under 7 Hz.

    Parameters
    ----------
    rate : float, optional
        Hz of evenly spaced samples that come without times.
    gravity : bool
        False for linear acceleration.
    model : Model, str, path or None
        With None, a step takes at most 6 s once a walk is under way, and any steady rhythm counts.
    position : {"wrist", "other"}, optional
        Where the device is worn, if that is known.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> steps = jigsaw.motion.StepCounter().process(xyz, t)
    >>> len(steps.t) > 600
    True
    """

    def __init__(
        self,
        rate: float | None = None,
        *,
        gravity: bool = True,
        model: Model | StrPath | None = "default",
        position: str | None = None,
    ) -> None:
        is_wrist(position)
        self._lock = threading.RLock()
        if model is not None:
            model = resolve_model(model, "motion" if gravity else "linear-motion")
        self._finder: _OnePass | _OwnPass
        if model is None or model.framing:
            self._finder = _OwnPass(rate, gravity, model)
        else:
            self._finder = _OnePass(rate, gravity, model, position)

    def push(self, xyz: ArrayLike, t: ArrayLike | None = None) -> Steps:
        """Add `(n, 3)` samples at times `t` in seconds, and return the steps that are now certain."""
        with self._lock:
            return self._finder.push(xyz, t)

    def flush(self) -> Steps:
        """End the stream and return its remaining steps."""
        with self._lock:
            return self._finder.flush()

    def process(self, xyz: ArrayLike, t: ArrayLike | None = None) -> Steps:
        """The steps of a whole recording, as a fresh stream."""
        with self._lock:
            self.flush()
            return join_steps(self.push(xyz, t), self.flush())


class _OnePass:
    """Labels and footfalls from the same resampled frames."""

    def __init__(self, rate: float | None, gravity: bool, model: Model, position: str | None) -> None:
        self._pipeline = MeasuringPipeline(rate, model=model, gravity=gravity, max_gap_s=_MAX_GAP_S, position=position)
        self._pipeline.request(steps=True)

    def push(self, xyz: ArrayLike, t: ArrayLike | None) -> Steps:
        self._pipeline.push(xyz, t)
        return self._steps()

    def flush(self) -> Steps:
        self._pipeline.flush()
        return self._steps()

    def _steps(self) -> Steps:
        return self._pipeline.steps or NO_STEPS


class _OwnPass:
    """Footfalls from a resampler of their own, where there is no model or it runs at another rate."""

    def __init__(self, rate: float | None, gravity: bool, model: Model | None) -> None:
        self._clock = Clock(rate, _MAX_GAP_S)
        self._kernel = StepKernel(backends.kernels(), _MAX_GAP_S, bool(gravity))
        self._activity = None if model is None else MotionPipeline(model=model, max_gap_s=_MAX_GAP_S)
        self._ride_filter = RideFilter()

    def push(self, xyz: ArrayLike, t: ArrayLike | None) -> Steps:
        samples = self._clock.timed(xyz, t)
        steps = self._run(samples, self._activity.push(*samples) if self._activity else None, last=False)
        self._clock.counted += len(samples[1])
        return steps

    def flush(self) -> Steps:
        try:
            return self._run(NO_SAMPLES, self._activity.flush() if self._activity else None, last=True)
        finally:
            self._kernel.push(*NO_SAMPLES, True)
            self._clock.counted = 0
            self._ride_filter = RideFilter()

    def _run(self, samples: Samples, rows: Timeline | None, last: bool) -> Steps:
        footfalls = Steps(*self._kernel.push(*samples, last))
        return footfalls if rows is None else self._ride_filter.push(footfalls, rows, last)


def count_steps(
    xyz: ArrayLike,
    t: ArrayLike | None = None,
    *,
    rate: float | None = None,
    gravity: bool = True,
    position: str | None = None,
) -> int:
    """Count the steps in a recording.

    Parameters
    ----------
    xyz : array_like of shape (n, 3)
        Acceleration in g.
    t : array_like of shape (n,), optional
        Each sample's time in seconds.
    rate : float, optional
        Hz of evenly spaced samples, in place of `t`.
    gravity : bool
        False for linear acceleration.
    position : {"wrist", "other"}, optional
        Where the device was worn, if that is known.

    Returns
    -------
    int
        The number of steps.

    Examples
    --------
    >>> jigsaw.count_steps(np.tile([0, 0, 1], (500, 1)), rate=50)  # a phone at rest
    0
    """
    return len(StepCounter(rate, gravity=gravity, position=position).process(xyz, t).t)
