"""The travel model over a whole recording, where the person's other days are evidence too."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.geometry import metres_to_path
from ..._base.units import DAY_S
from ..._native import location as native
from .._fixes import XYZ, T, checked, distances, joined, no_fixes
from .._places import number_spots
from .._travel import Leg, Trip
from .evidence import NO_LABEL, Evidence, LabelLog
from .itinerary import Findings
from .model import TravelModel, shipped_model
from .states import GAP_S, LONGEST_SILENCE_S, RECORD_S, Indices, Mask, StayRules, spans_where
from .stream import TravelStream

# With the whole recording in hand, a decision can wait this long.
_LOOK_BACK_S = 6 * 3600.0
# Fixes are cleaned and thinned this many at a time, which bounds the memory.
_CHUNK = 32_768
# The track is at rest while a box of this share of the radius holds it. A point is then kept of every so many periods.
_AT_REST = 0.8
_SAMPLED_PERIODS = 8
# A spot is familiar if the track lingers there, for this share of the shortest stay, on so many days.
_LINGERING = 0.6
_FAMILIAR_DAYS = 3
# A route is repeated if it was tracked this often. It fits a trip whose time is within this factor of its own.
_REPEATS = 2
_TIME_FACTOR = 2.0
# Recent trips show a route best.
_MOST_DONORS = 20


def infer_whole(
    lat: Floats,
    lon: Floats,
    t: Floats,
    accuracy_m: Floats | None,
    evidence: Evidence,
    rules: StayRules | None = None,
    model: TravelModel | None = None,
) -> tuple[Findings, dict[str, int]]:
    """Also returns the number of unused fixes, by reason."""
    rules = rules or StayRules.checked()
    stream = replace(TravelStream.start(rules), stride_s=_LOOK_BACK_S, horizon_s=_LOOK_BACK_S)
    chunks = _averaged_chunks(stream, lat, lon, t, accuracy_m)
    points, rests = map(np.concatenate, zip(*_thinned_at_rest(chunks, evidence, rules.radius_m), strict=True))
    stream.evidence = replace(evidence, familiar=_familiar_halts(points, rules))
    found = stream.push_points(points, True, model or shipped_model())
    found.rests.append(rests)
    _impute_routes(found, evidence, rules)
    return found, stream.dropped


def _averaged_chunks(
    stream: TravelStream, lat: Floats, lon: Floats, t: Floats, accuracy_m: Floats | None
) -> Iterator[tuple[Floats, bool]]:
    """Points, and whether they are the last."""
    for first in range(0, max(len(t), 1), _CHUNK):
        rows = slice(first, first + _CHUNK)
        accuracy = None if accuracy_m is None else accuracy_m[rows]
        chunk = checked(np.column_stack([lat[rows], lon[rows]]), t[rows], accuracy, stream.last_t)
        final = rows.stop >= len(t)
        yield stream.averaged(*chunk, final), final


def _thinned_at_rest(
    chunks: Iterator[tuple[Floats, bool]], evidence: Evidence, radius_m: float
) -> Iterator[tuple[Floats, Floats]]:
    """Most of a history is the middle of a long stay, which needs no decoding. Also yields when that was left out."""
    points = no_fixes()
    passed = 0  # periods before `points`
    for chunk, final in chunks:
        points = joined(points, chunk)
        firsts = np.flatnonzero(np.diff(np.floor(points[:, T] / RECORD_S), prepend=-np.inf))
        if len(firsts) <= 3 and not final:
            continue
        at_rest, rests = _periods_at_rest(points, firsts, evidence, radius_m, final=final)
        kept = ~np.repeat(at_rest, np.diff(firsts, append=len(points)))
        kept[firsts[-passed % _SAMPLED_PERIODS :: _SAMPLED_PERIODS]] = True
        # The last period may go on, so the one before it waits too. The one before that is kept as their context.
        rows = slice(firsts[1] if passed else 0, None if final else firsts[-2])
        yield points[rows].compress(kept[rows], axis=0), rests
        if not final:
            points = points[firsts[-3] :]
            passed += len(firsts) - 3


def _periods_at_rest(
    points: Floats, firsts: Indices, evidence: Evidence, radius_m: float, *, final: bool
) -> tuple[Mask, Floats]:
    """Each period is judged together with the one before and the one after. Also returns the time that they span."""
    if len(firsts) < 3:
        return np.zeros(len(firsts), bool), np.empty((0, 2))
    since = points[firsts[:-2], T]
    until = points[firsts[2:], T]
    at_rest = (native.box_diagonals(points, firsts) <= _AT_REST * radius_m) & (until - since < 3 * RECORD_S)
    motion = evidence.motion.between(since[0], until[-1])
    at_rest &= motion.seconds((NO_LABEL,), since, until) >= np.floor(until - since)
    at_rest[-1] &= final
    return np.pad(at_rest, 1), spans_where(at_rest, since, until)


def _familiar_halts(points: Floats, rules: StayRules) -> LabelLog:
    t = np.ascontiguousarray(points[:, T])
    if not len(t) or t[-1] - t[0] < (_FAMILIAR_DAYS - 2) * DAY_S:
        return LabelLog()
    later = np.minimum(t.searchsorted(t + _LINGERING * rules.min_stop_s), len(t) - 1)
    lingers = distances(points.take(later, axis=0)[:, XYZ], points[:, XYZ]) < rules.radius_m / 2
    edges = np.flatnonzero(np.diff(lingers & (t[later] > t) & (t[later] - t < LONGEST_SILENCE_S), prepend=0, append=0))
    lasts = edges[1::2] - 1
    start = t[edges[::2]]
    end = t[later[lasts]]
    spots = number_spots(points[lasts, XYZ], end - start, rules.radius_m / 2)
    _, first_of_a_day = np.unique(spots + 1j * (start // DAY_S), return_index=True)
    is_familiar = np.bincount(spots[first_of_a_day])[spots] >= _FAMILIAR_DAYS
    return LabelLog.during(start[is_familiar], end[is_familiar])


def _impute_routes(found: Findings, evidence: Evidence, rules: StayRules) -> None:
    """A sparsely sampled trip takes the way of the tracked trips between the same places."""
    tracked: dict[tuple[int | None, int | None], list[Trip]] = defaultdict(list)
    for trip in found.trips:
        if trip.origin and trip.destination and trip.origin != trip.destination and _is_tracked(trip):
            tracked[trip.origin, trip.destination].append(trip)
    for number, trip in enumerate(found.trips):
        route = tracked.get((trip.origin, trip.destination), [])
        if len(route) < _REPEATS or _is_tracked(trip):
            continue
        later = bisect_left(route, trip.start, key=lambda other: other.start)
        around = route[max(later - _MOST_DONORS, 0) : later + _MOST_DONORS]
        nearest = sorted(around, key=lambda other: abs(other.start - trip.start))[:_MOST_DONORS]
        donors = [other for other in nearest if _fits(other, trip, rules.radius_m)]
        if len(donors) >= _REPEATS:
            found.trips[number] = _with_route(trip, donors, evidence, found)


def _is_tracked(trip: Trip) -> bool:
    return sum(len(leg.path) - 1 for leg in trip.legs) * GAP_S >= trip.duration_s


def _modes(trip: Trip) -> tuple[str, ...]:
    return tuple(leg.mode for leg in trip.legs)


def _fits(donor: Trip, trip: Trip, radius_m: float) -> bool:
    """Whether the fixes on the way lie on the donor's route, and their times allow it."""
    seen = np.concatenate([leg.path[1:-1] for leg in trip.legs])
    if len(seen) and not 1 / _TIME_FACTOR <= trip.duration_s / donor.duration_s <= _TIME_FACTOR:
        return False
    route = np.concatenate([leg.path for leg in donor.legs])
    spacing_m = donor.distance_m / len(route)
    return bool((metres_to_path(seen, route) <= 2 * radius_m + spacing_m).all())


