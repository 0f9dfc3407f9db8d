"""Drops what was recorded outside a participant's period or in a time to leave out, before anything is measured."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.units import ZONE_STEP_S
from ..._spans import Spans
from ...day.internal import Correction, Observations
from ...engine.internal import Levels
from ...errors import InputError
from ...io import Clock, Fixes
from ...io.internal import Log
from ...location import Travel
from ...timeline import Timeline
from .corrections import DatedCorrection
from .protocol import Period, Protocol

_FOREVER_S = 1e12
_ALWAYS = Spans(np.array([-_FOREVER_S]), np.array([_FOREVER_S]))


def spans_on(clock: Clock, periods: Iterable[Period]) -> Spans:
    """In the order given, and not joined."""

    def seconds(moment: datetime | None, if_open: float) -> float:
        if moment is None:
            return if_open
        if clock.kind == "elapsed":
            raise InputError(
                "the recording has no dates, so --periods, --leave-out, --sleep-diary and --corrections cannot apply"
            )
        if clock.kind == "local" or moment.tzinfo is None:
            moment = moment.replace(tzinfo=clock.zone or UTC)
        return moment.timestamp()

    edges = [(seconds(start, -_FOREVER_S), seconds(end, _FOREVER_S)) for start, end in periods]
    return Spans(*np.reshape(edges, (-1, 2)).T)


def corrections_on(clock: Clock, rows: Sequence[DatedCorrection]) -> tuple[Correction, ...]:
    spans = spans_on(clock, [(row.start, row.end) for row in rows])
    times = zip(spans.start.tolist(), spans.end.tolist(), strict=True)
    return tuple(row.at(start, end) for (start, end), row in zip(times, rows, strict=True))


class Trimmer:
    """Remembers the dates of what it dropped. With no period and nothing to leave out it changes nothing."""

    def __init__(self, protocol: Protocol) -> None:
        self.protocol = protocol
        self._is_idle = not (protocol.periods or protocol.leave_out)
        self._dates: dict[str, set[date]] = {"outside_period": set(), "left_out": set()}
        self._kept_any = False

    def chunks(
        self, chunks: Iterable[tuple[Floats, NDArray[np.float32]]], clock: Clock
    ) -> Iterator[tuple[Floats, NDArray[np.float32]]]:
        if self._is_idle:
            yield from chunks
            return
        kept = self._kept(clock)
        for t, xyz in chunks:
            first, last = kept.at(t[[0, -1]])
            if first == last >= 0:
                self._kept_any = True
                yield t, xyz
            elif (keeps := self.keeps(t, clock)).any():
                yield t[keeps], xyz[keeps]

    def fixes(self, fixes: Fixes, clock: Clock) -> Fixes | None:
        if self._is_idle:
            return fixes
        keeps = self.keeps(fixes.t, clock)
        return Fixes(*(column[keeps] for column in fixes)) if keeps.any() else None

    def rows(self, timeline: Timeline, clock: Clock) -> Timeline:
        if self._is_idle:
            return timeline
        self.keeps(timeline.start, clock)  # for the dates
        inside = self._kept(clock).rows_of(timeline)
        self._kept_any |= bool(len(inside))
        return inside

    def levels(self, levels: Levels, clock: Clock) -> Levels:
        keeps = self._kept(clock).at(levels.start) >= 0
        return Levels(levels.start[keeps], levels.level[keeps])

    def story(self, observed: Observations) -> Observations:
        """Without what the inference made up for the time that was left out."""
        if self._is_idle:
            return observed
        kept = self._kept(observed.clock)
        story = replace(
            observed.story, travel=_travel_within(observed.travel, kept), located=observed.located.shared_with(kept)
        )
        return replace(observed, story=story, left_out=spans_on(observed.clock, self.protocol.leave_out).joined())

    def report(self, log: Log) -> None:
        if self._is_idle:
            return
        if not self._kept_any:
            raise InputError("nothing was recorded in the time that --periods and --leave-out keep; check their dates")
        for reason, words in (("outside_period", "outside the period"), ("left_out", "in the times to leave out")):
            if dates := self._dates[reason]:
                log.note(f"What was recorded {words} is not used. Days that this touches: {len(dates)}")

    def lost_days(self, listed: Iterable[date | None]) -> dict[str, int]:
        """For each reason, the days with data that it took out of the table altogether."""
        left_out = self._dates["left_out"].difference(listed := set(listed))
        return {"outside_period": len(self._dates["outside_period"] - listed - left_out), "left_out": len(left_out)}

    def _period(self, clock: Clock) -> Spans:
        return spans_on(clock, self.protocol.periods).joined() if self.protocol.periods else _ALWAYS

    def _kept(self, clock: Clock) -> Spans:
        return self._period(clock).without(spans_on(clock, self.protocol.leave_out).joined()).joined()

    def keeps(self, t: Floats, clock: Clock) -> NDArray[np.bool_]:
        keeps = self._kept(clock).at(t) >= 0
        in_period = self._period(clock).at(t) >= 0
        for reason, dropped in (("outside_period", ~in_period), ("left_out", in_period & ~keeps)):
            moments = map(clock.to_datetime, (np.unique(t[dropped] // ZONE_STEP_S) * ZONE_STEP_S).tolist())
            self._dates[reason].update(moment.date() for moment in moments if moment)
        self._kept_any |= bool(keeps.any())
        return keeps


def _travel_within(travel: Travel, kept: Spans) -> Travel:
    """Stays are cut. A trip is kept only whole, since its other part is a guess."""
    whole = Spans.of(travel.stays)
    parts = whole.shared_with(kept)
    edges = zip(whole.at(parts.start).tolist(), parts.start.tolist(), parts.end.tolist(), strict=True)
    stays = tuple(replace(travel.stays[row], start=start, end=end) for row, start, end in edges)
    trips = Spans.of(travel.trips)
    is_whole = kept.at(trips.start) == kept.at(np.maximum(trips.start, trips.end - 1e-3))
    is_whole &= kept.at(trips.start) >= 0
    total_s = dict.fromkeys((place.id for place in travel.places), 0.0)
    for stay in stays:
        total_s[stay.place] += stay.duration_s
    places = tuple(replace(place, total_s=total_s[place.id]) for place in travel.places)
    return Travel(stays, tuple(trip for trip, keep in zip(travel.trips, is_whole, strict=True) if keep), places)
