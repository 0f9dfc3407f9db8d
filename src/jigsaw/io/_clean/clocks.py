"""Corrects a clock that leaps, restarts or is set back, whether between two rows or between two files."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.units import DAY_S, HOUR_S, moment_at
from .._clock import Clock, repeated_hour
from .._log import Log

BRIDGE_S = 2.0  # long enough to be a gap, so that no frame spans a reset
LEAP_S = 60.0
STRAY_ROWS_JUDGED = 20_000
CACHED_ROWS = 5  # an app may begin with so many old samples
_YEAR_S = 365 * DAY_S
_SET_FROM_S = 1_009_843_200.0  # 2002; most clocks that lose power start again at an earlier date
_RESTART_S = 5.0  # a smaller step back is only a row out of order
_CALM_ROWS = 16
_STRAY_S = 600.0
_FEWEST_ROWS_AWAY = 5  # fewer cannot show that they fit a hole
Places = NDArray[np.intp]
# Gets earlier rows and the later rows that claim the same moments, and says whether they disagree.
Conflict = Callable[[Places, Places], bool]

_LEAST_STEP_BACK_S = 0.5
MOST_STEPS_BACK = 100  # more than this is a shuffled file, or two sensors that take turns
_FEWEST_ROWS = 8


@dataclass
class ClockCorrector:
    """Follows the clock through one file. `shift` is added to its stamps, and `before` is when the last file ended.

    A `steady` stream has no pauses of its own, as acceleration has none. Fixes come when they come.
    """

    name: str
    clock: Clock
    log: Log
    steady: bool = True
    shift: float = 0.0
    before: float | None = None
    continues: bool = False  # the last file, so that a step back between the two is the clock's
    _shifted_since: float = -np.inf

    def shifted(self, t: Floats) -> Floats:
        """The next stamps of the file, with the shift found so far."""
        if self.before is not None:
            before, first, self.before = self.before, start_of(t) + self.shift, None
            change = self._catching_up(first - before) or self._restart(before, first)
            if not change and self.continues and first < before - _RESTART_S:
                change = self._set_back(before, first, before)
            self.shift += change
        return t + self.shift if self.shift else t

    def is_put_right(self, step: float) -> bool:
        """Whether a step forward makes up for the shift."""
        return self.clock.kind != "elapsed" and self.shift > 0 and step > max(LEAP_S, 0.9 * self.shift)

    def corrected(
        self, t: Floats, conflict: Conflict, is_too_late: Callable[[Floats], bool] = lambda _: False
    ) -> Floats:
        """Shifted stamps in the order of writing, corrected. Rows that are only out of order stay so.

        `is_too_late` says whether the rows after a step back are new, but can no longer be sorted into place.
        """
        t = self._without_excursions(t)
        t = self._carried_on(t, _calm_steps_back(t), lambda last: self._restart_in_file(t, last, is_too_late))
        return self._carried_on(
            t, _set_backs(t, conflict), lambda last: self._set_back(t[last], t[last + 1], t[last - 1])
        )

    def _without_excursions(self, t: Floats) -> Floats:
        """Rows that leap away and return, and that just fit the hole which they leave, are put back into it."""
        steps = np.diff(t)
        leaps = np.flatnonzero(np.abs(steps) > (LEAP_S if self.steady else DAY_S))
        if not 0 < np.count_nonzero(steps[leaps] < 0) <= MOST_STEPS_BACK:
            return t
        t = t.copy()
        for away, back in zip(leaps.tolist(), leaps[1:].tolist(), strict=False):
            leap, span, rows = t[away + 1] - t[away], t[back] - t[away + 1], back - away
            room = t[back + 1] - t[away] - span
            if rows >= _FEWEST_ROWS_AWAY and 0 <= 4 * span < abs(leap) and 0 <= room <= max(4 * span / rows, 1.0):
                t[away + 1 : back + 1] -= leap - room / 2
                self._report(f"leaps by {_in_words(leap)} and returns; the rows between are put back in their place")
        return t

    def _carried_on(self, t: Floats, lasts: Places, judge: Callable[[int], float]) -> Floats:
        """Shift all rows after each of `lasts` as `judge` says, until a leap forward puts the clock right."""
        if not (len(lasts) or self.shift):
            return t
        steps = np.diff(t)
        changes = np.zeros(len(t))
        total = 0.0
        for last in sorted([*lasts.tolist(), *np.flatnonzero(steps > LEAP_S).tolist()]):
            if steps[last] < 0:
                change = judge(last)
            else:
                change = self._catching_up(steps[last]) if t[last] + total >= self._shifted_since else 0.0
            self._shifted_since = t[last] + total if change else self._shifted_since
            changes[last + 1] = change
            total += change
            self.shift += change
        return t + np.cumsum(changes)

    def _catching_up(self, step: float) -> float:
        return -min(self.shift, step - BRIDGE_S) if self.is_put_right(step) else 0.0

    def _restart(self, before: float, after: float) -> float:
        """The change of shift, if the two stamps alone show that the clock went back."""
        back, stamp = before - after, after - self.shift
        if self.clock.kind == "local" and HOUR_S / 2 < back <= HOUR_S + _RESTART_S and repeated_hour(stamp, None):
            return self._fall_back()
        if self.clock.kind != "elapsed" and is_restart(before, stamp, steady=self.steady) and back > _YEAR_S:
            year = moment_at(max(stamp, 0) + DAY_S, UTC).year
            self._report(f"restarts in {year}; the rows keep their order, and carry on from the time before")
            return back + BRIDGE_S
        return 0.0

    def _restart_in_file(self, t: Floats, last: int, is_too_late: Callable[[Floats], bool]) -> float:
        before, after = float(t[last]), float(t[last + 1])
        if (change := self._restart(before, after)) or not self.steady or last < _CALM_ROWS:
            return change
        if self.clock.kind == "elapsed":
            self.log.repair("clock_resets")
            return before - after + BRIDGE_S
        if self.clock.kind == "local" and -LEAP_S <= before - after - HOUR_S <= _RESTART_S:
            return self._fall_back()
        if not is_too_late(t[last + 1 :]):
            return 0.0
        self._report(
            f"goes back by {_in_words(before - after)}, too far for sorting; the rows keep their order, so "
            "later times are shown ahead of it. If a table's parts were joined in the wrong order, give them as files"
        )
        return before - after + BRIDGE_S

    def _fall_back(self) -> float:
        self._report(
            "goes back an hour, as when daylight saving ends, so later times are shown an hour ahead; give --tz"
        )
        return HOUR_S

    def _set_back(self, before: float, after: float, earlier: float) -> float:
        back = float(before - after)
        self._report(
            f"was set back by {_in_words(back)}; the rows keep their order, so later times are shown ahead of it"
        )
        return back + (BRIDGE_S if self.steady else max(float(before - earlier), 1.0))

    def _report(self, event: str) -> None:
        self.log.repair("clock_resets")
        self.log.warn(f"The clock of {self.name} {event}")


def is_restart(before: float, after: float, *, steady: bool) -> bool:
    """Whether a clock went back to the date that it has when it is new. That of a logger may be any New Year."""
    if before - after <= _YEAR_S:
        return False
    if after < _SET_FROM_S:
        return True
    moment = moment_at(after, UTC)
    return steady and (moment.month, moment.day, moment.hour) == (1, 1, 0)


def _calm_steps_back(t: Floats) -> Places:
    """On both sides the clock must run on calmly, or else this is one bad stamp or a shuffled file."""
    steps = np.diff(t)
    back = np.flatnonzero(steps < -_RESTART_S)
    alone = (np.diff(back, prepend=-len(t)) > _CALM_ROWS) & (np.diff(back, append=len(steps)) > _CALM_ROWS)
    back = back[alone]
    if not len(back):
        return back
    around = sliding_window_view(np.r_[np.zeros(_CALM_ROWS), steps], 2 * _CALM_ROWS + 1)[back]
    around[:, _CALM_ROWS] = 0
    return np.asarray(back[(around.max(axis=1) < -steps[back] / 2) & (around.sum(axis=1) >= 0)])


def stray_rows(t: Floats) -> int:
    """How many of the first rows lie far from the steady stream after them. The more they are, the farther."""
    t = t[:STRAY_ROWS_JUDGED]
    most = max(CACHED_ROWS, len(t) // 20)
    if len(t) <= 4 * CACHED_ROWS:
        return 0
    steps = np.abs(np.diff(t[: most + 1]))
    far = np.flatnonzero(steps > _STRAY_S)
    far = far[steps[far] > _STRAY_S * (far + 2 - CACHED_ROWS)]
    return int(far[-1]) + 1 if len(far) and np.median(np.abs(np.diff(t))) <= 1 else 0


def start_of(t: Floats) -> float:
    """The time that places a file among others, from its first stamps. A few wrong ones do not move it."""
    first = t[stray_rows(t) :][:9]
    return float(np.sort(first)[len(first) // 2])


def within_sessions(t: Floats, sessions: list[tuple[float, float]], name: str, log: Log) -> Floats:
    """Stamps in the order of recording, without the leaps out of the starts and ends that the file states."""
    spans = [(start, end) for start, end in sessions if start < end]
    if not spans:
        return t
    longest = max(_STRAY_S, *(end - start for start, end in spans))
    stretches = np.split(t.copy(), np.flatnonzero(np.abs(np.diff(t)) > longest) + 1)
    stated = [
        any(((start <= part) & (part <= end)).any() for start, end in spans) for part in stretches[:MOST_STEPS_BACK]
    ]
    if len(stretches) > len(stated) or all(stated) or not any(stated):
        return t
    step = max(float(np.nanmedian(np.diff(t))), 1.0)
    anchor = stated.index(True)
    for at in [*range(anchor - 1, -1, -1), *range(anchor + 1, len(stretches))]:
        part = stretches[at]
        leap = part[-1] + step - stretches[at + 1][0] if at < anchor else part[0] - step - stretches[at - 1][-1]
        if not stated[at] and any(
            start - longest / 10 <= (part - leap).mean() <= end + longest / 10 for start, end in spans
        ):
            part -= leap
            log.repair("clock_resets")
            log.warn(
                f"The clock of {name} leaps by {_in_words(leap)} within one session; the session's own times are used"
            )
    return np.concatenate(stretches)


def _in_words(seconds: float) -> str:
    for unit, size in (("days", DAY_S), ("h", HOUR_S)):
        if abs(seconds) >= 2 * size:
            return f"{abs(seconds) / size:,.1f} {unit}"
    return f"{abs(seconds):,.1f} s"


def _set_backs(t: Floats, conflict: Conflict) -> Places:
    """The rows after which the clock was set back. Rows that only came late or twice collide with no others."""
    steps = np.diff(t)
    back = np.flatnonzero(steps < -_LEAST_STEP_BACK_S)
    if len(back) > MOST_STEPS_BACK:
        return back[:0]
    edges = [0, *(back + 1).tolist(), len(t)]
    resets = [
        middle - 1
        for first, middle, stop in zip(edges, edges[1:], edges[2:], strict=False)
        if _collide(t, first, middle, stop, conflict)
    ]
    return np.array(resets, np.intp)


def _collide(t: Floats, first: int, middle: int, stop: int, conflict: Conflict) -> bool:
    if min(middle - first, stop - middle) < _FEWEST_ROWS:
        return False
    later = np.maximum.accumulate(t[middle:stop])
    steps = np.diff(later[:1000])
    usual = np.median(steps[steps > 0]) if steps.any() else 0.0
    earlier = first + np.flatnonzero((t[first:middle] >= later[0]) & (t[first:middle] <= later[-1]))
    after = np.searchsorted(later, t[earlier])
    # A late batch fills a hole, and then leaves one where the rows that overtook it belong.
    covered = (later[after] == t[earlier]) | (later[after] - later[np.maximum(after - 1, 0)] <= 1.6 * usual)
    stamps = len(np.unique(t[earlier[covered]]))  # batches may share a coarse stamp where they meet
    return stamps >= _FEWEST_ROWS and conflict(earlier[covered], middle + after[covered])
