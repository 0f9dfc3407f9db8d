"""The nights, and each day's measures of health, in words."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..._base.units import DAY_S
from ...day.internal import Day, Observations, wording

# By their columns in days.csv.
_MOTION_MINUTES = {
    "wear_min_estimated": "worn",
    "unmoved_min_estimated": "phone lay unmoved",
    "sedentary_min_estimated": "sedentary",
    "light_min_estimated": "light activity",
    "moderate_min_estimated": "moderate",
    "vigorous_min_estimated": "vigorous",
}


class NightView(NamedTuple):
    """`day` is that of waking. `left` and `width` place the night between two noons, in percent."""

    day: Day
    onset: str
    waking: str
    asleep_s: float
    efficiency: float
    left: float
    width: float


def night_views(part: Observations) -> Iterator[NightView]:
    midnights = [day.start for day in part.days]
    for night in part.nights:
        evening = part.days[max(bisect_right(midnights, night.onset) - 1, 0)]
        morning = part.days[max(bisect_right(midnights, night.waking) - 1, 0)]
        length = (night.waking - night.onset) / DAY_S
        # A night belongs to the 24 hours from noon that hold its middle.
        middle = ((night.onset - evening.start) / DAY_S + length / 2 + 0.5) % 1
        yield NightView(
            day=morning,
            onset=evening.time(night.onset),
            waking=morning.time(night.waking),
            asleep_s=night.asleep_s,
            efficiency=night.efficiency,
            left=round(100 * (middle - length / 2), 1),
            width=round(100 * length, 1),
        )


def day_measures(figures: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The name and amount of each measure in a row of days.csv, but for those that are unknown or zero."""
    if minutes := figures.get("sleep_min"):
        yield "slept", wording.duration(60 * minutes)
    if figures.get("naps"):
        yield "napped", wording.duration(60 * figures["nap_min"])
    for column, name in _MOTION_MINUTES.items():
        if minutes := figures.get(column):
            yield name, _about(figures, "motion") + wording.duration(60 * minutes)
    if figures.get("wear_min_estimated") and not figures.get("valid_day"):
        yield "enough wear for a valid day", "no"
    if cadence := round(figures.get("peak_30min_cadence_estimated") or 0):
        yield "peak 30-minute cadence", f"{_about(figures, 'motion')}{cadence} steps/min"
    if minutes := figures.get("home_min"):
        yield "at home", wording.duration(60 * minutes)
    if metres := figures.get("max_home_distance_m"):
        yield "farthest from home", wording.distance(metres)
    if count := figures.get("conversations"):
        talk = _about(figures, "sound") + wording.duration(60 * (figures.get("conversation_min_estimated") or 0))
        yield "conversations", f"{count:,}, lasting {talk}"


def _about(figures: Mapping[str, Any], stream: str) -> str:
    return "about " if (figures.get(f"{stream}_duty_cycle") or 1) < 1 else ""
