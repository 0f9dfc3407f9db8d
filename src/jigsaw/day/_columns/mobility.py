"""Places, trips and the measures of mobility, and what the person's other days say of each day's travel."""

from datetime import UTC

import numpy as np

from ..._base.arrays import Floats
from ..._spans import Spans
from ...measures import routine_index
from ...measures.internal import GapImputer, MobilityMeter
from .._observations import Observations
from .table import DayTable


def add_mobility(table: DayTable, observed: Observations, fix_times: Floats) -> None:
    seen = table.seconds_of(observed.located) + table.spans.tally(fix_times)
    seen += table.seconds_of(Spans.of(observed.legs))
    meter = MobilityMeter(observed.travel)
    days = [meter.measure(day.start, day.end, observed.names.homes(day.start, day.end)) for day in table.days]

    def column(name: str) -> Floats:
        return np.array([getattr(day, name) for day in days], np.float64)  # None becomes NaN

    trips = table.spans.tally(Spans.of(observed.travel.trips).start)
    table.add({"places": column("places"), "trips": trips}, None, seen)
    metres = observed.metres_by_mode(table.spans)
    table.add({"distance_m": np.sum([*metres.values()], axis=0)}, 1, seen)
    table.add({f"{mode}_m": by_day for mode, by_day in metres.items()}, 1, seen)
    table.add({"home_min": column("home_s") / 60}, 1, seen)
    table.add({"left_home_h": table.hours_of_day(day.left_home for day in days)}, 3, seen)
    table.add({"returned_home_h": table.hours_of_day(day.returned_home for day in days)}, 3, seen)
    table.add({name: column(name) for name in ("max_home_distance_m", "radius_of_gyration_m")}, 1, seen)
    table.add({"location_entropy": column("location_entropy")}, 4, seen)


def add_routine(table: DayTable, observed: Observations) -> None:
    """A gap is time in no stay and in no leg of a known mode. A stay that was inferred is no gap."""
    stays = observed.travel.stays
    legs = [leg for leg in observed.legs if leg.mode != "unknown"]
    moving = Spans.of(legs)
    explained = Spans.of(stays).joined(moving)
    table.add({"position_gap_min": (table.spans.end - table.spans.start - table.seconds_of(explained)) / 60}, 1)
    imputer = GapImputer(table.days, explained, observed.clock.zone or UTC)
    metres = imputer.totals(moving, np.array([leg.distance_m for leg in legs]))
    # The straight line across a gap is a distance that was certainly travelled.
    least_m = {day.date: row["distance_m"] or 0 for day, row in zip(table.days, table.rows, strict=True)}
    table.add_by_date("distance_m_imputed", {day: max(total, least_m[day]) for day, total in metres.items()}, 1)
    table.add({"travel_min": table.seconds_of(moving) / 60}, 1, table.seconds_of(explained))
    table.add_by_date("travel_min_imputed", imputer.totals(moving, (moving.end - moving.start) / 60), 1)
    at_home = Spans.of(stay for stay in stays if stay.place in observed.names.homes(stay.start, stay.end))
    home_min = imputer.totals(at_home, (at_home.end - at_home.start) / 60) if len(at_home) else {}
    table.add_by_date("home_min_imputed", home_min, 1)
    table.add_by_date("routine_index", routine_index(observed.travel, observed.clock.zone), 3)
