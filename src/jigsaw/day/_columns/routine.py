"""What the person's other days say of this one's travel: its gaps filled in, and how usual it was."""

from datetime import UTC

from ..._base.arrays import Floats
from ...measures import routine_index
from ...measures.internal import Imputer
from .._observations import Observations
from .._spans import Spans
from .table import DayTable


def add_routine(table: DayTable, observed: Observations) -> None:
    """A gap is time in no stay and in no leg of a known mode. A stay that was inferred is no gap."""
    stays = observed.travel.stays
    legs = [leg for leg in observed.legs if leg.mode != "unknown"]
    moving = Spans.of(legs)
    explained = Spans.of(stays).joined(moving)
    table.add({"position_gap_min": (table.spans.end - table.spans.start - table.seconds_of(explained)) / 60}, 1)
    start, end = table.minutes.start, table.minutes.end
    imputer = Imputer(start, explained.within(start, end), observed.clock.zone or UTC)

    def minutes(spans: Spans) -> Floats:
        return spans.within(start, end) / 60

    metres = imputer.totals(moving.within(start, end, [leg.distance_m for leg in legs]))
    # The straight line across a gap is a distance that was certainly travelled.
    least_m = {day.date: row["distance_m"] or 0 for day, row in zip(table.days, table.rows, strict=True)}
    table.add_by_date("distance_m_imputed", {day: max(total, least_m[day]) for day, total in metres.items()}, 1)
    table.add({"travel_min": table.seconds_of(moving) / 60}, 1, table.seconds_of(explained))
    table.add_by_date("travel_min_imputed", imputer.totals(minutes(moving)), 1)
    at_home = Spans.of(stay for stay in stays if stay.place in observed.names.homes(stay.start, stay.end))
    table.add_by_date("home_min_imputed", imputer.totals(minutes(at_home)) if len(at_home) else {}, 1)
    table.add_by_date("routine_index", routine_index(observed.travel, observed.clock.zone), 3)
