"""Arrivals and departures as they happen, which is long before their stays are settled."""

import math
from dataclasses import dataclass

from .._travel import PlaceEvent, Stay, Travel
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
