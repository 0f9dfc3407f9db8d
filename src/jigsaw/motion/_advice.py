"""Says how slowly the accelerometer may be sampled while an activity lasts (Vo, Hoang and Choi, section IV)."""

import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import for_kernel
from .._base.checks import integer, number
from .._base.storage.state import State
from .._native.motion import RatesKernel, default_rates
from ..errors import InputError
from ..timeline import Timeline

_NO_ACTIVITY = {"": -1}  # the code that the library gives a row of too little confidence


@dataclass(frozen=True)
class Sampling:
    """Advice on how to sample the accelerometer.

    Parameters
    ----------
    rate_hz : float
        The sampling rate, in Hz.
    features : str, optional
        The feature set to classify with, if the model has several.

    Examples
    --------
    >>> jigsaw.motion.Sampling(17, "vo-fft").features
    'vo-fft'
    """

    rate_hz: float
    features: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate_hz", number("rate_hz", self.rate_hz, 1, 1e5))
        if not isinstance(self.features, str | None):
            raise InputError(f"features must be the name of a feature set, got {self.features!r}")


@dataclass(frozen=True)
class RatePlan:
    """The rules by which a `RateAdvisor` lowers the sampling rate while the activity stays the same.

    Parameters
    ----------
    unsure : Sampling
        The advice while no activity is steady.
    steady : mapping of str to sequence of Sampling
        For each activity, the settings to step through. The next is taken after each further `rows` labels.
    rows, confirm : int
        An activity is steady while it is the most common of the last `rows` labels, and the majority of the last
        `confirm`.
    min_confidence : float
        A row with less confidence than this, from 0 to 1, counts for no activity.

    Examples
    --------
    >>> from jigsaw.motion import RateAdvisor, RatePlan, Sampling
    >>> plan = RatePlan(unsure=Sampling(50), steady={"stationary": [Sampling(10)]}, rows=5)
    >>> RateAdvisor(plan).push(["stationary"] * 5).rate_hz
    10.0
    """

    unsure: Sampling
    steady: Mapping[str, Sequence[Sampling]]
    rows: int = 15
    confirm: int = 3
    min_confidence: float = 0.0

    def __post_init__(self) -> None:
        integer("confirm", self.confirm, 1, integer("rows", self.rows, 1, 10_000))
        number("min_confidence", self.min_confidence, 0, 1)
        lists = self.steady.values() if isinstance(self.steady, Mapping) else [None]
        if not all(isinstance(steps, Sequence) and steps for steps in lists):
            raise InputError("steady must give each activity a list of one Sampling or more")
        steady = {label: tuple(steps) for label, steps in self.steady.items()}
        if not all(isinstance(step, Sampling) for steps in ([self.unsure], *steady.values()) for step in steps):
            raise InputError("unsure and each step of steady must be a Sampling")
        object.__setattr__(self, "steady", steady)


def _default_plan() -> RatePlan:
    unsure_hz, steady_hz, rows, confirm = default_rates()
    activities = ("stationary", "walking", "running", "cycling", "vehicle")
    return RatePlan(Sampling(unsure_hz), dict.fromkeys(activities, tuple(map(Sampling, steady_hz))), rows, confirm)


PLANS = {
    "default": _default_plan(),
    "vo": RatePlan(
        Sampling(50, "vo"),
        dict.fromkeys(("walking", "upstairs", "downstairs"), (Sampling(17, "vo-fft"),))
        | dict.fromkeys(("running", "cycling"), (Sampling(17, "vo-time"),)),
        rows=1,
        confirm=1,
        min_confidence=0.55,
    ),
    "vo-paper": RatePlan(  # Table II
        Sampling(17, "vo-time"),
        dict.fromkeys(("walking", "cycling", "downstairs"), (Sampling(17, "vo-time"),))
        | {"running": (Sampling(5, "vo-time"),), "upstairs": (Sampling(5, "vo-fft"),)},
    ),
}


class RateAdvisor:
    """Advises how fast to sample the accelerometer, given a pipeline's recent labels. Use one per stream.

    Parameters
    ----------
    plan : RatePlan or str
        A plan, or the name of a shipped one. "default" suits the default motion model, and steps from 25 Hz to 12.5
        and 10 Hz, which divide 50 Hz evenly. The other two suit the model "vo", and also advise the features for
        `MotionPipeline.use_features`: "vo" takes 17 Hz, or 50 Hz while unsure, and "vo-paper" the paper's Table II.

    Examples
    --------
    >>> advisor = jigsaw.motion.RateAdvisor()
    >>> advisor.sampling.rate_hz
    25.0
    >>> advisor.push(["walking"] * 20).rate_hz
    10.0
    """

    def __init__(self, plan: RatePlan | str = "default") -> None:
        if not isinstance(plan, RatePlan) and not (isinstance(plan, str) and plan in PLANS):
            raise InputError(f"the plan must be a RatePlan or one of {', '.join(PLANS)}, got {plan!r}")
        self._plan = plan = PLANS[plan] if isinstance(plan, str) else plan
        self._code_of = dict(_NO_ACTIVITY)
        self._samplings = [plan.unsure, *(step for steps in plan.steady.values() for step in steps)]
        steps = [(self._code(label), step.rate_hz) for label, steps in plan.steady.items() for step in steps]
        self._kernel = RatesKernel(plan.unsure.rate_hz, steps, plan.rows, plan.confirm, plan.min_confidence)
        self._lock = threading.RLock()

    @property
    def plan(self) -> RatePlan:
        """The plan in use."""
        return self._plan

    @property
    def sampling(self) -> Sampling:
        """The current advice."""
        return self._samplings[self._kernel.advice]

    def reset(self) -> None:
        """Forget the activity, as at the start of a stream."""
        with self._lock:
            self._kernel.reset()

    def push(self, rows: Timeline | Iterable[str]) -> Sampling:
        """Add the newest `rows`, as a timeline or just labels, and return the advice. A gap between rows resets it."""
        with self._lock:
            if isinstance(rows, Timeline):
                start, end = for_kernel(rows.start, np.float64), for_kernel(rows.end, np.float64)
                codes = self._codes(rows.labels)[rows.codes]
                self._kernel.push_rows(start, end, codes, for_kernel(rows.confidence, np.float32))
            else:
                labels = list(rows) if isinstance(rows, Iterable) and not isinstance(rows, str) else [None]
                if not all(isinstance(label, str) for label in labels):
                    raise InputError("rows must be a Timeline or a list of labels")
                self._kernel.push_codes(self._codes(map(str, labels)))
            return self.sampling

    def _code(self, label: str) -> int:
        return self._code_of.setdefault(label, len(self._code_of) - len(_NO_ACTIVITY))

    def _codes(self, labels: Iterable[str]) -> NDArray[np.int32]:
        return np.array([self._code(label) for label in labels], np.int32)


class ResumableAdvisor(RateAdvisor):
    """An advisor that can also be saved, and run quickly through a recording."""

    def state(self) -> dict[str, Any]:
        return {"kernel": self._kernel.save(), "labels": list(self._code_of)}

    def restore(self, state: State) -> None:
        self._kernel.restore(state["kernel"])
        self._codes(state["labels"])

    def summed_rates_hz(self, labels: Iterable[str], counts: NDArray[np.int64], top_hz: float) -> float:
        """The advised rate, up to `top_hz`, summed over a new stream that has each label for so many rows."""
        self.reset()
        return self._kernel.summed_rates_hz(self._codes(labels), counts, top_hz)
