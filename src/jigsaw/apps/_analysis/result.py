"""What `analyze` returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.drawing.palette import Backdrop, Picture
from ...day.internal import Episode, Observations
from ...engine.internal import Levels
from ...timeline import Timeline
from .outputs import Diary, render_report


@dataclass(frozen=True)
class Analysis:
    """The result of `analyze`. A notebook displays it as the report.

    Attributes
    ----------
    motion, sound : Timeline or None
        One row per period of one label, or None if there was no such stream. Where position corrected the motion, a
        period has a row for each label that the accelerometer gave. `motion.segments()` merges those rows.
    summary : dict
        The contents of summary.json. Places and trips are under "travel", and the daily figures under "days".
    diary : list of Episode
        The episodes, in time order.

    Examples
    --------
    >>> result = jigsaw.analyze("walk.csv")
    >>> sorted(result.motion.totals())
    ['running', 'stationary', 'walking']
    >>> result.summary["motion"]["model"]
    'default'
    """

    motion: Timeline | None
    sound: Timeline | None
    summary: dict[str, Any]
    _diaries: list[Diary] = field(repr=False, compare=False)

    @property
    def diary(self) -> list[Episode]:
        return [episode for diary in self._diaries for episode in diary.episodes]

    def _repr_html_(self) -> str:
        import html

        style = "width:100%;height:44rem;border:0"
        page = html.escape("".join(render_report(self._diaries, self.summary)))
        allowed = "allow-scripts allow-forms allow-downloads"  # the last two for corrections
        return f'<iframe title="Jigsaw report" sandbox="{allowed}" style="{style}" srcdoc="{page}"></iframe>'


class AnalysedTimeline(Timeline):
    """It plots with all that the report draws behind it."""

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
