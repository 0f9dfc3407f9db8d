"""The stays, trips and corrections, as data for the page's script. Unlike episodes, they are not cut at midnight."""

from typing import Any

from ...day.internal import Correction, Observations
from ...io import Clock
from ...io.internal import DETAILS
from ...location.internal import MODES


def travel_data(located: Observations | None) -> dict[str, Any]:
    """A stay is its start, end and place. A trip is a list of legs, each its start, end, mode and detail."""
    if located is None:
        return {"stays": [], "trips": [], "corrections": []}
    return {
        "clock": located.clock.kind,
        "modes": MODES,
        "details": sorted(DETAILS),
        "stays": [(round(stay.start), round(stay.end), stay.place) for stay in located.travel.stays],
        "trips": [
            [(round(leg.start), round(leg.end), leg.mode, leg.detail) for leg in trip.legs]
            for trip in located.travel.trips
        ],
        "corrections": [_correction(row, located.clock) for row in located.corrections],
    }


def _correction(row: Correction, clock: Clock) -> dict[str, Any]:
    """The script knows the time zone only on the report's own days, and a row may be about others."""
    times = [(clock.to_text(t) or "").replace(".000", "") for t in (row.start, row.end)]
    mode = row.mode or ("" if row.place else "stay")
    return {"start": row.start, "end": row.end, "mode": mode, "place": row.place, "times": times}
