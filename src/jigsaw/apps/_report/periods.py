"""Totals by month and year."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..._spans import Spans
from ...day.internal import Observations
from .days import DayView


class Period(NamedTuple):
    """`key` is how the ISO dates of its days begin. `metres` has every mode of travel that any period has."""

    key: str
    name: str
    days: int
    places: int
    steps: int | None
    metres: dict[str, float]
    parts: list["Period"]


def whole_history(views: Sequence[DayView], located: Observations | None) -> Period | None:
    """Its parts are the years and theirs the months, the latest first. A single month needs no table."""
    months = defaultdict(list)
    for view in views:
        if view.day.date:
            months[view.day.date.replace(day=1)].append(view)
    if len(months) < 2:
        return None
    metres = _metres_by_day(located) if located else {}

    def period(key: str, name: str, own: list[DayView], parts: list[Period]) -> Period:
        steps = [view.figures["steps_estimated"] for view in own if view.figures.get("steps") is not None]
        return Period(
            key,
            name,
            days=len({view.day.date for view in own if view.figures["recorded_s"]}),
            places=len({episode.place for view in own for episode in view.episodes} - {None}),
            steps=sum(steps) if steps else None,
            metres={mode: sum(days[view.day.name] for view in own if view.located) for mode, days in metres.items()},
            parts=parts,
        )

    def year(number: int) -> Period:
        own = sorted((month for month in months if month.year == number), reverse=True)
        parts = [period(f"{month:%Y-%m}", f"{month:%B %Y}", months[month], []) for month in own]
        return period(str(number), str(number), [view for month in own for view in months[month]], parts)

    years = [year(number) for number in sorted({month.year for month in months}, reverse=True)]
    return period("", "All days", [view for own in months.values() for view in own], years)


def _metres_by_day(located: Observations) -> dict[str, dict[str, float]]:
    names = [day.name for day in located.days]
    by_mode = located.metres_by_mode(Spans.of(located.days))
    return {mode: dict(zip(names, metres.tolist(), strict=True)) for mode, metres in by_mode.items() if metres.any()}
