"""The night that ends on each day, and the day's other sleep."""

import numpy as np

from ..._base.arrays import Floats
from ..._spans import Spans
from ...measures import Night, sleep_regularity
from .._calendar import Day
from .._observations import Observations
from .table import DayTable


def add_sleep(table: DayTable, observed: Observations) -> None:
    nights = [night_of(day, observed.nights) for day in table.days]

    def column(name: str) -> Floats:
        return np.array([getattr(night, name, None) for night in nights], np.float64)  # None becomes NaN

    for name in ("onset", "waking", "midpoint"):
        table.add({f"sleep_{name}_h": table.hours_of_day(getattr(night, name, None) for night in nights)}, 3)
    table.add({"sleep_min": column("asleep_s") / 60}, 1)
    table.add({"sleep_efficiency": column("efficiency")}, 3)
    table.add({"waso_min": column("waso_s") / 60, "sleep_missing_min": column("missing_s") / 60}, 1)
    table.add({"awakenings": column("awakenings"), "sleep_guided": column("guided")}, None)
    sleep = observed.actigraphy and observed.actigraphy.sleep
    divided = observed.divided_sleep
    scored = table.seconds_of(Spans.labelled(sleep))
    table.add({"naps": table.spans.tally(Spans.labelled(divided and divided.naps).start)}, None, scored)
    table.add({"nap_min": table.seconds_of(Spans.labelled(divided and divided.other)) / 60}, 1, scored)
    table.add_by_date("sleep_regularity", sleep_regularity(sleep, observed.clock.zone) if sleep else {}, 1)


def night_of(day: Day, nights: list[Night]) -> Night | None:
    """With no dates there is no noon, and a day has the longest sleep that ends in it."""
    if day.date:
        return next((night for night in nights if night.date == day.date), None)
    ending = [night for night in nights if day.start < night.waking <= day.end]
    return max(ending, key=lambda night: night.asleep_s, default=None)
