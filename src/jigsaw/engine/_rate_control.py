"""Slows the accelerometer while an activity is steady, and keeps account of what that saves."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.storage.state import State
from ..motion import MotionPipeline, RatePlan, Sampling
from ..motion.internal import ResumableAdvisor, power
from ..timeline import Timeline


class RateControl:
    def __init__(self, plan: RatePlan | str, pipeline: MotionPipeline) -> None:
        self._advisor, self._pipeline = ResumableAdvisor(plan), pipeline
        self._full = self._advisor.plan.unsure
        self.full_rate_hz = self._full.rate_hz
        self.saved_s = 0.0  # of sampling at the full rate, for the same energy
        for steps in self._advisor.plan.steady.values():  # a plan for another model fails here, not in mid-stream
            for step in steps:
                pipeline.use_features(step.features)
        self._advised = self._full
        pipeline.use_features(self._full.features)

    def restart(self) -> None:
        self._advisor.reset()
        self.advise(may_slow=False)

    def advise(self, *, may_slow: bool) -> float:
        """The features change when the host is told the rate, so that the two agree."""
        advised = self._advisor.sampling if may_slow else self._full
        if advised.features != self._advised.features:
            self._pipeline.use_features(advised.features)
        self._advised = advised
        return advised.rate_hz

    def push(self, rows: Timeline | None, steps_s: NDArray[np.float64]) -> None:
        """The saving follows the rate at which samples really came, whatever was advised."""
        if rows is not None:
            self._advisor.push(rows)
        if span_s := float(steps_s.sum()):
            used = Sampling(float(np.clip(len(steps_s) / span_s, 1, self.full_rate_hz)), self._advised.features)
            self.saved_s += span_s * (1 - power(used) / power(self._full))

    def state(self) -> dict[str, Any]:
        advised = [self._advised.rate_hz, self._advised.features]
        return {"advisor": self._advisor.state(), "advised": advised, "saved_s": self.saved_s}

    def restore(self, state: State) -> None:
        """The pipeline's own state says which features it uses."""
        self._advisor.restore(state["advisor"])
        self._advised = Sampling(*state["advised"])
        self.saved_s = float(state["saved_s"])
