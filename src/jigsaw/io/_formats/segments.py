"""Visits and trips that a file states with a start and an end, turned into fixes and travel modes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...errors import InputError
from .. import _limits as limits
from .._modes import ModeSpan, visible_parts
from .._sports import Way

VISIT = Way("stationary")
Place = tuple[float, float]  # latitude and longitude
NOWHERE = (math.nan, math.nan)
_VISIT_STEP_S = 300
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
    """Rows of time, latitude and longitude: both ends of each trip, and a fix every few minutes of each visit.

    A visit stands for fixes that the file leaves out; without them a stay would look like a gap.
    """
    ends = []
    visits = []
    for start, end, index in visible_parts([(segment.start, segment.end, segment.trust) for segment in segments]):
        segment = segments[index]
        if segment.way != VISIT:
            ends += [(start, *segment.origin)] if start == segment.start else []
            ends += [(end, *segment.destination)] if end == segment.end else []
        elif segment.end - segment.start <= _LONGEST_VISIT_S and not math.isnan(segment.origin[0]):
            visits.append((start, end, *segment.origin))
    ends = [end for end in ends if not math.isnan(end[1])]
    return np.concatenate([np.reshape(ends, (-1, 3)).T, _filled(np.reshape(visits, (-1, 4)).T, name)], axis=1)


def _filled(visits: Floats, name: str) -> Floats:
    start, end = visits[:2]
    if (end - start).sum() > limits.VISIT_YEARS * _YEAR_S:
        raise InputError(f"{name} has over {limits.VISIT_YEARS} years of visits, the limit; export fewer")
    counts = np.ceil((end - start) / _VISIT_STEP_S).astype(np.intp) + 1
    fixes = np.repeat(visits[[0, 2, 3]], counts, axis=1)
    lasts = np.cumsum(counts) - 1
    fixes[0] += _VISIT_STEP_S * (np.arange(fixes.shape[1]) - np.repeat(lasts - counts + 1, counts))
    fixes[0, lasts] = end
    return fixes
