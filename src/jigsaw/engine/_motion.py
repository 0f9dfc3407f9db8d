"""The accelerometer pipeline as a sensor of the engine."""

import math
from numbers import Real
from typing import Any

import numpy as np

from .._base.storage.state import State, fields_of, match_presence, set_fields
from .._native.engine import FrameClock, Inlet, Outlet
from ..errors import InputError
from ..models.internal import model_rate_hz
from ..motion import RatePlan
from ..motion.internal import Clock, row_seconds
from ._movement import Movement
from ._rate_control import RateControl
from ._sensor import InletSensor, Plan
from ._wiring.items import Results, Samples
from ._wiring.motion import MotionChain

_RESAMPLER_DELAY_S = 0.5
_BURST_STEP_S = 0.1  # a longer step between readings is a sleep
_LARGEST_SAMPLE = 1e9  # as the pipeline allows
_LABELS = frozenset(("smooth", "instant"))
_UNCLASSIFIED = frozenset(("raw", "movement"))
_SAVED = ("_classifying", "_detecting")
_OF_FRAMES = ("frame_start", "newest")


class MotionSensor(InletSensor):
    shape = (3,)
    dtype = np.float32
    watts = 0.038  # Lu et al., section 4, on a Nokia N95

    def __init__(
        self, movement: Movement, rates: RatePlan | str | None, /, rate: float | None = None, **options: Any
    ) -> None:
        if rates is not None and rate is not None:
            raise InputError("rates changes the sampling rate, so motion cannot have a fixed rate; push times instead")
        self.movement = movement
        self._chain = MotionChain(rate, **options)
        self.pipeline = self._chain.pipeline
        model = self.pipeline.model
        projected = () if model.framing else ("preprocessed",)
        self.levels = ("smooth", "instant", "features", *projected, "steps", "movement")
        self._rate_control = None if rates is None else RateControl(rates, self.pipeline)
        self.gravity = bool(options.get("gravity", True))
        self.calibrated = options.get("calibration") is not None
        self._clock = Clock(rate, options.get("max_gap_s", 1.0))
        self.rate_hz = rate or (self._rate_control.full_rate_hz if self._rate_control else float(model_rate_hz(model)))
        self._fixed_rate = rate
        self._row_s = row_seconds(model.framing)
        self.classifies = False
        self._classifying = False
        self._detecting = False
        self._frames = FrameClock(self._row_s, _RESAMPLER_DELAY_S, self._clock.max_gap_s)
        is_plain = rates is None and options.get("on_votes") is None
        self._outlet = Outlet(self._frames, self.pipeline.push_for_rows, self.pipeline.labels) if is_plain else None

    def connect(self, inlet: Inlet) -> None:
        inlet.configure(3, _LARGEST_SAMPLE, self._fixed_rate or 0, 0)
        self._inlet = inlet

    @property
    def awake_s(self) -> float:  # type: ignore[override]
        return _BURST_STEP_S if self._is_duty_cycled else self._clock.max_gap_s

    @property
    def _is_duty_cycled(self) -> bool:
        return self._fixed_rate is None and self.wanted == {"movement"}  # times that are counted cannot skip

    def _want(self, levels: frozenset[str]) -> None:
        self.wanted = levels
        self._chain.wanted = levels | {"smooth"} if self._rate_control else levels
        self.classifies = not levels <= _UNCLASSIFIED

    def accept(self, values: Any, t: Any, count: int) -> Samples:
        if _is_one_sample(values, t):
            values = [values]
            t = None if t is None else [t]
        self._clock.counted = count
        xyz, times = self._clock.timed(values, t)
        if not np.isfinite(xyz).all():
            row = int(np.argmin(np.isfinite(xyz).all(1)))
            raise InputError(f"xyz[{row}] is {xyz[row]}, which is not a finite acceleration; drop such rows")
        return Samples(times, xyz)

    def ready_at(self, oldest: float) -> float:
        frame_at = self._frames.ready_at(oldest) if self.classifies else math.inf
        return min(frame_at, self.movement.ready_at(oldest)) if "movement" in self.wanted else frame_at

    def process(self, samples: Samples) -> Results:
        if "movement" in self.wanted:
            self._detecting = True
            xyz = self.pipeline.calibration.apply(samples.values) if self.calibrated else samples.values
            if len(rows := self.movement.push(Samples(samples.t, xyz))):
                yield "movement", rows
        elif self._detecting:
            yield from self._end_detecting()
        if self.classifies:
            yield from self._classify(samples)
        elif self._classifying:
            yield from self._end_classifying()

    def _classify(self, samples: Samples) -> Results:
        self._classifying = True
        results = self._chain.push(samples.values, samples.t)
        if self._rate_control:
            steps_s = np.diff(samples.t, prepend=self._frames.newest)
            self._rate_control.push(dict(results).get("smooth"), steps_s[steps_s <= self._clock.max_gap_s])
        self._frames.follow(samples.t)
        if self.wanted == {"smooth"}:
            self._inlet.outlet = self._outlet
        return results

    def flush(self) -> Results:
        return [*self._end_detecting(), *self._end_classifying()]

    def _end_detecting(self) -> Results:
        self._detecting = False
        rows = self.movement.flush()
        return [("movement", rows)] if len(rows) else []

    def _end_classifying(self) -> Results:
        self._frames.restart()
        self._classifying = False
        results = self._chain.flush()
        if self._rate_control:
            self._rate_control.restart()
        return results

    def plan(self, now: float) -> Plan:
        if self._is_duty_cycled:
            return self.movement.plan(now, self.rate_hz)
        ready = self._frames.ready_at(now)
        rate_hz = self._rate_control.advise(may_slow=self.wanted <= _LABELS) if self._rate_control else self.rate_hz
        return Plan(True, rate_hz, ready if ready > now else now + self._row_s)

    def save_state(self) -> dict[str, Any]:
        return {
            "chain": self._chain.state(),
            "movement": self.movement.state(),
            "pacing": self._rate_control and self._rate_control.state(),
            **fields_of(self, _SAVED),
            **fields_of(self._frames, _OF_FRAMES),
        }

    def restore_state(self, state: State) -> None:
        match_presence("rates", state["pacing"], self._rate_control)
        self._chain.restore(state["chain"])
        self.movement.restore(state["movement"])
        if self._rate_control:
            self._rate_control.restore(state["pacing"])
        set_fields(self, _SAVED, state)
        set_fields(self._frames, _OF_FRAMES, state)

    def spent_j(self, on_s: float) -> float:
        return self.watts * (on_s - (self._rate_control.saved_s if self._rate_control else 0))


def _is_one_sample(values: Any, t: Any) -> bool:
    if not (t is None or isinstance(t, Real)):
        return False
    if isinstance(values, np.ndarray):
        return values.ndim == 1 and len(values) == 3
    return isinstance(values, list | tuple) and len(values) == 3 and isinstance(values[0], Real)
