"""What the report shows of each day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from ..._base.units import DAY_S
from ..._spans import Spans
from ...day.internal import Day, Episode, Observations, wording
from ...timeline import Timeline
from . import charts, streams

_STRIP_COLUMNS = 144
# The days share these, which holds a month under 5 MB. However many there are, each gets the fewest.
_RUNS_A_STREAM = 75_000
_LEVEL_COLUMNS_A_STREAM = 60_000
_FEWEST_RUNS = 288
_FEWEST_LEVEL_COLUMNS = 144
_MOST_RUNS = 20_000
_CLOCKS_CHANGE_ON_S = 900


class DayView(NamedTuple):
    """The charts run from `start` to `end`. `figures` is the day's row in days.csv."""

    number: int
    name: str
    day: Day
    start: float
    end: float
    figures: Mapping[str, Any]
    episodes: list[Episode]
    bursts: list[str]
    located: bool
    charts: dict[str, charts.Chart]
    strip: charts.Chart

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return charts.ticks(self.day, self.start, self.end)

    @property
    def places(self) -> list[int]:
        return sorted({place for episode in self.episodes for place in places_of(episode)})

    @property
    def clock_change(self) -> tuple[int, int]:
        """How many seconds into the day the clocks change, and by how many; zeros on most days."""
        day = self.day
        if day.date and day.end - day.start != DAY_S:
            for elapsed_s in range(0, round(day.end - day.start), _CLOCKS_CHANGE_ON_S):
                hours, minutes = map(int, day.time(day.start + elapsed_s).split(":"))
                if shift_s := 3600 * hours + 60 * minutes - elapsed_s:
                    return elapsed_s, shift_s
        return 0, 0


def day_name(day: Day) -> str:
    return f"{day.date:%A} {day.date.day} {day.date:%B %Y}" if day.date else day.name.capitalize()


def places_of(episode: Episode) -> list[int]:
    return [place for place in (episode.place, episode.origin, episode.destination) if place is not None]


def day_views(
    parts: Sequence[Observations], diaries: Sequence[Sequence[Episode]], rows: Sequence[Mapping[str, Any]]
) -> Iterator[DayView]:
    """The days of each of `parts` in turn, which is the order of `rows`."""
    numbered = enumerate(rows, 1)
    for part, diary in zip(parts, diaries, strict=True):
        if not part.days:
            continue
        timelines = streams.charted(part)
        strips = _strips(streams.at_a_glance(part, timelines), part.covered, Spans.of(part.days))
        sensors = wording.series([*part.held, "position"] if part.fixes else [*part.held])
        episodes_of = defaultdict(list)
        for episode in diary:
            episodes_of[episode.day].append(episode)
        start = [episodes_of[day.name][0].start if episodes_of[day.name] else day.start for day in part.days]
        end = [episodes_of[day.name][-1].end if episodes_of[day.name] else day.end for day in part.days]
        drawn = _charts(part, timelines, Spans(np.array(start), np.array(end)))
        for row, day in enumerate(part.days):
            number, figures = next(numbered)
            yield DayView(
                number=number,
                name=day_name(day) if len(parts) == 1 else f"{day_name(day)} ({sensors})",
                day=day,
                start=start[row],
                end=end[row],
                figures=figures,
                episodes=episodes_of[day.name],
                bursts=part.in_bursts,
                located=bool(part.fixes),
                charts=drawn[row],
                strip=strips[row],
            )


def by_week(views: Sequence[DayView]) -> dict[str, list[DayView]]:
    weeks = defaultdict(list)
    for view in views:
        date = view.day.date
        monday = date and date - timedelta(date.weekday())
        weeks[f"Week of {monday.day} {monday:%B %Y}" if monday else "With no dates"].append(view)
    return weeks


def _charts(part: Observations, timelines: Mapping[str, Timeline], windows: Spans) -> list[dict[str, charts.Chart]]:
    most_runs = min(max(_RUNS_A_STREAM // len(part.days), _FEWEST_RUNS), _MOST_RUNS)
    level_columns = min(max(_LEVEL_COLUMNS_A_STREAM // len(part.days), _FEWEST_LEVEL_COLUMNS), charts.LEVEL_COLUMNS)
    drawn: list[dict[str, charts.Chart]] = [{} for _ in part.days]
    for name, timeline in timelines.items():
        for row, chart in enumerate(charts.fine_charts(timeline, windows, most_runs)):
            if chart.lanes and name in part.levels:
                start, end = windows.start.item(row), windows.end.item(row)
                today = charts.rows_between(timeline, start, end)
                heights = charts.level_heights(today, part.levels[name], name, start, end, level_columns)
                chart = charts.with_level(chart, heights)
            if chart.lanes:
                drawn[row][name] = chart
    return drawn


def _strips(timelines: Sequence[Timeline], covered: Spans, days: Spans) -> list[charts.Chart]:
    """Each whole day in one row, from the first of `timelines` that has any of it."""
    sources = np.argmax([charts.count_rows(timeline, days) > 0 for timeline in timelines], axis=0)
    drawn = [
        iter(charts.coarse_charts(timeline, covered, days.where(sources == source), _STRIP_COLUMNS))
        for source, timeline in enumerate(timelines)
    ]
    return [next(drawn[source]) for source in sources]
