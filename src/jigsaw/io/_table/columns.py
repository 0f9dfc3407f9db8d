"""Finds the columns that hold three axes or a position: as the user says, by name, or by their values."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._base.arrays import Floats
from .._log import NoSensorData, listing
from .._options import Options
from . import names
from .base import Table, number
from .level import measure
from .names import Sensor

AXES = ("x", "y", "z")
_UNKNOWN_RATE_STEP_S = 0.02


@dataclass(frozen=True)
class Triad:
    columns: tuple[int, ...]
    sensor: Sensor | None  # as the columns' own names say
    unit: str | None
    family: str = ""
    named: bool = True  # false if only the unit suggests the sensor


def given_columns(table: Table, options: Options, roles: tuple[str, ...]) -> dict[str, int]:
    """The places of the columns that the user named or numbered for `roles`."""
    return {role: _place(table, wanted) for role, wanted in options.columns.items() if role in roles}


def _place(table: Table, wanted: str | int) -> int:
    text = str(wanted).strip()
    for spell in (str, str.casefold, lambda name: names.parse(name).words):
        spelled = [spell(name) for name in table.names]
        if isinstance(wanted, str) and spell(text) and spell(text) in spelled:
            return spelled.index(spell(text))
    if text.isdecimal() and 1 <= int(text[:9]) <= len(table.names):
        return int(text) - 1
    raise NoSensorData(f"{table.name} has no column {wanted!r} (--columns); it has {describe_columns(table)}")


def describe_columns(table: Table) -> str:
    named = [repr(name) for name in table.names if name]
    return f"the columns {listing(named, 12)}" if named else f"{len(table.names)} columns with no names"


def named_triads(table: Table) -> list[Triad]:
    """Each set of columns whose names differ only in x, y and z."""
    families: dict[tuple[str, str | None], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    parsed = [names.parse(name) for name in table.names]
    for at, name in enumerate(parsed):
        if name.axis is not None:
            families[name.family, name.unit][name.axis].append(at)
    if not any(len(axes) == 3 for axes in families.values()):  # the unit may be written on one axis only
        families.clear()
        for at, name in enumerate(parsed):
            if name.axis is not None:
                families[name.family, None][name.axis].append(at)
    found = []
    for (family, _), axes in families.items():
        for columns in zip(axes[0], axes[1], axes[2], strict=False):
            sensor = next((parsed[at].sensor for at in columns if parsed[at].sensor), None)
            unit = next((parsed[at].unit for at in columns if parsed[at].unit), None)
            found.append(Triad(columns, sensor, unit, family, parsed[columns[0]].names_sensor))
    return found


def unnamed_triad(table: Table, taken: set[int], step_s: float | None) -> Triad | None:
    """Three neighbouring columns of numbers that show gravity, or that are all there is."""
    values = _spare_numbers(table, taken)
    runs = [(at, at + 1, at + 2) for at in values if at + 1 in values and at + 2 in values]
    parsed = [names.parse(name) for name in table.names]

    def misfit(run: tuple[int, ...]) -> float:
        xyz = np.column_stack([values[at] for at in run])
        if len(xyz) < 8 or any(np.all(np.diff(column) >= 0) for column in xyz.T):  # an index, a label or a constant
            return np.inf
        return measure(xyz, step_s or _UNKNOWN_RATE_STEP_S).misfit

    best = min(runs, key=misfit, default=None)
    accelerations = [run for run in runs if all(parsed[at].sensor in names.ACCELERATIONS for at in run)]
    if accelerations:
        best = accelerations[0]
    elif best is None or (misfit(best) == np.inf and (len(values) > 3 or any(table.names))):
        return None
    return Triad(best, parsed[best[0]].sensor, parsed[best[0]].unit)


def named_position(table: Table) -> dict[str, int]:
    """The first filled column for each of lat, lon, accuracy and speed."""
    found: dict[str, int] = {}
    parsed = [names.parse(name) for name in table.names]
    for at in sorted(range(len(parsed)), key=lambda at: not table.cells(at) if parsed[at].position_role else True):
        if (role := parsed[at].position_role) and parsed[at].axis is None:
            found.setdefault(role, at)
    return found


def unnamed_position(table: Table, taken: set[int]) -> dict[str, int]:
    """Two neighbouring columns that creep in fine steps, as degrees do."""
    values = _spare_numbers(table, taken)

    def creeps(column: Floats) -> bool:
        size = np.abs(column)
        fine = np.mean(np.abs(column * 1e3 - np.round(column * 1e3)) > 1e-6) > 0.5
        slow = len(column) > 4 and np.ptp(column) > 0 and np.median(np.abs(np.diff(column))) < 2e-3
        return bool(fine and slow and size.max() <= 180 and np.ptp(column) < 5)

    for first, second in pairwise(values):
        a, b = values[first], values[second]
        if second == first + 1 and creeps(a) and creeps(b) and np.hypot(a, b).min() > 11:  # more than 1 g in m/s²
            lat_first = np.abs(a).max() <= 90 and names.parse(table.names[first]).axis != 0  # on maps, x is longitude
            return {"lat": first, "lon": second} if lat_first else {"lat": second, "lon": first}
    return {}


def _spare_numbers(table: Table, taken: set[int]) -> dict[int, Floats]:
    """The sample of each column of numbers whose name claims no other meaning, over the rows that have them all."""
    found = {}
    for at, name in enumerate(map(names.parse, table.names[:100])):
        claimed = name.is_time or name.is_device or name.sensor is Sensor.OTHER or name.position_role in ("lat", "lon")
        if at not in taken and not claimed:
            column = np.array([number(row[at]) for row in table.sample])
            if len(column) and np.mean(np.abs(column) < 1e30) > 0.8:
                found[at] = column
    whole = np.all([np.abs(column) < 1e30 for column in found.values()], axis=0)
    return {at: column[whole] for at, column in found.items()} if np.any(whole) else {}
