"""Estimates what the pauses between bursts held, by stretching each burst over the time that it stands for."""

import numpy as np

from .._base.arrays import Floats
from .._base.units import INSTANT_S
from ..timeline import Timeline
from ._bursts import held
from ._spans import Spans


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
