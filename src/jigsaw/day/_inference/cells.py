"""Cuts time into cells in which the evidence does not change, and looks that evidence up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base.arrays import Floats
from ...timeline import Timeline
from .._spans import Spans
from .states import GAP_S, NAMES, NO_LABEL, OTHER_MOVEMENT, STAY, TOP_MPS, WALKING, Indices, Mask
from .track import Track

# A long stretch with one label is cut finely at its ends and ever more coarsely towards its middle, so that a change
# can fall inside it while the number of cells follows the data and not the time that it spans.
_OFFSETS_S = np.cumsum(10 * 1.25 ** np.arange(45))
_CUT_OVER_S = 30.0
_SLOWEST_STATED_MPS = 0.3
_WALKING_STEPS_A_SECOND = 1.2
_CONFIDENCE_OF_STEPS = 0.7
_STEP_WINDOW_S = 15.0


@dataclass(frozen=True)
class Cells:
    """Each array but `edges` has a value for each cell."""

    track: Track
    edges: Floats
    step: Indices  # of the track; -1 before its first point and after its last
    label: Indices  # the accelerometer's
    confidence: Floats
    stated: Indices  # the state that the file gives, or NO_LABEL
    possible: Mask  # whether the stated state can be true at the speed

    @property
    def start(self) -> Floats:
        return self.edges[:-1]

    @property
    def end(self) -> Floats:
        return self.edges[1:]

    @cached_property
    def seconds(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def middle(self) -> Floats:
        return self.start + self.seconds / 2

    def of_step(self, values: Floats) -> Floats:
        """Each cell's entry of `values`, which has one for each step. It is 0 outside the track."""
        return np.append(values, 0.0)[self.step]

    def sum_by_step(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.step + 1, values, len(self.track.seconds) + 1)[1:], np.float64)

    @cached_property
    def step_s(self) -> Floats:
        return self.of_step(self.track.seconds)

    @cached_property
    def speed_mps(self) -> Floats:
        return self.of_step(self.track.metres / self.track.seconds)

    @cached_property
    def accuracy_m(self) -> Floats:
        return self.of_step(self.track.accuracy_m)

    @cached_property
    def in_gap(self) -> Mask:
        return self.step_s > GAP_S

    @cached_property
    def tracked(self) -> Mask:
        """Where the fixes are close enough together to show what happened."""
        return np.asarray((self.step >= 0) & ~self.in_gap)

    @cached_property
    def blind(self) -> Mask:
        """Where nothing at all shows what happened."""
        return np.asarray(~self.tracked & (self.label == NO_LABEL) & ~self.possible)

    def spans(self, mask: Mask) -> Spans:
        return Spans(self.start[mask], self.end[mask]).joined()


def make_cells(track: Track, motion: Timeline, step_times: Floats, stated: Timeline) -> Cells:
    """The codes of `motion` and `stated` are those of `states`."""
    within_track = np.clip(np.append(stated.start, stated.end), track.t[0], track.t[-1])
    edges = np.unique(np.concatenate([track.t, motion.start, motion.end, within_track]))
    edges = _subdivided(edges, ~_amid_calm(edges, track, motion, stated))
    middle = (edges[1:] + edges[:-1]) / 2
    step = Spans(track.t[:-1], track.t[1:]).at(middle)
    row = Spans.labelled(motion).at(middle)
    label = np.append(motion.codes, NO_LABEL)[row].astype(np.intp)
    confidence = np.append(np.nan_to_num(motion.confidence), 0.0)[row]
    steps = step_times.searchsorted(middle + _STEP_WINDOW_S) - step_times.searchsorted(middle - _STEP_WINDOW_S)
    on_foot = (label >= OTHER_MOVEMENT) & (steps >= 2 * _STEP_WINDOW_S * _WALKING_STEPS_A_SECOND)
    label[on_foot] = WALKING
    confidence[on_foot] = _CONFIDENCE_OF_STEPS
    said = np.append(stated.codes, NO_LABEL)[Spans.labelled(stated).at(middle)].astype(np.intp)
    return Cells(track, edges, step, label, confidence, said, _possible(track, step, said))


def _amid_calm(edges: Floats, track: Track, motion: Timeline, stated: Timeline) -> Mask:
    """The stretches in which, and beside which, nothing suggests travel. They are most of a location history."""
    middle = (edges[1:] + edges[:-1]) / 2
    step = Spans(track.t[:-1], track.t[1:]).at(middle)
    calm = np.append(track.metres <= track.slack_m, False)[step]
    calm &= Spans.labelled(motion).at(middle) < 0
    calm &= np.append(stated.codes, STAY)[Spans.labelled(stated).at(middle)] == STAY
    beside = np.pad(calm, 1)
    return np.asarray(calm & beside[:-2] & beside[2:])


def _subdivided(edges: Floats, may_change: Mask) -> Floats:
    long = np.flatnonzero(may_change & (np.diff(edges) > _CUT_OVER_S))
    start = edges[long]
    end = edges[long + 1]
    counts = _OFFSETS_S.searchsorted((end - start - _OFFSETS_S[0]) / 2, "right")
    offsets = _OFFSETS_S[np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)]
    return np.unique(np.concatenate([edges, np.repeat(start, counts) + offsets, np.repeat(end, counts) - offsets]))


def _possible(track: Track, step: Indices, stated: Indices) -> Mask:
    """A sport is stated for a whole track, so it says nothing of the pauses in it."""
    speed = np.append(track.metres / track.seconds, 0.0)[step]
    top = TOP_MPS[np.minimum(stated, len(NAMES) - 1)]
    at_its_speed = (speed >= _SLOWEST_STATED_MPS) & (speed <= top)
    return np.asarray((stated != NO_LABEL) & (step >= 0) & ((stated == STAY) | at_its_speed))
