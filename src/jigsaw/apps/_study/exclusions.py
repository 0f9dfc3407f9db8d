"""How many participants and days each rule excluded, in the order of a paper's flow chart."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .means import FAMILIES
from .outcome import Row

EXCLUSION_COLUMNS = ("measures", "rule", "participants_excluded", "days_excluded", "participants_left", "days_left")
# The column that is not zero on a day with any data for a family.
_HAS_DATA = {
    "day": "recorded_s",
    "motion": "motion_coverage",
    "sound": "sound_coverage",
    "position": "position_coverage",
    "night": "motion_coverage",
}


def exclusion_rows(
    summaries: Iterable[Mapping[str, Any]], everyone: int, valid_hours: float, least_days: int
) -> Iterator[Row]:
    """A participant is excluded by the rule that leaves them no day. Sensors that nobody has get no rows."""
    days_left = Counter[tuple[str, int]]()
    people_left = Counter[tuple[str, int]]()
    used = {"day"}
    for summary in summaries:
        sensed = {family for family in FAMILIES if any(day.get(_HAS_DATA[family]) for day in summary["days"])}
        used |= sensed - {"night"}
        used |= {"night"} if summary["measures"]["device"] == "wrist" else set()
        for family in FAMILIES:
            for step, days in enumerate(_days_after_each_rule(summary, family, least_days)):
                days_left[family, step] += days
                people_left[family, step] += days > 0
    for family in (family for family in FAMILIES if family in used):
        people, days = everyone, days_left[family, 0]
        for step, rule in enumerate(_rules(family, valid_hours, least_days)):
            left = people_left[family, step], days_left[family, step]
            yield dict(zip(EXCLUSION_COLUMNS, (family, rule, people - left[0], days - left[1], *left), strict=True))
            people, days = left


def _rules(family: str, valid_hours: float, least_days: int) -> list[str]:
    is_night = family == "night"
    return [
        "could not be analysed",
        "outside the participant's period",
        "not valid, with time left out",
        "no data",
        "no night could be measured" if is_night else f"under {valid_hours:g} hours of usable data",
        f"fewer {'nights' if is_night else 'valid days'} than {least_days}",
    ]


def _days_after_each_rule(summary: Mapping[str, Any], family: str, least_days: int) -> list[int]:
    days = summary["days"]
    flag = FAMILIES[family].flag
    lost = summary["measures"]["days_dropped"]
    in_period = len(days) + lost["left_out"]
    not_left_out = [day for day in days if day.get(flag) or not day.get("left_out_min")]
    with_data = sum(bool(day.get(flag) or day.get(_HAS_DATA[family])) for day in not_left_out)
    valid = sum(bool(day.get(flag)) for day in days)
    in_means = valid if valid >= least_days else 0
    return [in_period + lost["outside_period"], in_period, len(not_left_out), with_data, valid, in_means]
