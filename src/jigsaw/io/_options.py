"""What a user can state where a file does not."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from typing import TypedDict

from .._base.checks import number
from ..errors import InputError
from ._clock import find_zone

STANDARD_GRAVITY = 9.80665
PER_G = {
    "g": 1.0,
    "m/s2": STANDARD_GRAVITY,
    "mg": 1000.0,
    "cm/s2": 100 * STANDARD_GRAVITY,
    "ft/s2": 32.17405,
    "g/64": 64.0,
}
COUNTS = "counts"
PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9, "min": 1 / 60, "h": 1 / 3600}
DATE_ORDERS = ("dmy", "mdy", "ymd")
WRIST = "wrist"
POSITIONS = (WRIST, "other")
ROLES = ("time", "date", "x", "y", "z", "lat", "lon", "accuracy", "speed")


class ReadOptions(TypedDict, total=False):
    """The keyword options of `read`, `analyze` and `batch`. Jigsaw detects whatever is omitted or None.

    Attributes
    ----------
    tz : str or datetime.tzinfo
        The time zone of local times, such as "Europe/Paris" or "+01:00".
    columns : mapping of str to str or int
        The column, by name or by number from 1, for each role: "time", "date", "x", "y", "z", "lat", "lon",
        "accuracy" or "speed".
    unit : {"g", "m/s2", "mg", "cm/s2", "ft/s2", "g/64", "counts"}
        The unit of acceleration.
    gravity : bool
        Whether the acceleration includes gravity.
    rate : float
        The rate of evenly spaced rows of acceleration, in Hz.
    time_unit : {"s", "ms", "us", "ns", "min", "h"}
        The unit of numeric times.
    date_order : {"dmy", "mdy", "ymd"}
        How to read dates such as 01/02/24.
    device : str
        The device to take from a file that holds several.
    position : {"wrist", "other"}
        Where the accelerometer was worn.

    Examples
    --------
    >>> options = jigsaw.io.ReadOptions(tz="Europe/Paris", unit="g")
    >>> jigsaw.read("walk.csv", **options)
    <Recording with accel>
    """

    tz: str | tzinfo | None
    columns: Mapping[str, str | int] | None
    unit: str | None
    gravity: bool | None
    rate: float | None
    time_unit: str | None
    date_order: str | None
    device: str | None
    position: str | None


@dataclass(frozen=True)
class Options:
    zone: tzinfo | None
    columns: Mapping[str, str | int]
    unit: str | None
    gravity: bool | None
    rate: float | None
    time_unit: str | None
    date_order: str | None
    device: str | None
    position: str | None

    def given(self) -> list[str]:
        """The names of the options that the user gave."""
        stated = vars(self) | {"tz": self.zone, "columns": self.columns or None}
        return [name for name in ReadOptions.__annotations__ if stated[name] is not None]


def checked(given: ReadOptions) -> Options:
    if unknown := sorted(given.keys() - ReadOptions.__annotations__.keys()):
        raise InputError(f"{unknown[0]} is not a reading option; they are {', '.join(ReadOptions.__annotations__)}")
    tz, rate, device, gravity = given.get("tz"), given.get("rate"), given.get("device"), given.get("gravity")
    if gravity not in (None, True, False):
        raise InputError(f"gravity must be True, False or None, got {gravity!r}")
    return Options(
        zone=tz if tz is None or isinstance(tz, tzinfo) else find_zone(str(tz)),
        columns=_columns(given.get("columns") or {}),
        unit=_choice("unit", given.get("unit"), (*PER_G, COUNTS)),
        gravity=gravity,
        rate=None if rate is None else number("rate", rate, 0.001, 100_000),
        time_unit=_choice("time unit", given.get("time_unit"), tuple(PER_SECOND)),
        date_order=_choice("date order", given.get("date_order"), DATE_ORDERS),
        device=None if device is None else str(device),
        position=_choice("position", given.get("position"), POSITIONS),
    )


def _choice(name: str, value: str | None, allowed: tuple[str, ...]) -> str | None:
    if value is None:
        return None
    spelled = str(value).lower().replace("^", "").replace("²", "2").replace("µ", "u")
    if spelled not in allowed:
        raise InputError(f"the {name} must be one of {', '.join(allowed)}, got {value!r}")
    return spelled


def _columns(columns: Mapping[str, str | int]) -> dict[str, str | int]:
    if not isinstance(columns, Mapping):
        raise InputError(f"columns must map roles to names, like {{'time': 'ts'}}, got {columns!r}")
    if unknown := [role for role in columns if role not in ROLES]:
        raise InputError(f"{unknown[0]!r} is not a column role; the roles are {', '.join(ROLES)}")
    for together in (("x", "y", "z"), ("lat", "lon")):
        if 0 < sum(role in columns for role in together) < len(together):
            raise InputError(f"name the columns {', '.join(together)} together or not at all")
    return dict(columns)
