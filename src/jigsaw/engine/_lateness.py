"""Readings that come late: in batches, or out of a device's cache."""

import math
from typing import Any

import numpy as np

from .._base.storage.state import State, fields_of, set_fields
from ._wiring.items import Samples

_LONGEST_BATCH_S = 300.0  # a longer wait says that the host stalled, not how it delivers
_MOST_STALE_TIMES = 8  # a cache holds a reading for each of a few providers
_OF_A_DELAY = ("longest_s", "_asked_at")


class Delay:
    """How late a host delivers a sensor's readings, so that the wait for a batch is not taken for silence."""

    def __init__(self) -> None:
        self.longest_s = 0.0
        self._asked_at = -math.inf

    def state(self) -> dict[str, Any]:
        return fields_of(self, _OF_A_DELAY)

    def restore(self, state: State) -> None:
        set_fields(self, _OF_A_DELAY, state)

    def asked(self, now: float) -> None:
        self._asked_at = now

    def arrived(self, oldest: float) -> None:
        self.longest_s = max(self.longest_s, min(self._asked_at - oldest, _LONGEST_BATCH_S))


class StaleFilter:
    """Leaves out readings that are older than one already given, such as a phone's last known fix."""

    def __init__(self) -> None:
        self._stale_times: set[float] = set()  # since the last fresh reading

    def state(self) -> dict[str, Any]:
        return {"times": sorted(self._stale_times)}

    def restore(self, state: State) -> None:
        self._stale_times = set(map(float, state["times"]))

    def fresh(self, samples: Samples, newest: float) -> Samples:
        """Many old times in a row are no cache, but a clock that went back. They stay, to be refused."""
        t = samples.t
        is_stale = t < np.maximum.accumulate(np.r_[newest, t[:-1]])
        times = set() if newest == -math.inf else set(self._stale_times)
        if not is_stale.any():
            self._stale_times = set()
            return samples
        for time, stale in zip(t.tolist(), is_stale.tolist(), strict=True):
            times = times | {time} if stale else set()
            if len(times) > _MOST_STALE_TIMES or not math.isfinite(time):
                return samples
        self._stale_times = times
        return Samples(t[~is_stale], samples.values[~is_stale])
