"""Where the person was in each cell once its state is known, and how well that is known."""

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from .._fixes import ACCURACY, XYZ
from .cells import Cells
from .evidence import NO_LABEL, Evidence
from .model import TravelModel
from .states import (
    CYCLING,
    OTHER,
    RUNNING,
    STAY,
    UNPLACED,
    WALKING,
    Mask,
    StayRules,
    is_record,
)

Course = NDArray[np.void]
# legs.h has the same layout.
CELL = np.dtype(
    [
        ("start", "<f8"),
        ("end", "<f8"),
        ("origin", "<f8", 3),
        ("destination", "<f8", 3),
        ("accuracy_m", "<f8"),
        ("metres", "<f8"),  # its share of the distance between the fixes
        ("sensed_m", "<f8"),  # what the movement that the accelerometer saw usually covers, where fixes can miss it
        ("reckoned_m", "<f8"),  # the travel between it and the nearer fix
        ("speed_mps", "<f8"),  # of its link
        ("probability", "<f8"),  # of its mode
        ("detail", "<i2"),
        ("state", "u1"),
        ("at_fix", "?"),  # it ends at one
        ("inferred", "?"),  # the fixes did not show it
        ("guessed", "?"),  # nothing supports its mode
    ],
    align=True,
)

_CREEP_MPS = 1e-6  # so that a link with no travel in it is still shared out
_MOST_ON_FOOT = 0.5  # of a link that also holds a ride
# A stay with no fix of its own is placed by the nearest one, if that is no further than this along the way.
_FURTHEST_ANCHOR_M = 400.0
# The mean speed of a longer link says nothing of its mode, unless only a vehicle goes so fast or so far.
_LONGEST_TIMED_S = 1800.0
_SURELY_VEHICLE_MPS = 8.0
_SURELY_VEHICLE_M = 50_000.0


def plot_course(
    cells: Cells, states: NDArray[np.uint8], modes: Floats, evidence: Evidence, rules: StayRules, model: TravelModel
) -> Course:
    """`modes` has each cell's probability of each mode."""
    links = cells.links
    link = cells.link
    moving = states != STAY
    usual_m = cells.seconds * model.usual_mps[states]
    share = _shares(cells, states, usual_m)
    done = _running_total(share, cells)
    begins = links.points[:, XYZ].take(link, axis=0)
    vector = links.points[:, XYZ].take(link + 1, axis=0) - begins
    travelled_m = _running_total(usual_m, cells)
    unrecorded = ~moving & ~is_record(links.seconds, links.seconds_before[:, None])[link] & (cells.believed == NO_LABEL)
    course = np.empty(len(link), CELL)
    course["start"] = cells.start
    course["end"] = cells.end
    course["origin"] = begins + vector * (done - share)[:, None]
    course["destination"] = begins + vector * done[:, None]
    course["accuracy_m"] = links.accuracy_m[link]
    course["metres"] = share * links.metres[link]
    course["sensed_m"] = usual_m * _is_sensed(cells, states)
    course["reckoned_m"] = np.minimum(travelled_m, cells.sum_by_link(usual_m)[link] - travelled_m)
    course["speed_mps"] = links.speed_mps[link]
    course["probability"] = modes[np.arange(len(link)), np.maximum(states, WALKING) - WALKING]
    course["detail"] = np.where(cells.believed > STAY, evidence.details.at(cells.middle), NO_LABEL)
    course["at_fix"] = np.diff(link, append=-1).astype(bool) & ~np.isnan(links.points[link + 1, ACCURACY])
    course["inferred"] = np.where(moving, cells.in_gap & (cells.believed == NO_LABEL), unrecorded)
    course["inferred"] |= ~links.has_fixes[link]
    course["guessed"] = cells.blind & _is_untimed(cells)[link]
    course["state"] = np.where(moving & (cells.believed == OTHER), OTHER, states)
    is_far = (links.metres - 2 * links.accuracy_m > rules.gap_radius_m)[link]
    is_lost = ~moving & (course["reckoned_m"] > _FURTHEST_ANCHOR_M)
    course["state"][(unrecorded & cells.blind & is_far) | is_lost | _has_jumped(cells, moving, rules)] = UNPLACED
    course["state"][_is_beyond_the_fixes(cells, moving)] = UNPLACED
    return course


def _shares(cells: Cells, states: NDArray[np.uint8], usual_m: Floats) -> Floats:
    """Each cell's share of its link's distance. The pace on foot is well known, so a ride takes the remainder."""
    metres = cells.links.metres
    riding = states >= CYCLING
    on_foot_m = cells.sum_by_link(usual_m * ~riding)
    ridden_m = cells.sum_by_link(usual_m * riding)
    left_m = metres - np.minimum(on_foot_m, _MOST_ON_FOOT * metres)
    ride_scale = left_m / np.maximum(ridden_m, 1e-9)
    foot_scale = np.where(ridden_m > 0, (metres - left_m) / np.maximum(on_foot_m, 1e-9), 1)
    effort = usual_m * np.where(riding, ride_scale[cells.link], foot_scale[cells.link]) + _CREEP_MPS * cells.seconds
    return np.asarray(effort / cells.sum_by_link(effort)[cells.link])


def _running_total(values: Floats, cells: Cells) -> Floats:
    """Within each link. Whole numbers add up alike wherever a chunk begins."""
    unit = 2.0**-30
    counts = np.round(values / unit).astype(np.int64)
    totals = np.cumsum(counts)
    firsts = (np.cumsum(cells.counts) - cells.counts)[cells.link]
    return np.asarray((totals - totals[firsts] + counts[firsts]) * unit)


def _is_sensed(cells: Cells, states: NDArray[np.uint8]) -> Mask:
    """Fixes can miss any travel in a gap, and a walk inside a building."""
    is_gait = (cells.label == WALKING) | (cells.label == RUNNING)
    return np.asarray(np.where(states >= CYCLING, cells.is_ride & cells.in_gap, is_gait))


def _is_untimed(cells: Cells) -> Mask:
    links = cells.links
    needs_engine = (links.speed_mps > _SURELY_VEHICLE_MPS) | (links.metres > _SURELY_VEHICLE_M)
    return np.asarray((links.seconds > _LONGEST_TIMED_S) & ~needs_engine)


def _has_jumped(cells: Cells, moving: Mask, rules: StayRules) -> Mask:
    """A stay does not move, so it ends at a far fix that no travel led to."""
    links = cells.links
    is_far = links.chords_m > 3 * rules.radius_m + 2 * links.accuracy_m
    return np.asarray((is_far & (cells.sum_by_link(cells.seconds * moving) == 0))[cells.link])


def _is_beyond_the_fixes(cells: Cells, moving: Mask) -> Mask:
    """Before the first fix and after the last, a stay holds for as long as the accelerometer shows no travel."""
    lacks_fix = np.isnan(cells.links.points[:, ACCURACY])
    lost = moving | cells.blind
    since_last = np.logical_or.accumulate(lost & lacks_fix[cells.link + 1])
    until_first = np.logical_or.accumulate((lost & lacks_fix[cells.link])[::-1])[::-1]
    return np.asarray(since_last | until_first)
