"""Visits and trips that a file states with a start and an end, turned into fixes and travel modes."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ...errors import InputError
from .. import _limits as limits
from .._clean.position import FixBuffer
from .._modes import ModeSpan, visible_parts
from .._sports import Way

VISIT = Way("stationary")
Place = tuple[float, float]  # latitude and longitude
NOWHERE = (math.nan, math.nan)
_VISIT_INTERVAL_S = 300
_VISITS_AT_ONCE = 200
_LONGEST_VISIT_S = 30 * 86_400
_YEAR_S = 365.25 * 86_400


class Segment(NamedTuple):
    start: float
    end: float
    way: Way | None
    origin: Place
    destination: Place
    trust: int = 0
    name: str = ""
    role: str = ""


def modes_of(segments: Sequence[Segment]) -> list[ModeSpan]:
    return [
        ModeSpan(start, end, way, trust, name, role) for start, end, way, _, _, trust, name, role in segments if way
    ]


def fixes_of(segments: Sequence[Segment], name: str) -> Floats:
    """Rows of time, latitude and longitude: both ends of each trip, and a fix every few minutes of each visit."""
    ends, visits = ends_and_visits(segments, name)
    return np.concatenate([ends, _filled(visits)], axis=1)


def ends_and_visits(segments: Sequence[Segment], name: str) -> tuple[Floats, Floats]:
    """Rows of time, latitude and longitude for the trips' ends, and of start, end, latitude and longitude."""
    start, end, indices = visible_parts(segments)
    visible = [segments[index] for index in indices.tolist()]
    values = (value for part in visible for value in (part.start, *part.origin, part.end, *part.destination))
    stated = np.fromiter(values, float).reshape(-1, 2, 3)  # the time and position at which each begins, and ends
    is_visit = np.array([part.way == VISIT for part in visible], bool)
    is_placed = ~np.isnan(stated[:, :, 1])
    ends = stated[~is_visit[:, None] & is_placed & (stated[:, :, 0] == np.column_stack([start, end]))]
    is_filled = is_visit & is_placed[:, 0] & (stated[:, 1, 0] - stated[:, 0, 0] <= _LONGEST_VISIT_S)
    if (end - start)[is_filled].sum() > limits.VISIT_YEARS * _YEAR_S:
        raise InputError(f"{name} has over {limits.VISIT_YEARS} years of visits, the limit; export fewer")
    return ends.T, np.column_stack([start, end, stated[:, 0, 1:]])[is_filled].T


def fixes_in_visits(visits: Floats) -> NDArray[np.intp]:
    """A visit stands for fixes that the file leaves out; without them a stay would look like a gap."""
    return np.asarray(np.ceil((visits[1] - visits[0]) / _VISIT_INTERVAL_S), np.intp) + 1


def with_visits(fixes: Floats, visits: Floats) -> Iterator[Floats]:
    """The five rows of `fixes` and of the visits' fixes, a part at a time. All are in time order."""
    firsts = range(_VISITS_AT_ONCE, visits.shape[1], _VISITS_AT_ONCE)
    cuts = fixes[0].searchsorted(visits[0, firsts], "right")
    for own, visited in zip(np.split(fixes, cuts, axis=1), np.split(visits, firsts, axis=1), strict=True):
        both = FixBuffer(own.shape[1] + fixes_in_visits(visited).sum())
        both.add(own)
        both.add(_filled(visited))
        yield both.fixes.take(np.argsort(both.fixes[0], kind="stable"), axis=1)


def _filled(visits: Floats) -> Floats:
    counts = fixes_in_visits(visits)
    fixes = np.repeat(visits[[0, 2, 3]], counts, axis=1)
    lasts = np.cumsum(counts) - 1
    fixes[0] += _VISIT_INTERVAL_S * (np.arange(fixes.shape[1]) - np.repeat(lasts - counts + 1, counts))
    fixes[0, lasts] = visits[1]
    return fixes
