"""What the evidence says of each state, as costs in nats. decoder.h describes the two tables.

The model file has what recordings can show: the network's view of the fixes, the motion model's errors, and how long
states last. The numbers here weigh what they cannot: the user's definition of a stay, a file's word, and physics.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._native.location import PROGRESS_LEVELS
from .cells import Cells
from .evidence import NO_LABEL, PRESENT, Evidence
from .links import Links
from .model import TravelModel
from .states import (
    CYCLING,
    NAMES,
    OTHER,
    RUNNING,
    STATES,
    STAY,
    TOP_MPS,
    VEHICLE,
    WALKING,
    Indices,
    Mask,
    StayRules,
)

# What makes a stay. A move of one radius counts this much against one, which is more than the dearest stop and start.
_DECISIVE = 20.0
# A halt as long as the shortest stay counts more against travel, since sparse fixes show only a part of it.
_HALT = 32.0
# For each second of a stay in which the network sees the person under way.
_UNDER_WAY = 0.08
# Nobody got on or off a ride if the accelerometer saw nobody on foot within this time. A halt then counts less.
_BOARDING_S = 45.0
_BOARDING_COST = 5.0
_HELD_UP = 0.22

# For each second that goes against physics or the file's word, and for travel in a stated visit and the reverse.
_RULED_OUT = 0.3
_CONTRARY = 0.05
# A sport is stated for a whole track, so it says nothing of the time that is slower than this.
_SLOWEST_STATED_MPS = 0.3
# These only break ties in a gap: nobody travels in the shower, and a receiver is slow to wake.
_AMID_INDOOR_SOUND = 0.01
_EARLY_TRAVEL = 0.0005

# A long link is one measurement of the mode, not many.
_LONGEST_MEASURE_S = 120.0
_LEAST_PROBABILITY = 0.005
# What a motion model calls an activity for which it has no label.
_MISTAKEN_FOR = {RUNNING: WALKING, CYCLING: WALKING, VEHICLE: STAY}

# A link's distance, with its uncertainty, is this many levels of progress.
_LEVELS_ACROSS = 16
# Progress of so many times the distance is a detour, and free. By the last level it is a round trip.
_DETOUR = 2.2
EXCESS = np.interp(range(PROGRESS_LEVELS), [_DETOUR * _LEVELS_ACROSS, PROGRESS_LEVELS - 1], [0, _DECISIVE])
# Labels of rides that the fixes do not bear out keep this much trust if they could be a round trip: in a gap this
# long, and filling less than these shares of it. More than that is a phone whose rest looks like riding.
_ROUND_TRIP_TRUST = 0.7
_ROUND_TRIP_S = 1800.0
_ROUND_TRIP_SHARES = (0.35, 0.6)
# Where the accelerometer times the travel, it may go this many times as fast as usual.
_BRISK = 1.35
# A vehicle's pace rises with the distance, from town traffic to a flight.
_VEHICLE_KM = np.array([1, 10, 100, 400, 1000, 5000])
_VEHICLE_MPS = np.array([7.5, 10.5, 21, 34, 125, 180])
# A mode is fast enough, if it can be, to leave this much of its link to another, and no more than this share.
_SPARE_S = 600.0
_SPARE_SHARE = 0.375


class Costs(NamedTuple):
    links: Floats
    cells: Floats
    modes: Floats  # for each cell, the probability of each mode if it is part of a trip


def displacement(links: Links, evidence: Evidence, radius_m: float) -> Floats:
    """How many radii each link adds to a move that leaves the radius. A phone at rest is allowed twice the drift."""
    resting = evidence.motion.seconds((STAY,), links.t[:-1], links.t[1:]) / links.seconds
    resting = np.maximum(np.floor(resting + 0.001), links.standing)
    allowed_m = radius_m * (1 + resting) + links.accuracy_m
    return np.asarray(links.along_m / radius_m * np.clip(2 * links.shift_m / allowed_m - 1.2, 0, 1))


def make_costs(cells: Cells, radii: Floats, evidence: Evidence, rules: StayRules, model: TravelModel) -> Costs:
    """`radii` is the `displacement` of each link."""
    links = cells.links
    # Between two far fixes, the accelerometer knows better than their mean speed what happened when.
    heeded = links.has_fixes[cells.link] & ~(cells.in_gap & (cells.label != NO_LABEL) & (cells.label != OTHER))
    of_network = _take_rows(-np.log(links.modes + _LEAST_PROBABILITY), cells.link) * heeded[:, None]
    rates = _of_labels(cells, evidence, model) + _of_statements(cells)
    rates += _RULED_OUT * _is_too_fast(cells)
    odds = np.exp(-of_network - model.mode_s * (_above_least(rates[:, WALKING:])))
    measured = (np.minimum(_LONGEST_MEASURE_S / links.seconds, 1) * (1 - links.standing))[cells.link, None]
    rates[:, WALKING:] += _above_least(of_network) * measured / model.mode_s
    nearby = (cells.start - _BOARDING_S, cells.start + _BOARDING_S)
    is_familiar = evidence.familiar.seconds((PRESENT,), *nearby) > 0
    aboard = (evidence.motion.seconds((WALKING, RUNNING, NO_LABEL), *nearby) == 0) & ~is_familiar
    rates += _of_halts(cells, rules, heeded, aboard, is_familiar)
    rates += model.hazard
    rates[:, WALKING:] += _ties_in_gaps(cells, evidence)[:, None]
    unexplained = _DECISIVE * radii / np.sqrt(np.maximum(abs(radii) / 3, 1))
    # A link of one cell is all stay or all travel. In any other, the decoder follows the progress.
    is_whole = cells.counts == 1
    rates[:, STAY] += (unexplained * is_whole / links.seconds)[cells.link]
    return Costs(
        _link_costs(cells, unexplained.clip(0) * ~is_whole, rules, model),
        np.ascontiguousarray(np.vstack([cells.seconds, _BOARDING_COST * aboard, rates.T * cells.seconds]).T),
        odds / odds.sum(axis=1, keepdims=True),
    )


def _take_rows(table: Floats, rows: Indices) -> Floats:
    """Stored by column, since NumPy is several times slower along short rows."""
    return table.T.take(rows, axis=1).T


def _above_least(costs: Floats) -> Floats:
    """Each row less its least."""
    return np.asarray(costs - costs.min(axis=1, keepdims=True))


def _of_halts(cells: Cells, rules: StayRules, heeded: Mask, aboard: Mask, is_familiar: Mask) -> Floats:
    links = cells.links
    # However long it is, a link can show no more than that it holds a stay.
    weight = np.minimum(1.5 * rules.min_stop_s / links.seconds, 1)
    rates = np.empty((len(cells.link), STATES), order="F")
    rates[:, STAY] = (_UNDER_WAY * (1 - links.halted) * weight)[cells.link] * heeded
    # Before the first fix and after the last, only the accelerometer can show a halt.
    is_resting = ~links.has_fixes[cells.link] & (cells.label == STAY)
    halted = _HALT / rules.min_stop_s * ((links.halted * weight)[cells.link] * heeded + is_resting)
    rates[:, WALKING:] = np.where(is_familiar, 2 * halted, halted)[:, None]
    rates[aboard, VEHICLE] *= _HELD_UP
    return rates


def _is_too_fast(cells: Cells) -> Floats:
    """1 for each mode that could not cover a link of one cell, even with the fixes' error taken off."""
    links = cells.links
    least_mps = (links.metres - 2 * links.accuracy_m) / links.seconds
    too_fast = 1.0 * (least_mps[:, None] > TOP_MPS[:STATES]) * (cells.counts == 1)[:, None]
    too_fast[:, STAY] = 0
    return _take_rows(too_fast, cells.link)


