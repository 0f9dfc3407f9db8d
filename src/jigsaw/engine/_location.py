"""The location pipeline and the GPS scheduler as a sensor of the engine, both driven by motion."""

import math
from numbers import Real
from types import MappingProxyType
from typing import Any

import numpy as np

from .._base.arrays import real_array
from .._base.storage.state import State, fields_of, match_presence, set_fields
from ..errors import InputError
from ..location import GpsPower
from ..location.internal import ACTIVITIES, activity_of
from ..timeline import Timeline
from ._lateness import Delay
from ._receiver import Receiver
from ._sensor import CachingSensor, Plan
from ._wiring.items import Results, Samples
from ._wiring.travel import TravelChain

_ASK_EVERY_S = 4.0
_STALE_S = 60.0  # well beyond the motion smoother's lag
_SAVED = ("_activity", "_activity_end")


class LocationSensor(CachingSensor):
    levels = ("travel", "places")
    shape = (3,)
    follows = MappingProxyType({"motion": "smooth"})
    needs = ("motion",)

    def __init__(self, receiver: Receiver | None, /, **options: Any) -> None:
        self._chain = TravelChain(**options)
        self._receiver = receiver
        power = receiver.power if receiver else GpsPower()
        self.watts, self.awake_s = power.watts, power.cycle_s
        self._activity: str | None = None
        self._activity_end = -math.inf
        self._activity_delay = Delay()

    def _want(self, levels: frozenset[str]) -> None:
        self.wanted = self._chain.wanted = levels

    def accept(self, values: Any, t: Any, count: int) -> Samples:
        fixes = real_array("fixes", values)
        if fixes.shape in ((2,), (3,)) and isinstance(t, Real):
            fixes = fixes[None]
            t = [t]
        if fixes.ndim != 2 or fixes.shape[1] not in (2, 3):
            raise InputError(f"fixes must be rows of latitude, longitude and, if known, accuracy; got {fixes.shape}")
        if fixes.shape[1] == 2:
            fixes = np.column_stack([fixes, np.full(len(fixes), np.nan)])
        samples = super().accept(fixes, t, count)
        if self._receiver and len(fixes):
            newest = self._receiver.newest_fix if count else -math.inf
            self._receiver.newest_fix = max(newest, float(samples.t.max()))
        return samples

    def process(self, samples: Samples) -> Results:
        t, fixes = samples
        return self._chain.push(t, fixes[:, :2], fixes[:, 2])

    def hear(self, sensor: str, item: Timeline) -> Results:
        activity = activity_of(item.labels[item.codes[-1]])
        self._activity = activity if activity in ACTIVITIES else None
        self._activity_end = item.end[-1]
        self._activity_delay.arrived(item.end[0])
        return self._chain.push_motion(item) if self.wanted.intersection(self.levels) else ()

    def flush(self) -> Results:
        return self._chain.flush()

    def plan(self, now: float) -> Plan:
        if self._receiver is None:
            return super().plan(now)
        self._activity_delay.asked(now)
        activity = self._activity if now - self._activity_end < _STALE_S + self._activity_delay.longest_s else None
        return Plan(self._receiver.should_fix(now, activity), 0.0, now + _ASK_EVERY_S)

    def spent_j(self, on_s: float) -> float:
        asked_s = self._receiver.on_s if self._receiver else None
        return self.watts * (on_s if asked_s is None else asked_s)

    def save_state(self) -> dict[str, Any]:
        return {
            "chain": self._chain.state(),
            "receiver": self._receiver and self._receiver.state(),
            "activity_delay": self._activity_delay.state(),
            **fields_of(self, _SAVED),
        }

    def restore_state(self, state: State) -> None:
        match_presence("gps", state["receiver"], self._receiver)
        self._chain.restore(state["chain"])
        if self._receiver:
            self._receiver.restore(state["receiver"])
        self._activity_delay.restore(state["activity_delay"])
        set_fields(self, _SAVED, state)