def _with_route(trip: Trip, donors: list[Trip], evidence: Evidence, found: Findings) -> Trip:
    """It keeps its own times. It also keeps its modes if the accelerometer or the file gave them."""
    span = np.array([trip.start]), np.array([trip.end])
    unseen_s = min(log.seconds((NO_LABEL,), *span)[0] for log in (evidence.motion, evidence.stated))
    is_blind = unseen_s > trip.duration_s / 2
    all_modes = [_modes(donor) for donor in donors]
    modes = max(all_modes, key=all_modes.count) if is_blind else _modes(trip)
    alike = sorted((donor for donor in donors if _modes(donor) == modes), key=lambda donor: donor.distance_m)
    if len(alike) < _REPEATS:
        return trip
    donor = alike[len(alike) // 2]
    if is_blind:
        legs = [_moved(leg, donor, trip, len(alike) / (len(donors) + 1)) for leg in donor.legs]
    else:
        pairs = zip(trip.legs, donor.legs, strict=True)
        legs = [replace(own, distance_m=given.distance_m, path=given.path) for own, given in pairs]
    found.inferred.append(np.array([[trip.start, trip.end]]))
    return replace(trip, legs=tuple(legs))


def _moved(leg: Leg, donor: Trip, trip: Trip, share_alike: float) -> Leg:
    start, end = np.interp([leg.start, leg.end], [donor.start, donor.end], [trip.start, trip.end]).tolist()
    return replace(leg, start=start, end=end, confidence=leg.confidence * share_alike)
