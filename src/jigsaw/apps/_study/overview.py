"""One page for a whole study: who has data on which day, and who needs attention."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from ..._base.storage.atomic import atomic_write
from ..._base.version import __version__
from .dictionary import read_template
from .outcome import Participant, Row
from .store import PARTICIPANTS, Store

_SENSORS = {"accel": "acceleration", "audio": "sound", "gps": "position"}
_LEFT_LYING = 0.9  # of a day's sampled motion
_SHADES = 4
_MOST_WARNINGS = 3


class Cell(NamedTuple):
    """`kind` is "none", "short", or "valid" and a shade from 1 to 4."""

    day: str
    hours: float
    kind: str


class Line(NamedTuple):
    """One participant. `concerns` says why they need attention."""

    name: str
    report: str | None
    sensors: list[str]
    cells: list[Cell]
    valid_days: int
    concerns: list[str]


def write_overview(path: Path, store: Store, participants: Sequence[Participant], valid_hours: float) -> None:
    import jinja2

    lines = [_line(participant, store, valid_hours) for participant in participants]
    _note_missing_sensors([line for line in lines if line.report])
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    page = environment.from_string(read_template("overview.html")).generate(
        title=store.study.name,
        lines=lines,
        longest=max((len(line.cells) for line in lines), default=0),
        valid_hours=valid_hours,
        version=__version__,
    )
    with atomic_write(path) as file:
        file.writelines(part.encode(errors="backslashreplace") for part in page)


def _line(participant: Participant, store: Store, valid_hours: float) -> Line:
    if participant.folder is None:
        concern = f"Failed: {participant.cause}" if participant.cause else "Not analysed yet; run the batch again"
        return Line(participant.name, report=None, sensors=[], cells=[], valid_days=0, concerns=[concern])
    summary = store.summary(participant.folder.name)
    days = summary["days"]
    return Line(
        participant.name,
        report=f"{PARTICIPANTS}/{quote(participant.folder.name)}/report.html",
        sensors=[name for stream, name in _SENSORS.items() if stream in summary["input"]],
        cells=[_cell(day) for day in days],
        valid_days=sum(day["valid_day"] for day in days),
        concerns=[*_of_coverage(days, valid_hours), *_of_measures(summary), *_of_warnings(participant.warnings)],
    )


def _cell(day: Row) -> Cell:
    if day["valid_day"]:
        kind = f"valid{min(int(day['usable_h'] / 24 * _SHADES) + 1, _SHADES)}"
    else:
        kind = "short" if day["recorded_s"] else "none"
    return Cell(day["day"], day["usable_h"], kind)


def _of_coverage(days: Sequence[Row], valid_hours: float) -> Iterator[str]:
    valid = [day for day in days if day["valid_day"]]
    inner = days[1:-1]  # the first and last are seldom whole
    if not valid:
        yield f"No day has {valid_hours:g} hours of usable data"
    elif len(valid) < len(inner) / 2:
        yield f"Only {len(valid)} of {len(days)} days are valid"
    if empty := sum(not day["recorded_s"] for day in days):
        yield f"Nothing was recorded on {_days(empty)}"
    if unworn := sum(
        not day["valid_day"] and (day.get("nonwear_min_estimated") or 0) > 60 * day["usable_h"] for day in inner
    ):
        yield f"The device was mostly not worn on {_days(unworn)}"
    if lying := sum(map(_lay_all_day, valid)):
        yield f"The phone lay unmoved nearly all day on {_days(lying)}, so it says little about its owner"
    for sensor, name in (("motion", "acceleration"), ("position", "position")):
        is_recorded = any(day[f"{sensor}_coverage"] for day in days)
        if is_recorded and 2 * sum(day[f"valid_{sensor}"] for day in valid) < len(valid):
            yield f"Most valid days have under {valid_hours:g} hours of {name}"


def _lay_all_day(day: Row) -> bool:
    if not (day["valid_motion"] and day.get("unmoved_min_estimated") and day["motion_duty_cycle"]):
        return False
    sampled_s = day["motion_coverage"] * day["day_s"] / day["motion_duty_cycle"]
    return bool(60 * day["unmoved_min_estimated"] >= _LEFT_LYING * sampled_s)


def _of_measures(summary: Mapping[str, Any]) -> Iterator[str]:
    measures = summary["measures"]
    valid_days = sum(day["valid_motion"] for day in summary["days"])
    if valid_days and measures["device"] != "phone" and measures["calibration"] is None:
        yield "The sensor could not be calibrated, so ENMO may be biased"
    if valid_days >= 2 and measures["device"] == "wrist" and not any(day["sleep_min"] for day in summary["days"]):
        yield "No night of sleep was recorded whole; the device may be taken off at night"


def _of_warnings(warnings: Sequence[str]) -> Iterator[str]:
    yield from warnings[:_MOST_WARNINGS]
    if len(warnings) > _MOST_WARNINGS:
        yield f"The report has {len(warnings) - _MOST_WARNINGS} more warnings"


def _note_missing_sensors(lines: Sequence[Line]) -> None:
    for sensor, count in Counter(sensor for line in lines for sensor in line.sensors).items():
        for line in lines:
            if 2 * count > len(lines) and sensor not in line.sensors:
                line.concerns.insert(0, f"No {sensor}, which most participants have")


def _days(count: int) -> str:
    return "1 day" if count == 1 else f"{count} days"
