"""The room localiser as a sensor of the engine, told by motion when its scans stop counting."""

import math
from collections import deque
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from .._base.storage.state import State, fields_of, set_fields
from ..errors import InputError
from ..timeline import Timeline
from ._sensor import CachingSensor, Plan
from ._wiring.items import Results, Samples

if TYPE_CHECKING:
    from ..indoor import Localiser

_ASK_EVERY_S = 5.0
_GRANTED_EVERY_S = 30.0  # Android allows an app four scans in two minutes
_LONGEST_WAIT_S = 300.0
_CHANGES_KEPT = 256
_SAVED = ("_moving", "_asked_at", "_wait_s", "_ended")


class WifiSensor(CachingSensor):
    levels = ("smooth", "estimates")
    dtype = object
    watts, awake_s = 0.5, 3.0  # round figures for a phone's scan; no paper here gives them
    follows = MappingProxyType({"motion": "movement"})
    needs = ("motion",)

    def __init__(self, localiser: "Localiser") -> None:
        from ..indoor import Localiser

        if not isinstance(localiser, Localiser):
            raise InputError(f"wifi must be a jigsaw.indoor.Localiser, got {type(localiser).__name__}")
        self._localiser = localiser
        # Motion's worker may run ahead of this one, so each stop and start waits for its time to come.
        self._changes: deque[tuple[bool, float]] = deque(maxlen=_CHANGES_KEPT)
        self._moving: bool | None = None
        self._asked_at = -math.inf
        self._wait_s = 0.0  # after asking; it doubles while no scan comes
        self._ended = False

    def accept(self, values: Any, t: Any, count: int) -> Samples:
        from ..indoor.internal import as_scan

        if isinstance(values, Mapping):
            values, t = [values], t if t is None or isinstance(t, Iterable) else [t]
        if not isinstance(values, Iterable) or isinstance(values, str | bytes):
            raise InputError(f"wifi takes a scan, or a list of them, got {values!r:.60}")
        return super().accept([as_scan(scan) for scan in values], t, count)

    def hear(self, sensor: str, item: Timeline) -> Results:
        for t, label in zip(item.start.tolist(), item.label, strict=True):
            if (moving := bool(label == "moving")) != self._moving:
                if moving or self._moving is not None:  # a localiser starts as still
                    self._changes.append((moving, t))
                self._moving = moving
        return ()

    def process(self, samples: Samples) -> Results:
        for t, scan in zip(samples.t.tolist(), samples.values, strict=True):
            self._resume(t)
            if t > self._asked_at - _ASK_EVERY_S:  # a refusal may hand over the last scan again
                self._wait_s = 0.0
            estimate = self._localiser.push(scan, t)
            label = "unknown" if estimate.room is None else str(estimate.room)
            yield "estimates", estimate
            yield "smooth", Timeline([t], [t], [0], [estimate.confidence if estimate.room else 0], [label])

    def plan(self, now: float) -> Plan:
        self._resume(now)
        due = max(self._localiser.next_scan_at, self._asked_at + max(self._wait_s, _ASK_EVERY_S))
        if now < due:
            return Plan(False, 0.0, min(due, now + _ASK_EVERY_S))
        self._asked_at = now
        self._wait_s = min(max(2 * self._wait_s, _ASK_EVERY_S), _LONGEST_WAIT_S)
        return Plan(True, 0.0, now + _ASK_EVERY_S)

    def flush(self) -> Results:
        self.drain()
        self._asked_at, self._moving, self._ended = -math.inf, None, True
        self._wait_s = 0.0
        return ()

    def drain(self) -> None:
        if not self._ended:
            self._catch_up(math.inf)

    def save_state(self) -> dict[str, Any]:
        return {"localiser": self._localiser.save_state(), "changes": list(self._changes), **fields_of(self, _SAVED)}

    def restore_state(self, state: State) -> None:
        self._changes.extend((bool(moving), float(t)) for moving, t in state["changes"])
        set_fields(self, _SAVED, state)
        self._localiser.restore_state(state["localiser"])

    def _resume(self, now: float) -> None:
        """The localiser keeps an ended stream's scans, which may still be bound, until the next stream begins."""
        if self._ended:
            self._ended = False
            self._localiser.reset()
        self._catch_up(now)

    def _catch_up(self, now: float) -> None:
        while self._changes and self._changes[0][1] <= now:
            self._localiser.set_moving(*self._changes.popleft())
            self._wait_s = min(self._wait_s, _GRANTED_EVERY_S)  # the room may be another
