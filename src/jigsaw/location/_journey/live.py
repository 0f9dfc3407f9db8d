"""A live stream of fixes: its stays and trips as they settle, and its arrivals and departures long before that."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ..._base.storage.state import State, match_options
from ...timeline import Timeline
from .._travel import PlaceEvent, Stay, Travel
from .saving import from_plain, restored_stream, to_plain
from .states import StayRules
from .stream import TravelStream

_LOOK_EVERY_S = 30.0


@dataclass
class Presence:
    """Each arrival is followed by a departure before the next."""

    stay: Stay | None = None  # where the person is, as it was last seen
    left_at: float = -math.inf
    next_look: float = -math.inf

    def update(self, stream: TravelStream, settled: Travel) -> list[PlaceEvent]:
        """`settled` is what the stream's latest chunk settled."""
        now = max(stream.last_t, stream.evidence.motion.since[-1])
        if now < self.next_look and not settled.stays:
            return []
        self.next_look = now + _LOOK_EVERY_S
        travel = settled if stream.has_ended else Travel.concatenate([settled, stream.preview()])
        events = []
        for stay in travel.stays:
            if self.stay and stay.start >= self.stay.end and stay.place != self.stay.place:
                events.append(self._depart(self.stay))
            if self.stay is None and stay.end - max(stay.start, self.left_at) >= stream.rules.min_stay_s:
                events.append(PlaceEvent("arrival", max(stay.start, self.left_at), stay.place, stay.lat, stay.lon))
                self.stay = stay
            if self.stay is None or stay.end <= self.stay.start:
                continue
            self.stay = Stay(self.stay.start, stay.end, stay.lat, stay.lon, self.stay.place)
            away_s = sum(trip.duration_s for trip in travel.trips if trip.start >= stay.end)
            if away_s > stream.rules.excursion_s or (away_s and stay in settled.stays):
                events.append(self._depart(self.stay))
        return events

    def _depart(self, stay: Stay) -> PlaceEvent:
        self.stay = None
        self.left_at = stay.end
        return PlaceEvent("departure", stay.end, stay.place, stay.lat, stay.lon)


class LiveTravel:
    """After a final chunk, the next one begins a new stream."""

    def __init__(self, rules: StayRules) -> None:
        self._start(rules)

    def _start(self, rules: StayRules) -> None:
        self._stream = TravelStream.start(rules)
        self._presence = Presence()

    def push(
        self,
        latlon: ArrayLike,
        t: ArrayLike,
        accuracy_m: ArrayLike | None,
        motion: Timeline | None,
        *,
        final: bool,
        with_events: bool,
    ) -> tuple[Travel, list[PlaceEvent]]:
        """What the chunk settles, and any arrivals and departures, which cost a look ahead."""
        travel = self._stream.push(latlon, t, accuracy_m, motion, final=final).travel
        events = self._presence.update(self._stream, travel) if with_events else []
        if final:
            self._start(self._stream.rules)
        return travel, events

    def state(self) -> dict[str, Any]:
        return {"stream": to_plain(self._stream), "presence": to_plain(self._presence)}

    def restore(self, state: State) -> None:
        stream = restored_stream(state["stream"])
        match_options(state["stream"]["rules"], self._stream.rules._asdict())
        self._presence = from_plain(Presence, state["presence"])
        self._stream = stream
