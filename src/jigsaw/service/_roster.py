"""The devices that are sending now: their number, their rates and what each is doing."""

import time
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import Any

from ._events import Event
from ._settings import Refusal, Settings

_BURST_S = 30.0
_BYTES_A_MESSAGE = 65_536  # a larger one counts as several


@dataclass(slots=True)
class _Active:
    seen: float
    allowance: float
    gravity: bool | None = None
    unusable: str | None = None
    now: dict[str, dict[str, Any]] = field(default_factory=dict)


class Roster:
    """For the event loop's thread only."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._active: dict[str, _Active] = {}

    def admit(self, device: str, size: int) -> None:
        """Refuse a message that is over a limit, or else charge it to its device."""
        rate, most = self._settings.max_rate_hz, self._settings.max_devices
        if active := self._active.get(device):
            now = time.monotonic()
            active.allowance = min(active.allowance + (now - active.seen) * rate, self._burst)
            active.seen = now
            if active.allowance < 1:
                reason = f"over {rate:g} messages a second from this device; send less often"
                raise Refusal(429, reason, retry_s=(1 - active.allowance) / rate)
            active.allowance -= max(size / _BYTES_A_MESSAGE, 1)
        elif len(self._active) >= most:
            raise Refusal(503, f"the server is at its limit of {most} active devices", retry_s=self._settings.idle_s)

    @property
    def _burst(self) -> float:
        return max(_BURST_S * self._settings.max_rate_hz, 1)

    def enter(self, device: str, kinds: Container[str] = ()) -> None:
        """Only a usable message takes up a place."""
        if device not in self._active:
            self._active[device] = _Active(time.monotonic(), self._burst - 1)
        if "total" in kinds or "linear" in kinds:
            self._active[device].gravity = "total" in kinds

    def note(self, events: Iterable[Event]) -> None:
        """Keep each sensor's newest label. A smooth one is newest only for a device that uploads its results."""
        for name, device, data in events:
            if name == "unusable" and (active := self._active.get(device)):
                active.unusable = data["reason"]
            elif name in ("instant", "smooth") and (active := self._active.get(device)):
                known = active.now.get(data["sensor"])
                if name == "instant" or (data["end"] >= known["end"] if known else len(active.now) < 16):
                    active.now[data["sensor"]] = data

    def unusable(self, device: str) -> str | None:
        """Why the device's acceleration gives no labels, if it does not."""
        active = self._active.get(device)
        return active.unusable if active else None

    def forget(self, device: str) -> None:
        self._active.pop(device, None)

    def take_idle(self, *, everyone: bool = False) -> list[str]:
        since = time.monotonic() - self._settings.idle_s
        idle = [name for name, active in self._active.items() if everyone or active.seen < since]
        for name in idle:
            del self._active[name]
        return idle

    def describe(self, device: str) -> dict[str, Any]:
        if active := self._active.get(device):
            return {
                "active": True,
                "gravity": active.gravity,
                "unusable": active.unusable,
                "now": list(active.now.values()),
            }
        return {"active": False, "gravity": None, "unusable": None, "now": []}
