"""How much of each day was recorded, and whether that is enough."""

import numpy as np

from ..._base.arrays import Floats, ratio
from ..._spans import Spans
from .._observations import Observations
from .table import DayTable

_SLACK_S = 10.0  # whole frames leave the last seconds of a full day unlabelled


def add_coverage(table: DayTable, observed: Observations) -> None:
    length = table.spans.end - table.spans.start
    recorded = table.seconds_of(observed.recorded)
    table.add_by_date("weekday", {day.date: day.date.isoweekday() for day in table.days if day.date}, None)
    table.add({"day_s": length, "recorded_s": recorded}, 3)
    if len(observed.left_out):
        table.add({"left_out_min": table.seconds_of(observed.left_out) / 60}, 1)
    shares = {
        "coverage": recorded,
        "motion_coverage": table.seconds_of(Spans.labelled(observed.motion)),
        "sound_coverage": table.seconds_of(Spans.labelled(observed.sound)),
        "position_coverage": table.seconds_of(observed.located),
        "sampled_coverage": table.seconds_of(observed.covered),
    }
    table.add({name: seconds / length for name, seconds in shares.items()}, 6)


def add_validity(table: DayTable, observed: Observations, worn_s: Floats | None, valid_hours: float) -> None:
    """`worn_s` is each day's wear for a body-worn device, less a wrist's sleep. Bursts count with their pauses."""

    def enough(seconds: Floats) -> Floats:
        return np.asarray((seconds > 0) & (seconds >= 3600 * valid_hours - _SLACK_S), np.float64)

    sampled = {name: table.seconds_of(Spans.labelled(observed.held.get(name))) for name in ("motion", "sound")}
    hours = {
        "day": table.seconds_of(observed.covered) if worn_s is None else worn_s,
        "motion": sampled["motion"] if worn_s is None else worn_s,
        "sound": sampled["sound"],
        "position": table.seconds_of(observed.located),
    }
    table.add({"usable_h": hours["day"] / 3600}, 2)
    table.add({f"valid_{name}": enough(seconds) for name, seconds in hours.items()}, None)


def add_duty_cycle(table: DayTable, observed: Observations, sensor: str) -> None:
    recorded = table.seconds_of(Spans.labelled(getattr(observed, sensor)))
    sampled = table.seconds_of(Spans.labelled(observed.held[sensor]))
    table.add({f"{sensor}_duty_cycle": ratio(recorded, sampled)}, 4, recorded)
