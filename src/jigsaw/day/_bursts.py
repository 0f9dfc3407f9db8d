"""Study apps sample in bursts, such as 10 s every 4 minutes. Each burst then stands for the time around it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.units import INSTANT_S
from .._spans import Spans
from ..timeline import Timeline

_LONGEST_PAUSE_S = 900.0
# A pause is planned if two of the six nearest are about as long. Whole frames make a burst's end uncertain.
_NEAREST = 3
_ALIKE = 2
_TOLERANCE = 0.25
_SLACK_S = 4.0
_LEAST_PAUSED = 0.1  # of a stream's time; less is dropouts, and no schedule


def _count_alike(pauses: Floats, tolerances: Floats) -> NDArray[np.intp]:
    """How many of the six pauses nearest to each are as long, within its tolerance."""
    near = sliding_window_view(np.pad(pauses, _NEAREST, constant_values=np.inf), 2 * _NEAREST + 1)
    return np.asarray((np.abs(near - pauses[:, None]) <= tolerances[:, None]).sum(1) - 1)


def held(timeline: Timeline) -> Timeline:
    """With the rows on both sides of each planned pause stretched to meet. It is `timeline` itself if there is none."""
    pauses = timeline.start[1:] - timeline.end[:-1]
    rows = np.flatnonzero(pauses > INSTANT_S)
    if len(rows) <= _ALIKE:
        return timeline
    lengths = pauses[rows]
    alike = _count_alike(lengths, _TOLERANCE * lengths + _SLACK_S)
    planned = rows[(alike >= _ALIKE) & (lengths <= _LONGEST_PAUSE_S)]
    paused_s = pauses[planned].sum()
    if paused_s <= _LEAST_PAUSED * (paused_s + (timeline.end - timeline.start).sum()):
        return timeline
    start, end = timeline.start.copy(), timeline.end.copy()
    end[planned] = start[planned + 1] = end[planned] + pauses[planned] / 2
    return Timeline(start, end, timeline.codes, timeline.confidence, timeline.labels)


def weights(timeline: Timeline, times: Floats) -> Floats:
    """How many events each one at `times` stands for: 1 where the recording is unbroken."""
    clock = BurstClock(timeline)
    if not clock.in_bursts:
        return np.ones(len(times))
    bursts, stretched = clock.bursts, clock.stretched
    scale = (stretched.end - stretched.start) / (bursts.end - bursts.start)
    # One in a burst's unlabelled tail is already accounted for by the rest of the burst.
    at = bursts.at(times)
    return np.where(at >= 0, scale[at], Spans.labelled(held(timeline)).at(times) < 0)


class BurstClock:
    """Every moment of a burst is stretched alike, so a label keeps its share. An unbroken stream is left as it is."""

    def __init__(self, timeline: Timeline) -> None:
        whole = held(timeline)
        self.in_bursts = whole is not timeline
        self.bursts = Spans.labelled(timeline).joined(bridge_s=INSTANT_S)
        first = timeline.start.searchsorted(self.bursts.start)
        last = timeline.end.searchsorted(self.bursts.end)
        self.stretched = Spans(whole.start[first], whole.end[last]) if self.in_bursts else self.bursts

    def stretch(self, times: Floats) -> Floats:
        if not self.in_bursts:
            return times
        recorded, stretched = (np.column_stack([s.start, s.end]).ravel() for s in (self.bursts, self.stretched))
        return np.asarray(np.interp(times, recorded, stretched))

    def stretch_rows(self, rows: Timeline) -> Timeline:
        return Timeline(self.stretch(rows.start), self.stretch(rows.end), rows.codes, rows.confidence, rows.labels)

    def recorded_within(self, stretched: Spans) -> Floats:
        """The recorded seconds behind each stretched span."""
        return self.stretched.within(stretched.start, stretched.end, self.bursts.end - self.bursts.start)
