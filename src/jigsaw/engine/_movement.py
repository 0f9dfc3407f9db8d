"""A motion detector's verdicts, kept for the sensors that it wakes and gates."""

from typing import Any

import numpy as np

from .._base.storage.state import State
from ..motion import Detections
from ..motion.internal import ResumableDetector
from ..timeline import Timeline
from ._lateness import Delay
from ._sensor import Plan
from ._wiring.items import Samples

LABELS = ("still", "moving")
_NO_ROWS = Timeline([], [], [], [], LABELS)
_STALE_S = 30.0  # with no verdict for so long after one was due, the phone may be doing anything
_ASK_EVERY_S = 0.1  # while a sample is being taken
_VERDICT_S = 0.5  # from when a sample is due to when it is usually judged


class Movement:
    def __init__(self, **options: Any) -> None:
        self._detector = ResumableDetector(**options)
        self._delay = Delay()

    def ready_at(self, oldest: float) -> float:
        return max(oldest, self._detector.next_sample_at)

    def push(self, samples: Samples) -> Timeline:
        self._delay.arrived(max(samples.t[0], self._detector.next_sample_at))
        return _rows(self._detector.push(samples.values, samples.t))

    def flush(self) -> Timeline:
        self._delay = Delay()
        return _rows(self._detector.flush())

    def state(self) -> dict[str, Any]:
        return {"detector": self._detector.state(), "delay": self._delay.state()}

    def restore(self, state: State) -> None:
        self._detector.restore(state["detector"])
        self._delay.restore(state["delay"])

    def plan(self, now: float, rate_hz: float) -> Plan:
        due = self._detector.next_sample_at
        return Plan(False, rate_hz, due) if now < due else Plan(True, rate_hz, now + _ASK_EVERY_S)

    def rests_until(self, now: float, rest_s: float) -> float | None:
        """When to ask again, if the phone is known to have been at rest for `rest_s`."""
        since, due = self._detector.since, self._detector.next_sample_at
        self._delay.asked(now)
        is_stale = now - due > _STALE_S + self._delay.longest_s
        if self._detector.moving or since is None or now - since < rest_s or is_stale:
            return None
        return max(due, now) + _VERDICT_S


def _rows(found: Detections) -> Timeline:
    if not len(found.start):
        return _NO_ROWS
    return Timeline(found.start, found.end, found.moving, np.ones(len(found.start)), LABELS)
