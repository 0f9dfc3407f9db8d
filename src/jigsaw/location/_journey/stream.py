"""The travel model, step by step."""

import math
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..._base.arrays import Floats
from ..._native import location as native
from ...timeline import Timeline
from .._fixes import ACCURACY, Cleaner, T, checked, joined, no_fixes
from .._places import PlaceBook
from .._travel import Travel
from .cells import Cells, make_cells
from .costs import EXCESS, displacement, make_costs
from .course import Course, plot_course
from .evidence import NO_LABEL, Evidence
from .itinerary import Findings, Itinerary
from .links import MARGIN, SLOT_S, Links, make_links
from .model import TravelModel, shipped_model
from .states import LONGEST_SILENCE_S, OTHER, STAY, Mask, StayRules, is_moving, spans_where

# A live stream settles its states a stride at a time, and waits at most the horizon for the evidence to agree.
_LIVE_STRIDE_S = 30.0
_LIVE_HORIZON_S = 900.0
# A whole recording is decoded this many links at a time, which bounds the memory.
_BLOCK = 8192


@dataclass
class TravelStream:
    """Fixes in, and stays and trips out. How the input is cut into chunks does not affect them."""

    rules: StayRules
    cleaner: Cleaner
    itinerary: Itinerary
    evidence: Evidence = field(default_factory=Evidence)
    stride_s: float = _LIVE_STRIDE_S
    horizon_s: float = _LIVE_HORIZON_S
    unaveraged: Floats = field(default_factory=no_fixes)
    last_t: float = -math.inf
    has_begun: bool = False
    has_ended: bool = False
    points: Floats = field(default_factory=no_fixes)
    settled: int = 0  # the point up to which the states are known
    state: int = -1  # the decoder's, at that point
    stay_s: float = 0.0
    next_try: float = -math.inf
    strays: int = 0

    @classmethod
    def start(cls, rules: StayRules) -> "TravelStream":
        itinerary = Itinerary(rules, PlaceBook(rules.place_radius_m, rules.long_stay_s))
        return cls(rules, Cleaner(rules.max_accuracy_m), itinerary)

    @property
    def dropped(self) -> dict[str, int]:
        return self.cleaner.dropped | {"strays": self.strays}

    def preview(self) -> Travel:
        """What is not yet emitted, as it would be if the stream ended now."""
        return deepcopy(self).push([], [], None, None, final=True).travel

    @property
    def is_under_way(self) -> bool:
        return self.last_t > -math.inf and not self.has_ended

    def push(
        self, latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None, motion: Timeline | None, *, final: bool
    ) -> Findings:
        """Takes the arguments of `LocationPipeline.push`. A chunk that raises has no effect."""
        chunk = checked(latlon, t, accuracy_m, self.last_t)
        if motion is not None:
            self.evidence.add_motion(motion)
        return self.push_points(self.averaged(*chunk, final), final, shipped_model())

    def averaged(self, t: Floats, pairs: Floats, accuracy: Floats | None, final: bool) -> Floats:
        """The points that a checked chunk completes."""
        if len(t):
            self.last_t = float(t[-1])
        self.has_ended = final
        fixes = joined(self.unaveraged, self.cleaner.process(t, pairs, accuracy, final))
        points, used = native.average_path(fixes, SLOT_S, not self.has_begun, final)
        self.unaveraged = fixes[used:].copy()
        self.has_begun |= used > 0
        return points

    def push_points(self, points: Floats, final: bool, model: TravelModel) -> Findings:
        found = Findings(model, self.evidence.detail_names)
        self.points = joined(self.points, points)
        if not len(self.points) or (self.points[-1, T] < self.next_try and not final):
            return found
        *ended, current = self._sessions(final)
        for session in ended:
            self._decode_session(session, True, found)
        self._decode_session(current, final, found)
        return found

    def _sessions(self, final: bool) -> list[Floats]:
        """The points, cut at each long silence. A point with no accuracy marks where motion goes on without them."""
        t = self.points[:, T]
        sessions = []
        first = 0
        is_first_fix = self.state < 0 and not np.isnan(self.points[0, ACCURACY])
        begins = self._record_around(-math.inf, t[0])[1] if is_first_fix else t[0]
        for last in np.flatnonzero(np.diff(t) > LONGEST_SILENCE_S).tolist():
            ends, resumes = self._record_around(t[last], t[last + 1])
            if ends < resumes:
                sessions.append(_stretched(self.points[first : last + 1], begins, ends))
                first, begins = last + 1, resumes
        ends = self._record_around(t[-1], math.inf)[0] if final else t[-1]
        return [*sessions, _stretched(self.points[first:], begins, ends)]

    def _record_around(self, start: float, end: float) -> tuple[float, float]:
        """Until when the motion goes on from `start` with no long silence, and since when it leads up to `end`."""
        motion = self.evidence.motion.between(start, end)
        edges = np.append(motion.since, end).clip(start, end)
        silences = np.flatnonzero((motion.codes == NO_LABEL) & (np.diff(edges) > LONGEST_SILENCE_S))
        return (edges[silences[0]], edges[silences[-1] + 1]) if len(silences) else (end, start)

    def _decode_session(self, points: Floats, final: bool, found: Findings) -> None:
        t = np.ascontiguousarray(points[:, T])
        # A link can be judged once its windows have passed, and the motion has had time to catch up.
        seen_until = t[-MARGIN] - native.WIDEST_S if len(t) > MARGIN else -math.inf
        ready = len(t) - 1 if final else int(t.searchsorted(seen_until, "right")) - 1
        stop = self.settled
        while stop < ready:
            stop = min(stop + _BLOCK, ready)
            first = self._context_from(t)
            context = points[first : t.searchsorted(t[stop] + native.WIDEST_S) + MARGIN]
            self._decode(context, self.settled - first, stop - first, final and stop == ready, found)
        if final:
            self.itinerary.finish(found)
            self.points = no_fixes()
            self.settled = 0
            self.state = -1
            return
        first = self._context_from(t)
        self.points = points[first:].copy()
        self.settled -= first
        self.evidence = self.evidence.between(t[first] - native.WIDEST_S, math.inf)
        self.next_try = t[-1] + self.stride_s

    def _context_from(self, t: Floats) -> int:
        return max(int(t.searchsorted(t[self.settled] - native.MEMORY_S)) - MARGIN - 1, 0)

    def _decode(self, points: Floats, first: int, stop: int, final: bool, found: Findings) -> None:
        rules, model = self.rules, found.model
        evidence = self.evidence.between(points[0, T] - native.WIDEST_S, points[-1, T] + native.WIDEST_S)
        links = make_links(points, first, stop, evidence, rules.radius_m, model)
        radii = displacement(links, evidence, rules.radius_m)
        cells = make_cells(links, evidence, _is_calm(links, rules))
        costs = make_costs(cells, radii, evidence, rules, model)
        states, self.state, self.stay_s = native.decode(
            costs.links,
            costs.cells,
            change=model.change.ravel(),
            excess=EXCESS,
            min_stay_s=rules.min_stop_s,
            stride_s=self.stride_s,
            horizon_s=max(self.horizon_s, 3 * rules.min_stop_s),
            state=self.state,
            stay_s=self.stay_s,
            final=final,
        )
        if not len(states):
            return
        # The cells that are not yet settled fill whole links, so their stand-in states affect no other.
        padded = np.append(states, np.zeros(len(cells.link) - len(states), np.uint8))
        course = plot_course(cells, padded, costs.modes, evidence, rules, model)[: len(states)]
        count = int(cells.link[len(states) - 1]) + 1
        self.settled += count
        self.strays += int(links.strays[: count + 1].sum() if final else links.strays[:count].sum())
        _note_marks(cells, course, found)
        self.itinerary.add(course, found)


def _stretched(points: Floats, start: float, end: float) -> Floats:
    """With a point of no accuracy at `start` and at `end`, where those lie beyond the fixes."""
    ends = points[[0, -1]]
    ends[:, ACCURACY] = np.nan
    ends[:, T] = start, end
    before = ends[:1][: int(start < points[0, T])]
    after = ends[1:][: int(end > points[-1, T])]
    return np.concatenate([before, points, after]) if len(before) or len(after) else points


def _is_calm(links: Links, rules: StayRules) -> Mask:
    return np.asarray(links.shift_m <= rules.radius_m / 2 + links.accuracy_m)


def _note_marks(cells: Cells, course: Course, found: Findings) -> None:
    stated = cells.stated[: len(course)]
    found.inferred.append(spans_where(course["inferred"], course["start"], course["end"]))
    found.stated.append(spans_where(cells.believed[: len(course)] != NO_LABEL, course["start"], course["end"]))
    overruled = (stated > STAY) & (stated != OTHER) & is_moving(course["state"]) & (course["state"] != stated)
    found.overruled_s += float((course["end"] - course["start"]) @ (overruled & ~cells.in_gap[: len(course)]))
