"""An analysis's timelines, which plot with all that the report draws behind them."""

import numpy as np

from ..._base.drawing.palette import Backdrop, Picture
from ...day.internal import Observations
from ...engine.internal import Levels
from ...timeline import Timeline
from .outputs import Diary


class AnalysedTimeline(Timeline):
    __slots__ = ("_observed", "_stream")

    def __init__(self, timeline: Timeline, observed: Observations, stream: str) -> None:
        super().__init__(timeline.start, timeline.end, timeline.codes, timeline.confidence, timeline.labels)
        self._observed, self._stream = observed, stream

    def _picture(self) -> Picture:
        from .._report import charts

        observed = self._observed
        if not len(self) or not observed.days:
            return super()._picture()
        start, end, shown = (
            float(observed.covered.start[0]),
            float(observed.covered.end[-1]),
            observed.held[self._stream],
        )
        levels = observed.levels.get(self._stream, Levels(np.empty(0), np.empty(0, np.float32)))
        heights = charts.level_heights(shown, levels, self._stream, start, end)
        days = [day for day in observed.days if day.start >= start]
        if len(observed.days) == 1 or len(days) < 2:
            ticks = [tick for day in observed.days for tick in charts.ticks(day, start, end)]
        else:
            ticks = [(100 * (day.start - start) / (end - start), day.name) for day in days[:: len(days) // 7 + 1]]
        backdrop = Backdrop(start, end, heights, list(dict(ticks).items()))
        rows = shown.segments()
        return Picture(rows.start, rows.end, rows.codes, rows.labels, backdrop)


def timeline_of(diaries: list[Diary], stream: str) -> Timeline | None:
    """The "motion" or "sound" timeline, on whichever clock has it."""
    for observed, _ in diaries:
        if (timeline := getattr(observed, stream)) is not None:
            return AnalysedTimeline(timeline, observed, stream)
    return None
