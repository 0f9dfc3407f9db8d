"""One request's readings in the one form that the rest of the server uses, screened of impossible values."""

import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats
from .._base.units import DAY_S, HOUR_S
from ..apps.internal import KINDS, Readings, distinct
from ..engine import Inference
from ..errors import InputError
from ..motion import Steps
from ._rules import EARLIEST_S

AHEAD_S = DAY_S  # a phone set to the wrong zone is nearer than this
_LARGEST_G = 100.0
_MOST_HOURS = 48
_MOST_DAYS = 1000  # of fixes: a phone that was offline sends a few from each of many days


class Clip(NamedTuple):
    t: float
    rate_hz: int
    samples: NDArray[np.int16]

    @property
    def end(self) -> float:
        return self.t + len(self.samples) / self.rate_hz


@dataclass
class Message:
    device: str
    arrived: float = field(default_factory=time.time)
    readings: dict[str, Readings] = field(default_factory=dict)  # by kind; in time order and never empty
    clip: Clip | None = None
    results: list[Inference] = field(default_factory=list)
    steps: Steps | None = None
    dropped: Counter[str] = field(default_factory=Counter)

    def __len__(self) -> int:
        samples = len(self.clip.samples) if self.clip else 0
        steps = 0 if self.steps is None else len(self.steps.t)
        return sum(map(len, self.readings.values())) + len(self.results) + samples + steps

    def is_timely(self, t: Any) -> Any:
        return (t >= EARLIEST_S) & (t <= self.arrived + AHEAD_S)

    def add(self, kind: str, times: ArrayLike, values: ArrayLike) -> None:
        """Keep the readings that could be real, and count the others."""
        t, v = np.asarray(times, np.float64), np.asarray(values, np.float64)
        if not len(t):
            return
        is_motion = kind in ("total", "linear")
        if is_motion and self._is_plain_motion(t, v):
            self.readings[kind] = _packed(kind, t, v)
            return
        t, v = self._screened(kind, t, v)
        if not len(t):
            return
        most, block_s, blocks = (_MOST_DAYS, 24 * HOUR_S, "days") if kind == "fix" else (_MOST_HOURS, HOUR_S, "hours")
        if len(np.unique(t // block_s)) > most:
            raise InputError(f"the readings fall in more than {most} different {blocks}; send them in parts")
        self.readings[kind] = distinct(_packed(kind, t, v))

    def _is_plain_motion(self, t: Floats, v: Floats) -> bool:
        """Nearly every message is in order, short and possible, and so needs no screening."""
        first, last = t.item(0), t.item(-1)
        is_timely = self.is_timely(first) and self.is_timely(last) and last - first <= HOUR_S
        return bool(is_timely and (t[1:] > t[:-1]).all() and np.abs(v).max() <= _LARGEST_G)

    def _screened(self, kind: str, t: Floats, v: Floats) -> tuple[Floats, Floats]:
        timely = self.is_timely(t)
        possible = timely & _is_possible(kind, t, v)
        # A negative accuracy is how iOS says that the coordinates mean nothing.
        kept = possible & ~(v[:, 2] < 0) if kind == "fix" else possible
        self.dropped += Counter(
            wrong_time=int((~timely).sum()),
            impossible_value=int((timely & ~possible).sum()),
            invalid_fix=int((possible & ~kept).sum()),
        )
        return t[kept], v[kept]

    def check_usable(self) -> None:
        if len(self) or set(self.dropped) <= {"invalid_fix"}:  # a phone with no position yet is not set up wrongly
            return
        if self.dropped["wrong_time"]:
            raise InputError("the times are before 1980 or over a day ahead; check the device's clock, and their unit")
        raise InputError("every reading has a missing or impossible value")


def _packed(kind: str, t: Floats, v: Floats) -> Readings:
    readings = np.empty(len(t), KINDS[kind])
    readings["t"] = t
    readings["v"] = v
    return readings


def _is_possible(kind: str, t: NDArray[np.float64], v: NDArray[np.float64]) -> Any:
    if kind == "touch":
        return (v[:, 0] >= t) & (v[:, 0] <= t + HOUR_S)
    if kind == "fix":
        return (np.abs(v[:, 0]) <= 90) & (np.abs(v[:, 1]) <= 180)
    return (np.abs(v) <= _LARGEST_G).all(1)
