"""Plays a session to a simulated receiver under a sampling scheme, and compares schemes (the paper's section 5.3)."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from ._activity import ACTIVITIES, STATIONARY
from ._fixes import distances
from ._scheduler import GpsScheduler
from ._settings import GpsPower
from ._track import TICK_S, Session

FIXED_INTERVALS_S = (5, 60, 120, 180, 240, 300, 600, 1200)
BEST_FIXED, WHILE_MOVING, PAPER, DEFAULT = "fixed, within budget", "while moving", "paper's MDP", "default"


class Scheme(Protocol):
    def should_fix(self, elapsed_s: float, activity: str, spent_j: float, /) -> bool: ...
    def fix_failed(self) -> None: ...


@dataclass
class Periodic:
    """Asks at a fixed interval, whatever it costs."""

    interval_s: float
    only_moving: bool = False
    _next_s: float = 0.0

    def should_fix(self, elapsed_s: float, activity: str, _spent_j: float, /) -> bool:
        if elapsed_s < self._next_s or (self.only_moving and activity == "stationary"):
            return False
        self._next_s = elapsed_s + self.interval_s
        return True

    def fix_failed(self) -> None:
        """The next fix comes at its usual time."""


class Run(NamedTuple):
    """The ticks at which fixes came, and at each tick the metres from the last fix and the joules spent so far."""

    fixes: NDArray[np.intp]
    error_m: Floats
    spent_j: Floats


def play(session: Session, scheme: Scheme, power: GpsPower, blocked: NDArray[np.bool_] | None = None) -> Run:
    """A fix that falls due on a `blocked` tick costs as much as any, and fails. The start position is known."""
    fixes, spent_j = [], []
    spent, off_at, due_at = 0.0, 0.0, math.inf
    for tick, code in enumerate(session.activities.tolist()):
        now = tick * TICK_S
        if scheme.should_fix(now, ACTIVITIES[code], spent) and due_at == math.inf:
            due_at = now if now < off_at else now + power.lock_s
            off_at = due_at + power.lag_s
        if due_at <= now:
            due_at = math.inf
            if blocked is not None and blocked[tick]:
                scheme.fix_failed()
            else:
                fixes.append(tick)
        if now < off_at:
            spent += power.watts * min(off_at - now, TICK_S)
        spent_j.append(spent)
    taken = np.array(fixes, np.intp)
    latest = np.append(0, taken)[taken.searchsorted(np.arange(len(spent_j)), "right")]
    return Run(taken, distances(session.xyz, session.xyz[latest]), np.array(spent_j))


def fixed_within_budget(budget_j: float, duration_s: float, power: GpsPower) -> Periodic:
    """The shortest fixed interval, in whole ticks, that the budget pays for."""
    if budget_j >= power.watts * duration_s:
        return Periodic(TICK_S)
    fixes = budget_j // (power.watts * power.cycle_s)
    return Periodic(TICK_S * math.ceil(duration_s / fixes / TICK_S)) if fixes else Periodic(0, _next_s=math.inf)


@dataclass
class Score:
    """One scheme's totals over the sessions."""

    seconds: float = 0.0
    metre_seconds: float = 0.0
    joules: float = 0.0
    fixes: int = 0
    overspent: int = 0

    @property
    def error_m(self) -> float:
        return self.metre_seconds / self.seconds

    @property
    def watts(self) -> float:
        return self.joules / self.seconds

    def add(self, run: Run, budget_j: float) -> None:
        self.seconds += TICK_S * len(run.error_m)
        self.metre_seconds += TICK_S * float(run.error_m.sum())
        self.joules += float(run.spent_j[-1])
        self.fixes += len(run.fixes)
        self.overspent += bool(run.spent_j[-1] > budget_j * (1 + 1e-9))


class Comparison(NamedTuple):
    """`example` is the session with the most movement, and `example_run` what the default did in it."""

    scores: dict[str, Score]
    sessions: int
    budget_w: float
    example: Session
    example_run: Run


def compare(
    sessions: Iterable[Session], budget_w: float, power: GpsPower, make: Callable[[float, float, str], GpsScheduler]
) -> Comparison:
    """Score every scheme on one or more sessions, each with a budget of `budget_w` times its duration.

    `make` returns the scheduler for a session's start and duration, and a model's name.
    """
    scores: dict[str, Score] = {}
    busiest: list[tuple[int, Session, Run]] = []
    count = 0
    for session in sessions:
        budget_j = budget_w * session.duration_s
        schemes: dict[str, Scheme] = {f"every {interval_name(s)}": Periodic(s) for s in FIXED_INTERVALS_S}
        schemes[BEST_FIXED] = fixed_within_budget(budget_j, session.duration_s, power)
        schemes[WHILE_MOVING] = Periodic(10, only_moving=True)
        schemes[PAPER] = make(session.start, session.duration_s, "paper")
        schemes[DEFAULT] = make(session.start, session.duration_s, "default")
        runs = {name: play(session, scheme, power) for name, scheme in schemes.items()}
        for name, run in runs.items():
            scores.setdefault(name, Score()).add(run, budget_j)
        moving = int(np.count_nonzero(session.activities != STATIONARY))
        busiest = [max([*busiest, (moving, session, runs[DEFAULT])], key=lambda entry: entry[0])]
        count += 1
    return Comparison(scores, count, budget_w, *busiest[0][1:])


def interval_name(seconds: float) -> str:
    if seconds == 0:
        return "stay on"
    if seconds == math.inf:
        return "never"
    return f"{seconds:.0f} s" if seconds < 60 else f"{round(seconds / 60, 1):g} min"
