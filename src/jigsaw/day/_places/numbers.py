"""Keeps the places' numbers from one run to the next."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from ..._base.geometry import flat_metres
from ..._spans import Spans, overlaps
from ...location import Stay, Travel

# Stays at one time that lie further apart than this are those of another recording.
_SAME_STAY_M = 200.0


def renumbered(travel: Travel, earlier: Sequence[Stay]) -> Travel:
    """Each place takes the number of the `earlier` place that it shares most time with. New ones follow those.

    The earlier stays may have NaN for a position.
    """
    seconds: dict[tuple[int, int], float] = defaultdict(float)
    for own, other, shared_s in overlaps(Spans.of(travel.stays), Spans.of(earlier)):
        now, then = travel.stays[own], earlier[other]
        if not flat_metres(np.array(now.lat - then.lat), np.array(now.lon - then.lon), now.lat) > _SAME_STAY_M:
            seconds[now.place, then.place] += shared_s
    if not seconds:
        return travel
    numbers: dict[int, int] = {}
    taken = set()
    for place, number in sorted(seconds, key=seconds.__getitem__, reverse=True):
        if place not in numbers and number not in taken:
            numbers[place] = number
            taken.add(number)
    new = [place.id for place in travel.places if place.id not in numbers]
    numbers |= zip(new, count(max(stay.place for stay in earlier) + 1))
    if all(place == number for place, number in numbers.items()):
        return travel
    return Travel(
        tuple(replace(stay, place=numbers[stay.place]) for stay in travel.stays),
        tuple(
            replace(
                trip,
                origin=trip.origin and numbers[trip.origin],
                destination=trip.destination and numbers[trip.destination],
            )
            for trip in travel.trips
        ),
        tuple(sorted((replace(place, id=numbers[place.id]) for place in travel.places), key=lambda place: place.id)),
    )
