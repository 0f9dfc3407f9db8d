"""Each participant's means over their valid days: over all of them, and over weekdays and weekends."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from .dictionary import day_column
from .outcome import Row


class Family(NamedTuple):
    """The column that counts the valid days of a family of columns, and the one that says which those are."""

    total: str
    flag: str


FAMILIES = {
    "day": Family("valid_days", "valid_day"),
    "motion": Family("valid_motion_days", "valid_motion"),
    "sound": Family("valid_sound_days", "valid_sound"),
    "position": Family("valid_position_days", "valid_position"),
    "night": Family("nights", "sleep_min"),
}
OF_WHOLE_RECORDING = ("interdaily_stability", "intradaily_variability")
_DAY_TYPES = {"weekday": (1, 2, 3, 4, 5), "weekend": (6, 7)}


def mean_columns(day_columns: Sequence[str]) -> list[str]:
    counts = [family.total for family in FAMILIES.values()]
    return ["days", *counts, *(name for name in day_columns if day_column(name).family in FAMILIES)]


def mean_row(summary: Mapping[str, Any], day_columns: Sequence[str], least_days: int) -> Row:
    enough = _families_with_enough(summary["days"], least_days)
    whole = {name: summary["measures"].get(name) for name in OF_WHOLE_RECORDING if "motion" in enough}
    return _means(summary["days"], day_columns, enough) | whole


def day_type_rows(days: Sequence[Row], day_columns: Sequence[str], least_days: int) -> Iterator[Row]:
    """A night goes with its morning, so the weekend's are Friday's and Saturday's."""
    enough = _families_with_enough(days, least_days)
    for day_type, weekdays in _DAY_TYPES.items():
        own = [day for day in days if day.get("weekday") in weekdays]
        yield {"day_type": day_type, **_means(own, day_columns, enough)}


def _families_with_enough(days: Sequence[Row], least_days: int) -> set[str]:
    return {name for name, family in FAMILIES.items() if sum(bool(day.get(family.flag)) for day in days) >= least_days}


def _means(days: Sequence[Row], day_columns: Sequence[str], families: set[str]) -> dict[str, object]:
    """A sensor's measures come from the days on which that sensor has enough data, whatever the others have."""
    valid = {name: [day for day in days if day.get(family.flag)] for name, family in FAMILIES.items()}
    row: dict[str, object] = {"days": len(days)}
    row |= {family.total: len(valid[name]) for name, family in FAMILIES.items()}
    for column in day_columns:
        family = day_column(column).family
        if family in families and (figures := [day[column] for day in valid[family] if day.get(column) is not None]):
            row[column] = round(fmean(figures), 4)
    return row
