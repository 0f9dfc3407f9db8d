"""What `analyze` returns."""

from dataclasses import dataclass, field
from typing import Any

from ...day.internal import Episode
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
