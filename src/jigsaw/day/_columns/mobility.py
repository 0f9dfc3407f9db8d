"""Places, trips and the measures of mobility."""

import numpy as np

from ..._base.arrays import Floats
from ...measures import measure_mobility
from .._observations import Observations
from .._spans import Spans, sum_within
from .table import DayTable


def add_mobility(table: DayTable, observed: Observations, fix_times: Floats) -> None:
    seen = table.seconds_of(observed.located) + sum_within(fix_times, table.spans)
    seen += table.seconds_of(Spans.of(observed.legs))
    days = [
        measure_mobility(observed.travel, day.start, day.end, home=observed.names.homes(day.start, day.end))
        for day in table.days
    ]

    def column(name: str) -> Floats:
        return np.array([getattr(day, name) for day in days], np.float64)  # None becomes NaN

    trips = sum_within(Spans.of(observed.travel.trips).start, table.spans)
    table.add({"places": column("places"), "trips": trips}, None, seen)
    metres = observed.metres_by_mode(table.spans)
    table.add({"distance_m": np.sum([*metres.values()], axis=0)}, 1, seen)
    table.add({f"{mode}_m": by_day for mode, by_day in metres.items()}, 1, seen)
    table.add({"home_min": column("home_s") / 60}, 1, seen)
    table.add({"left_home_h": table.hours_of_day(day.left_home for day in days)}, 3, seen)
    table.add({"returned_home_h": table.hours_of_day(day.returned_home for day in days)}, 3, seen)
    table.add({name: column(name) for name in ("max_home_distance_m", "radius_of_gyration_m")}, 1, seen)
    table.add({"location_entropy": column("location_entropy")}, 4, seen)