def _of_labels(cells: Cells, evidence: Evidence, model: TravelModel) -> Floats:
    shares = model.label_shares.copy()
    for missing, instead in _MISTAKEN_FOR.items():
        if NAMES[missing] not in evidence.activities:
            shares[:, instead] += shares[:, missing]
    table = -np.log(shares.T) / model.label_s[:, None]
    table = np.vstack([_above_least(table), np.zeros(STATES)])
    rates = _take_rows(table, cells.label)
    is_ride = cells.is_ride
    if is_ride.any():
        trust = _trust_in_rides(cells, model)[cells.link[is_ride], None]
        rates[is_ride] = trust * rates[is_ride] + (1 - trust) * table[STAY]
    return np.asarray(rates * np.where(cells.label == OTHER, 1.0, cells.confidence)[:, None])


def _trust_in_rides(cells: Cells, model: TravelModel) -> Floats:
    """In a gap, labels of rides count for less if those rides would have gone much further than the fixes did."""
    links = cells.links
    riding_s = cells.seconds * cells.is_ride
    ridden_m = cells.sum_by_link(riding_s * model.usual_mps[np.minimum(cells.label, VEHICLE)])
    share = cells.sum_by_link(riding_s) / links.seconds
    least = np.interp(share, _ROUND_TRIP_SHARES, [_ROUND_TRIP_TRUST, 0]) * (links.seconds >= _ROUND_TRIP_S)
    trust = np.clip(_DETOUR * links.metres / np.maximum(ridden_m, 1), least, 1)
    return np.where(links.has_fixes, np.where(links.is_gap, trust, 1.0), _ROUND_TRIP_TRUST)


