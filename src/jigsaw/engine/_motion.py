"""The accelerometer pipeline as a sensor of the engine."""

import math
from typing import Any

import numpy as np

from ..errors import InputError
from ..motion import FEATURES, Frames, MotionPipeline
from ..motion._samples import FRAME, FRAME_S, RATE_HZ, Clock
from ..timeline import Timeline
from ._sensor import Features, Plan, Results, Samples, Sensor, likeliest

_RESAMPLER_DELAY_S = 0.5


class MotionSensor(Sensor):
    levels = ("smooth", "instant", "features", "preprocessed")
    shape, dtype = (3,), np.float32
    rate_hz = float(RATE_HZ)
    watts = 0.038  # Lu et al., section 4, on a Nokia N95

    def __init__(self, rate: float | None = None, **options: Any) -> None:
        self._frames: list[Frames] = []
        self.pipeline = MotionPipeline(rate, on_frames=self._frames.append, **options)
        self.gravity = bool(options.get("gravity", True))
        self.calibrated = options.get("calibration") is not None
        self._clock = Clock(rate, options.get("max_gap_s", 1.0))
        self.rate_hz, self.awake_s = rate or self.rate_hz, self._clock.max_gap_s
        self._frame_start: float | None = None
        self._newest = -math.inf

    def accept(self, values: Any, t: Any, count: int) -> Samples:
        self._clock.counted = count
        xyz, times = self._clock.timed(values, t)
        if not np.isfinite(xyz).all():
            row = int(np.argmin(np.isfinite(xyz).all(1)))
            raise InputError(f"xyz[{row}] is {xyz[row]}, which is not a finite acceleration; drop such rows")
        return Samples(times, xyz)

    def ready_at(self, oldest: float) -> float:
        start = self._frame_start
        return (oldest if start is None else start) + FRAME_S + _RESAMPLER_DELAY_S

    def process(self, samples: Samples) -> Results:
        t = samples.t
        rows = self.pipeline.push(samples.values, t)
        starts = [*t[np.diff(t, prepend=self._newest) > self._clock.max_gap_s][-1:]]
        starts += [frames.end[-1] for frames in self._frames]
        if starts:
            self._frame_start = float(max(starts))
        self._newest = t[-1]
        return self._results(rows)

    def flush(self) -> Results:
        self._frame_start, self._newest = None, -math.inf
        return self._results(self.pipeline.flush())

    def plan(self, now: float) -> Plan:
        ready = self.ready_at(now)
        return Plan(True, self.rate_hz, ready if ready > now else now + FRAME_S)

    def _results(self, rows: Timeline) -> Results:
        while self._frames:
            frames = self._frames.pop(0)
            if "preprocessed" in self.wanted:
                t = (frames.start[:, None] + np.arange(FRAME) / RATE_HZ).ravel()
                yield "preprocessed", Samples(t, np.column_stack([frames.vertical.ravel(), frames.horizontal.ravel()]))
            if "features" in self.wanted:
                yield "features", Features(frames.start, frames.end, frames.features, FEATURES)
            if "instant" in self.wanted:
                yield "instant", likeliest(frames.start, frames.end, frames.scores, self.pipeline.labels)
        if len(rows):
            yield "smooth", rows
