"""A model of the GPS receiver, which keeps the scheduler's books so that the host need not."""

import math
from typing import Any

from .._base.storage.state import State, fields_of, set_fields
from ..errors import InputError
from ..location import GpsPower, GpsScheduler

_SHORTEST_TIMEOUT_S = 10.0
_SAVED = ("newest_fix", "_day_start", "_now", "_off_at", "_promised_s", "_before_today_s")


class Receiver:
    """The budget renews every `duration_s`, counted from the first question."""

    def __init__(self, **options: Any) -> None:
        self._scheduler = GpsScheduler(**options)
        self.power: GpsPower = options.get("power") or GpsPower()
        self.newest_fix = -math.inf
        self._day_start: float | None = None
        self._now = self._off_at = -math.inf
        self._promised_s = self._before_today_s = 0.0
        self._awaited: tuple[float, float] | None = None  # when a fix was asked for, and when to give up on it

    @property
    def on_s(self) -> float | None:
        """How long the receiver has been on, or None if it was never asked."""
        return None if self._day_start is None else self._promised_s - max(self._off_at - self._now, 0)

    def should_fix(self, now: float, activity: str | None) -> bool:
        if now < self._now:
            raise InputError(f"now went back from {self._now!r} to {now!r}; the GPS budget needs a steady clock")
        self._now = now
        if self._day_start is None:
            self._day_start = now
        on_s = self.on_s or 0.0
        days, elapsed_s = divmod(now - self._day_start, self._scheduler.duration_s)
        if days:
            self._day_start, self._before_today_s, self._awaited = now - elapsed_s, on_s, None
            self._scheduler.reset()
        self._notice_failure()
        spent_j = self.power.watts * max(on_s - self._before_today_s, 0)
        if not self._scheduler.should_fix(now - self._day_start, activity, spent_j):
            return False
        due = now if now < self._off_at else now + self.power.lock_s
        off_at = max(due + self.power.lag_s, self._off_at)
        self._promised_s += off_at - max(now, self._off_at)
        self._off_at, self._awaited = off_at, (now, due + max(self.power.lag_s, _SHORTEST_TIMEOUT_S))
        return True

    def state(self) -> dict[str, Any]:
        return {"scheduler": self._scheduler.save_state(), "awaited": self._awaited, **fields_of(self, _SAVED)}

    def restore(self, state: State) -> None:
        self._scheduler.restore_state(state["scheduler"])
        set_fields(self, _SAVED, state)
        if state["awaited"]:
            asked_at, give_up_at = map(float, state["awaited"])
            self._awaited = asked_at, give_up_at

    def _notice_failure(self) -> None:
        if self._awaited and self._now > self._awaited[1]:
            if self.newest_fix < self._awaited[0] - 1:  # a warm receiver hands over the fix of the last second
                self._scheduler.fix_failed()
            self._awaited = None