def _of_statements(cells: Cells) -> Floats:
    table = np.zeros((OTHER + 2, STATES))
    table[STAY, WALKING:] = _CONTRARY
    table[WALKING:STATES, WALKING:] = _RULED_OUT * (1 - np.eye(STATES - 1))
    table[WALKING : OTHER + 1, STAY] = _CONTRARY
    rates = _take_rows(table, cells.believed)
    rates[cells.links.speed_mps[cells.link] < _SLOWEST_STATED_MPS, STAY] = 0
    return np.asarray(rates)


def _ties_in_gaps(cells: Cells, evidence: Evidence) -> Floats:
    links = cells.links
    share_left = (links.t[cells.link + 1] - cells.middle) / links.seconds[cells.link]
    indoors = evidence.indoor_sound.seconds((PRESENT,), cells.start, cells.end) / cells.seconds
    return np.asarray((_EARLY_TRAVEL * share_left + _AMID_INDOOR_SOUND * indoors) * cells.in_gap)


def _link_costs(cells: Cells, unexplained: Floats, rules: StayRules, model: TravelModel) -> Floats:
    """The travel in a long link must cover its distance, and not much more."""
    links = cells.links
    seconds = links.seconds
    level_m = (links.metres + rules.radius_m / 2 + 2 * links.accuracy_m) / _LEVELS_ACROSS
    paces = np.tile(model.usual_mps, (len(seconds), 1))
    paces[:, VEHICLE] = np.interp(np.log(np.maximum(links.metres / 1000, 1)), np.log(_VEHICLE_KM), _VEHICLE_MPS)
    paces[cells.sum_by_link(cells.seconds * (cells.label != NO_LABEL)) > 0] *= _BRISK
    needed_mps = links.metres / (seconds - np.minimum(_SPARE_S, _SPARE_SHARE * seconds))
    paces = np.minimum(np.maximum(paces, needed_mps[:, None]), TOP_MPS[:STATES])
    paces *= (((cells.counts > 1) | links.is_gap) & links.has_fixes)[:, None] / level_m[:, None]
    # Slow going is no surprise in a link that is too short for a stay, or where the file states the travel.
    stated_s = cells.sum_by_link(cells.seconds * (cells.believed > STAY))
    surprise = np.minimum(seconds / rules.min_stop_s, 1) * (1 - stated_s / seconds) * links.is_gap
    return np.column_stack([cells.counts, unexplained, level_m / np.maximum(links.metres, 1), surprise, paces])
