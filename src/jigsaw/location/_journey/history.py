"""The travel model over a whole recording, where the person's other days are evidence too."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.units import DAY_S, flat_metres
from .._fixes import XYZ, T, checked, distances
from .._label_log import NO_LABEL, LabelLog
from .._places import PlaceBook, Stop
from .._travel import Leg, Trip
from .evidence import Evidence
from .itinerary import Findings
from .model import TravelModel, shipped_model
from .states import GAP_S, LONGEST_SILENCE_S, RECORD_S, StayRules, runs_where, stay_rules
from .stream import TravelStream

# With the whole recording in hand, a decision can wait this long.
_LOOK_BACK_S = 6 * 3600.0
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
_MOST_LENDERS = 20


def infer_whole(
    latlon: Floats,
    t: Floats,
    accuracy_m: Floats | None,
    evidence: Evidence,
    rules: StayRules | None = None,
    model: TravelModel | None = None,
) -> tuple[Findings, dict[str, int]]:
    """Also returns the number of unused fixes, by reason."""
    rules = rules or stay_rules()
    stream = replace(TravelStream.start(rules), stride_s=_LOOK_BACK_S, horizon_s=_LOOK_BACK_S)
    points = stream.averaged(*checked(latlon, t, accuracy_m), True)
    points, rests = _thinned_at_rest(points, evidence, rules.radius_m)
    stream.evidence = replace(evidence, familiar=_familiar_halts(points, rules))
    found = stream.push_points(points, True, model or shipped_model())
    found.rests.append(rests)
    _lend_routes(found, evidence, rules)
    return found, stream.dropped


def _thinned_at_rest(points: Floats, evidence: Evidence, radius_m: float) -> tuple[Floats, Floats]:
    """Most of a history is the middle of a long stay, which needs no decoding. Also returns when that was left out."""
    t = points[:, T]
    firsts = np.flatnonzero(np.diff(t // RECORD_S, prepend=-np.inf))
    if len(firsts) < 3:
        return points, np.empty((0, 2))
    start = t[firsts]
    low = np.minimum.reduceat(points[:, XYZ], firsts)
    high = np.maximum.reduceat(points[:, XYZ], firsts)
    # Each period is judged together with the one before and the one after.
    low = np.minimum.reduce([low[:-2], low[1:-1], low[2:]])
    high = np.maximum.reduce([high[:-2], high[1:-1], high[2:]])
    at_rest = (distances(high, low) <= _AT_REST * radius_m) & (start[2:] - start[:-2] < 3 * RECORD_S)
    at_rest &= evidence.motion.seconds((NO_LABEL,), start[:-2], start[2:]) >= np.floor(start[2:] - start[:-2])
    kept = ~np.repeat(np.pad(at_rest, 1), np.diff(firsts, append=len(t)))
    kept[firsts[::_SAMPLED_PERIODS]] = True
    return points[kept], np.column_stack([start[:-2][at_rest], start[2:][at_rest]])


def _familiar_halts(points: Floats, rules: StayRules) -> LabelLog:
    t = np.ascontiguousarray(points[:, T])
    if not len(t) or t[-1] - t[0] < (_FAMILIAR_DAYS - 2) * DAY_S:
        return LabelLog()
    later = np.minimum(t.searchsorted(t + _LINGERING * rules.min_stop_s), len(t) - 1)
    lingers = distances(points[later, XYZ], points[:, XYZ]) < rules.radius_m / 2
    book = PlaceBook(rules.radius_m / 2, np.inf)
    halts = []
    days = defaultdict(set)
    for run in runs_where(lingers & (t[later] > t) & (t[later] - t < LONGEST_SILENCE_S)):
        stay, _ = book.visit(Stop(t[run.start], t[later[run.stop - 1]], points[run.stop - 1, XYZ]))
        days[stay.place].add(stay.start // DAY_S)
        halts.append(stay)
    edges = [(halt.start, halt.end) for halt in halts if len(days[halt.place]) >= _FAMILIAR_DAYS]
    return LabelLog.during(*np.reshape(edges, (-1, 2)).T)


def _lend_routes(found: Findings, evidence: Evidence, rules: StayRules) -> None:
    """A sparsely sampled trip takes the way of the tracked trips between the same places."""
    tracked: dict[tuple[int | None, int | None], list[Trip]] = defaultdict(list)
    for trip in found.trips:
        if trip.origin and trip.destination and trip.origin != trip.destination and _is_tracked(trip):
            tracked[trip.origin, trip.destination].append(trip)
    for number, trip in enumerate(found.trips):
        route = tracked.get((trip.origin, trip.destination), [])
        if len(route) < _REPEATS or _is_tracked(trip):
            continue
        nearest = sorted(route, key=lambda other: abs(other.start - trip.start))[:_MOST_LENDERS]
        lenders = [other for other in nearest if _fits(other, trip, rules.radius_m)]
        if len(lenders) >= _REPEATS:
            found.trips[number] = _with_route(trip, lenders, evidence, found)


def _is_tracked(trip: Trip) -> bool:
    return sum(len(leg.path) - 1 for leg in trip.legs) * GAP_S >= trip.duration_s


def _modes(trip: Trip) -> tuple[str, ...]:
    return tuple(leg.mode for leg in trip.legs)


def _fits(lender: Trip, trip: Trip, radius_m: float) -> bool:
    """Whether the fixes on the way lie on the lender's route, and their times allow it."""
    seen = np.concatenate([leg.path[1:-1] for leg in trip.legs])
    if len(seen) and not 1 / _TIME_FACTOR <= trip.duration_s / lender.duration_s <= _TIME_FACTOR:
        return False
    route = np.concatenate([leg.path for leg in lender.legs])
    north, east = np.moveaxis(seen[:, None] - route, -1, 0)
    spacing_m = lender.distance_m / len(route)
    return bool((flat_metres(north, east, route[0, 0]).min(axis=1) <= 2 * radius_m + spacing_m).all())


def _with_route(trip: Trip, lenders: list[Trip], evidence: Evidence, found: Findings) -> Trip:
    """It keeps its own times. It also keeps its modes if the accelerometer or the file gave them."""
    span = np.array([trip.start]), np.array([trip.end])
    unseen_s = min(log.seconds((NO_LABEL,), *span)[0] for log in (evidence.motion, evidence.stated))
    is_blind = unseen_s > trip.duration_s / 2
    all_modes = [_modes(lender) for lender in lenders]
    modes = max(all_modes, key=all_modes.count) if is_blind else _modes(trip)
    alike = sorted((lender for lender in lenders if _modes(lender) == modes), key=lambda lender: lender.distance_m)
    if len(alike) < _REPEATS:
        return trip
    lender = alike[len(alike) // 2]
    if is_blind:
        legs = [_moved(leg, lender, trip, len(alike) / (len(lenders) + 1)) for leg in lender.legs]
    else:
        pairs = zip(trip.legs, lender.legs, strict=True)
        legs = [replace(own, distance_m=lent.distance_m, path=lent.path) for own, lent in pairs]
    found.inferred.append(np.array([[trip.start, trip.end]]))
    return replace(trip, legs=tuple(legs))


def _moved(leg: Leg, lender: Trip, trip: Trip, share_alike: float) -> Leg:
    start, end = np.interp([leg.start, leg.end], [lender.start, lender.end], [trip.start, trip.end]).tolist()
    return replace(leg, start=start, end=end, confidence=leg.confidence * share_alike)
