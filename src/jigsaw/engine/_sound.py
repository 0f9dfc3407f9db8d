"""The microphone pipeline as a sensor of the engine: on the host's clock, asleep in silence, woken by movement."""

import math
from itertools import pairwise
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import backends
from .._base.checks import number
from .._base.storage.state import State, fields_of, set_fields
from .._native.engine import Inlet
from ..sound.internal import FRAME_S, LOUDEST, RATE_HZ, WINDOW_S, checked
from ..timeline import Timeline
from ._sensor import InletSensor, Plan
from ._wiring.items import Results, Samples, Times
from ._wiring.sound import SoundChain
from ._wiring.wiring import JITTER_S

_LOOK_AHEAD_S = 0.014  # a window is complete once the decimator has seen this much beyond it
_FIRST_VERDICT_S = 2 * FRAME_S  # by then the first frame of a run is through the resampler
# Android's and Bluetooth microphones give exact zeros while they start. A quiet room has some, but never many in a row.
_LONGEST_START_S = 2.0
_CHANCE_ZEROS_S = 0.004
_SAVED = ("_newest", "_was_still", "_may_sleep_again", "_zeros_from", "_started_at")


class SoundSensor(InletSensor):
    levels = ("smooth", "instant", "features", "preprocessed")
    dtype = np.float32
    watts = 0.160  # Lu et al., section 4, on a Nokia N95
    follows = MappingProxyType({"motion": "movement"})

    def __init__(self, rate: float = RATE_HZ, **options: Any) -> None:
        self.rate_hz = number("the sound's rate", rate, RATE_HZ, 384_000)
        self.awake_s = 1 / self.rate_hz
        self._gap_s = 1.5 / self.rate_hz
        self._look_ahead_s = 0.0 if self.rate_hz == RATE_HZ else _LOOK_AHEAD_S
        self._chain = SoundChain(self.rate_hz, **options)
        self._kernels = backends.kernels()
        self._stamp = 0.0, 0  # a time on the host's clock, and the count of the sample that had it
        self._newest = -math.inf
        self._was_still = True
        self._may_sleep_again = True
        self._zeros_from: float | None = None  # while the run has held nothing else
        self._started_at = -math.inf  # until then, quiet says nothing of the room

    def connect(self, inlet: Inlet) -> None:
        inlet.configure(0, LOUDEST, self.rate_hz, JITTER_S)
        self._inlet = inlet

    def _want(self, levels: frozenset[str]) -> None:
        self.wanted = self._chain.wanted = levels

    def accept(self, values: Any, t: Any, count: int) -> Samples:
        mono = checked(self._kernels, values)
        start, first = self._stamp if count else (0.0, 0)
        if t is not None:
            given = number("t, the time of the first sample,", t, -1e12, 1e12)
            if not count or given > start + (count - first) / self.rate_hz + JITTER_S:
                start, first = given, count
        self._stamp = start, first
        self._inlet.set_stamp(start, first)
        return Samples(start + np.arange(count - first, count - first + len(mono)) / self.rate_hz, mono)

    def ready_at(self, oldest: float) -> float:
        """At a window's end; but in the quiet after a sleep each frame counts, since it may allow the next sleep."""
        start, newest = self._chain.run_start, self._newest
        if start is None or oldest - newest > self._gap_s or self._may_sleep_again:
            return oldest + FRAME_S - self._gap_s
        start += self._look_ahead_s
        return start + ((newest + self._gap_s - start) // WINDOW_S + 1) * WINDOW_S - self._gap_s

    def process(self, samples: Samples) -> Results:
        t, mono = samples
        for first, stop in pairwise([0, *self._gaps(t), len(t)]):
            start = t.item(first)
            if start - self._newest > self._gap_s:
                yield from self._chain.resume(start)
                self._zeros_from = start
            if self._zeros_from is not None:
                self._await_signal(self._zeros_from, t[first:stop], mono[first:stop])
            self._newest = t.item(stop - 1)
            yield from self._chain.push(mono[first:stop])
        run_s = self._newest - (self._chain.run_start or 0)
        is_quiet = run_s < _FIRST_VERDICT_S or self._chain.pipeline.sleep_s > 0
        self._may_sleep_again = is_quiet and run_s < WINDOW_S - self._gap_s

    def _await_signal(self, zeros_from: float, t: Times, mono: NDArray[np.float32]) -> None:
        self._started_at = zeros_from + _LONGEST_START_S
        if len(heard := np.flatnonzero(mono)):
            signal_at = float(t[heard[0]])
            judged_at = signal_at + _FIRST_VERDICT_S if signal_at - zeros_from > _CHANCE_ZEROS_S else -math.inf
            self._zeros_from, self._started_at = None, min(self._started_at, judged_at)

    def _gaps(self, t: Times) -> list[int]:
        """Where each run but the first begins. Samples are evenly spaced, so their span shows if there is any."""
        if t.item(-1) - t.item(0) < (len(t) - 0.75) / self.rate_hz:
            return []
        return [int(at) + 1 for at in np.flatnonzero(np.diff(t) > self._gap_s)]

    def hear(self, sensor: str, item: Timeline) -> Results:
        for label in item.label:
            still = label == "still"
            if self._was_still and not still:
                self._chain.pipeline.wake()
            self._was_still = still
        return ()

    def flush(self) -> Results:
        self._newest = -math.inf
        self._was_still = True
        return self._chain.flush()

    def plan(self, now: float) -> Plan:
        sleep_s = 0 if "raw" in self.wanted or self._newest < self._started_at else self._chain.pipeline.sleep_s
        if sleep_s and now < (wake_at := self._newest + self.awake_s + sleep_s):
            return Plan(False, self.rate_hz, wake_at)
        return Plan(True, self.rate_hz, now + FRAME_S)

    def save_state(self) -> dict[str, Any]:
        return {"chain": self._chain.state(), "stamp": self._stamp, **fields_of(self, _SAVED)}

    def restore_state(self, state: State) -> None:
        self._chain.restore(state["chain"])
        start, first = state["stamp"]
        self._stamp = float(start), int(first)
        set_fields(self, _SAVED, state)
        if self._chain.run_start is None:
            self._newest = -math.inf  # so that the next samples begin a run
