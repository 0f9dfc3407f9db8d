"""Chooses a table's time column and works out its unit, origin, zone and date order."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC
from functools import cached_property
from itertools import permutations
from typing import Literal, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.units import DAY_S
from ...errors import InputError
from .._claims import Claim, Claims, Rank, by_file, by_format, by_option, by_values, known, strongest
from .._clock import (
    DOTNET_TICKS_1970,
    EARLIEST_S,
    SPREADSHEET_1970,
    SPREADSHEET_DAYS,
    Clock,
    Localizer,
    Unwrapper,
    fixed_zone,
)
from .._log import Log
from .._options import PER_SECOND, Options
from . import names
from .base import Block, Facts, Kind, Table, number, stamp
from .names import Sensor

_FINE_SHARE = 0.7  # of the distinct stamps in the finest column
_NO_TIME_FROM = 1e30  # in any unit; sums of such numbers could overflow
_EPOCH_RANGE_S = (9.46e8, 4.1e9)  # the years 2000 to 2100
# Counts of days and ticks from other origins: plausible values, units in a second, and the value in 1970.
_SPREADSHEET_ORIGIN = (SPREADSHEET_DAYS, 1 / DAY_S, SPREADSHEET_1970)
_MATLAB_ORIGIN = ((7.2e5, 7.7e5), 1 / DAY_S, 719_529.0)
_DOTNET_ORIGIN = ((6.3e17, 6.7e17), 1e7, DOTNET_TICKS_1970)


class Term(NamedTuple):
    """A column that holds a part of the time: the date, the hour, or a fraction of a second."""

    column: int
    kind: Kind = Kind.NUMBER
    per_second: float = 1.0
    zero: float = 0.0


@dataclass(frozen=True, eq=False)
class TimeColumn:
    column: int
    kind: Kind
    origin: Literal["utc", "local", "elapsed"]
    values: Floats  # of the sample, as stored
    per_second: float = 1.0
    zero: float = 0.0
    period_s: float | None = None  # after which it wraps round
    offset: int | None = None  # from UTC, as written
    terms: tuple[Term, ...] = ()  # other columns to add
    packed: bool = False  # a time of day written as the number hhmmss
    assumed: str | None = None  # a unit that only the step suggests
    unit: Claim[object] | None = None  # of a column of numbers

    @cached_property
    def step_s(self) -> float:
        return _mean_step(self.values) / self.per_second

    @cached_property
    def distinct(self) -> int:
        return len(np.unique(self.values))


@dataclass(frozen=True, eq=False)
class Timing:
    kinds: dict[int, Kind]
    order: str
    clock: Clock
    reader: Callable[[], Callable[[Block], Floats]]  # makes a converter to seconds for one pass
    claims: Claims
    zoned_column: int | None = None  # whose stamps state offsets from UTC, which may change
    localised: bool = False  # from a wall clock that follows daylight saving


def time_columns(
    table: Table, facts: Facts, options: Options, given: dict[str, int], sensor: Sensor, near: int | None = None
) -> list[TimeColumn]:
    """The columns that could time `sensor`, best first. Of equals, the nearest before column `near` wins."""
    parsed = [names.parse(name) for name in table.names]
    unit = strongest(by_option("time_unit", options.time_unit), by_format(facts.app, facts.time_unit))
    own = (Sensor.POSITION,) if sensor is Sensor.POSITION else (Sensor.ACCEL, Sensor.LINEAR, Sensor.GRAVITY)
    if "time" in given:
        places = [given["time"]]
    else:
        places = [at for at, name in enumerate(parsed) if name.is_time and name.sensor in (None, *own)]
    date = _date_term(table, given.get("date"))
    places = [at for at in places if not (date and at == date.column)] or places
    found = [column for at in places if (column := _judge(table, at, unit, sensor))]
    if "time" not in given and all(column.distinct == 1 for column in found):  # such as the date of the export
        spare = [at for at, name in enumerate(parsed) if name.axis is None and not (name.sensor or name.is_not_time)]
        judged = (_judge(table, at, unit, sensor) for at in spare if not parsed[at].position_role)
        found = [column for column in judged if column and _shows_time(column, named=any(table.names))][:1] or found
    found = _with_fraction([_with_hours(column, parsed) for column in found])
    found = [_dated(column, date) if date else column for column in found]
    return _best_first(found, parsed, sensor, near)


def _best_first(
    columns: list[TimeColumn], parsed: list[names.Name], sensor: Sensor, near: int | None
) -> list[TimeColumn]:
    finest = max((column.distinct for column in columns), default=0)

    def is_time_of_fix(column: TimeColumn) -> bool:
        return sensor is Sensor.POSITION and parsed[column.column].sensor is sensor and column.origin != "elapsed"

    def is_fine(column: TimeColumn) -> bool:
        return column.distinct >= _FINE_SHARE * finest

    def is_in_utc(column: TimeColumn) -> bool:
        return column.origin == "utc"

    def has_date(column: TimeColumn) -> bool:
        return column.origin != "elapsed"

    def has_known_unit(column: TimeColumn) -> bool:
        return not column.assumed

    def is_nearest_of_its_name(column: TimeColumn) -> bool:
        """Where each sensor brings its own column of one name, an earlier one is another sensor's."""
        namesakes = (other.column for other in columns if parsed[other.column].words == parsed[column.column].words)
        return near is None or not any(column.column < at < near for at in namesakes)

    # The first of these in which two columns differ decides between them.
    merits = (is_time_of_fix, is_fine, is_in_utc, has_date, has_known_unit, is_nearest_of_its_name)
    return sorted(columns, key=lambda column: [merit(column) for merit in merits], reverse=True)


def _with_hours(column: TimeColumn, parsed: list[names.Name]) -> TimeColumn:
    """Join a column of seconds to those of the hour and the minute."""
    places = {name.words.removesuffix("s"): at for at, name in enumerate(parsed)}
    hour, minute = places.get("hour"), places.get("minute", places.get("min"))
    if hour is None or minute is None or column.per_second != 1 or column.values.max() >= 61:
        return column
    return replace(column, terms=(Term(hour, per_second=1 / 3600), Term(minute, per_second=1 / 60)), period_s=DAY_S)


def _with_fraction(found: list[TimeColumn]) -> list[TimeColumn]:
    """Join whole seconds to a column that starts again with each of them."""
    for part, whole in permutations(found, 2):
        if len(part.values) != len(whole.values) or whole.per_second != 1 or (whole.values % 1).any():
            continue
        wraps, fraction = np.diff(part.values) < 0, part.values / part.per_second
        if wraps.any() and np.all((fraction >= 0) & (fraction < 1)) and np.all(np.diff(whole.values)[wraps] != 0):
            terms = (*whole.terms, Term(part.column, per_second=part.per_second))
            return [replace(whole, terms=terms, values=whole.values + fraction)]
    return found


def plan_timing(table: Table, columns: list[TimeColumn], facts: Facts, options: Options, log: Log) -> Timing:
    best = columns[0]
    stated_order = strongest(by_option("date_order", options.date_order), by_file(facts.date_order))
    order_claim = _date_order(table, best, stated_order, log)
    order = order_claim.value if order_claim else "dmy"
    origin = "local" if facts.device_clock and best.origin == "utc" else best.origin
    shift = 0.0
    # A fine stopwatch beside a coarse calendar clock: the first gives the steps, the second the start.
    anchor = next((column for column in columns if column.origin != "elapsed"), None)
    if origin == "elapsed" and anchor and not facts.to_utc:
        order_claim = _date_order(table, anchor, stated_order, log)
        order = order_claim.value if order_claim else "dmy"
        origin, shift = anchor.origin, _first_seconds(table, anchor, order) - _first_seconds(table, best, order)
    if best.assumed:
        log.note(f"Time in {table.heading(best.column)} has no unit; its steps suggest {best.assumed} (--time-unit)")
    offsets = [column.offset for column in columns if column.offset]
    written = by_file(fixed_zone(offsets[0]) if offsets else None, "the stamps")
    zone_claim = strongest(by_option("tz", options.zone), by_file(facts.zone, "the file"), written)
    zone = zone_claim.value if zone_claim else None
    to_utc = facts.to_utc if origin == "elapsed" else None
    steady = facts.device_clock or bool(shift)

    def reader() -> Callable[[Block], Floats]:
        steps: list[Callable[[Floats], Floats]] = [Unwrapper(best.period_s)] if best.period_s else []
        steps += [lambda t: t + shift] if shift else []
        steps += [Localizer(zone, steady=steady)] if origin == "local" and zone else []
        steps += [to_utc] if to_utc else []
        return _converter(replace(best, values=np.empty(0)), steps)

    clock = Clock("utc", zone) if origin == "utc" or to_utc or (origin == "local" and zone) else Clock(origin)
    claims = known(time_unit=best.unit, date_order=order_claim, tz=zone_claim if clock.zone else None)
    zoned = best.kind is Kind.STAMP and best.offset is not None and not best.terms and zone_claim is written
    localised = origin == "local" and zone is not None and not steady
    return Timing(_kinds(best), order, clock, reader, claims, best.column if zoned else None, localised)


def _converter(column: TimeColumn, steps: list[Callable[[Floats], Floats]]) -> Callable[[Block], Floats]:
    def convert(block: Block) -> Floats:
        t = block.values[column.column]
        t = _unpacked(t) if column.packed else _in_seconds(t, column.per_second, column.zero)
        for term in column.terms:
            t = t + _in_seconds(block.values[term.column], term.per_second, term.zero)
        for step in steps:
            t = step(t)
        return t

    return convert


def _in_seconds(values: Floats, per_second: float, zero: float) -> Floats:
    values = values - zero if zero else values
    return values if per_second == 1 else values / per_second


def _unpacked(hhmmss: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return hhmmss // 10_000 * 3600 + hhmmss // 100 % 100 * 60 + hhmmss % 100


def _is_packed(values: Floats, table: Table) -> bool:
    """Whether numbers are hhmmss: no minute or second is over 59, and they leap at the minute or stand by a date."""
    if not (np.all((values >= 100) & (values < 240_000)) and np.all((values % 100 < 60) & (values // 100 % 100 < 60))):
        return False
    leaps = np.diff(values)[np.diff(values // 100) > 0]
    if len(leaps):
        return bool(leaps.min() > 40 and np.median(np.diff(values)) <= 15)
    return bool(np.ptp(values) > 2) and any(names.words(name) == "date" for name in table.names)


def _kinds(column: TimeColumn) -> dict[int, Kind]:
    return {part.column: part.kind for part in (Term(column.column, column.kind), *column.terms)}


def _first_seconds(table: Table, column: TimeColumn, order: str) -> float:
    t = _converter(column, [])(next(table.scan(_kinds(column), order, Log())))
    return float(t[np.isfinite(t)][0]) if np.isfinite(t).any() else 0.0


def _judge(table: Table, at: int, given: Claim[str] | None, sensor: Sensor) -> TimeColumn | None:
    cells, name = table.cells(at), names.parse(table.names[at])
    values = np.array([number(cell) for cell in cells])
    values = values[np.abs(values) < _NO_TIME_FROM]
    if len(values) > len(cells) / 2:
        if len(values) and all(map(stamp, cells)) and 1.99e13 < np.median(values) < 2.1e13:  # 20240131101500
            return _judge_text(at, cells, table.names[at])
        unit = strongest(given, by_file(name.unit if name.unit in PER_SECOND else None, "the file"))
        if unit is None and _is_packed(values, table):
            return TimeColumn(at, Kind.NUMBER, "elapsed", _unpacked(values), period_s=DAY_S, packed=True)
        stated = unit is not None and unit.rank is Rank.OPTION
        column = _judge_numbers(at, values, unit.value if unit else None, sensor, stated=stated)
        if column is None:
            return None
        origin = "local" if column.origin == "utc" and "local" in name.words else column.origin
        followed = unit is not None and PER_SECOND[unit.value] == column.per_second
        return replace(column, origin=origin, unit=unit if followed else by_values(column.per_second))
    return _judge_text(at, cells, table.names[at])


def _judge_text(at: int, cells: list[str], heading: str) -> TimeColumn | None:
    stamps = [found for cell in cells if (found := stamp(cell)) and found.has_time]
    if len(stamps) <= len(cells) / 2:
        return None
    usual, offset = stamps[len(stamps) // 2], stamps[0].offset
    values = np.array([found.seconds for found in stamps])
    zone = re.search(r"(?:utc|gmt)(?![a-z]| ?[+-] ?0*[1-9])", heading.lower()) and UTC
    if not usual.has_date:
        period = 3600 if usual.no_hours else DAY_S if values.max() < DAY_S else None
        return TimeColumn(at, Kind.STAMP, "elapsed", values, period_s=period, offset=0 if zone else offset)
    if usual.seconds < EARLIEST_S:  # a stopwatch shown as a date, or a clock that was never set
        return TimeColumn(at, Kind.STAMP, "elapsed", values)
    return TimeColumn(at, Kind.STAMP, "utc" if zone or usual.offset is not None else "local", values, offset=offset)


def _judge_numbers(at: int, values: Floats, unit: str | None, sensor: Sensor, *, stated: bool) -> TimeColumn | None:
    middle, step = np.median(values[values != 0] if values.any() else values), _mean_step(values)
    moving = sensor is not Sensor.POSITION
    for tried in [unit] if unit and stated else ("s", "ms", "us", "ns"):
        per_second = PER_SECOND[tried]
        # Nanoseconds since boot can look like epoch milliseconds, but for their steps.
        plausible = tried == unit or not moving or step / per_second <= 600
        if _EPOCH_RANGE_S[0] <= middle / per_second <= _EPOCH_RANGE_S[1] and plausible:
            return TimeColumn(at, Kind.NUMBER, "utc", values, per_second)
    if unit:
        return TimeColumn(at, Kind.NUMBER, "elapsed", values, PER_SECOND[unit])
    for (low, high), per_second, zero in (_SPREADSHEET_ORIGIN, _MATLAB_ORIGIN, _DOTNET_ORIGIN):
        if low <= middle <= high and (per_second > 1 or 0 < step < (1e-4 if moving else 0.05)):
            return TimeColumn(at, Kind.NUMBER, "local", values, per_second, zero)
    if moving and len(values) > 2 and np.all(np.diff(values) == 1):
        return None  # it counts rows
    slowest = 1.5 if moving else 90
    unit = next((tried for tried in ("s", "ms", "us") if step / PER_SECOND[tried] < slowest), "ns")
    return TimeColumn(at, Kind.NUMBER, "elapsed", values, PER_SECOND[unit], assumed=unit)


def _mean_step(values: Floats) -> float:
    """The usual step, shared among the rows of each repeated stamp."""
    stamps = np.unique(values)
    if len(stamps) < 2:
        return 0.0
    steps = np.diff(stamps)
    usual = steps[steps <= 100 * np.median(steps)]
    return float(usual.mean()) * len(stamps) / len(values)


def _shows_time(column: TimeColumn, *, named: bool) -> bool:
    """Whether values alone make this a time column."""
    if column.kind is Kind.STAMP:
        return column.distinct > 1
    steps = np.diff(column.values)
    rising = len(steps) > 0 and np.mean(steps >= 0) > 0.95 and steps.max() > 0
    return bool(rising and (column.origin != "elapsed" or (not named and np.mean(steps > 0) > 0.5)))


def _date_term(table: Table, given: int | None) -> Term | None:
    """The column of dates with no time, as text or as a spreadsheet's day numbers."""
    (low, high), per_second, zero = _SPREADSHEET_ORIGIN
    for at in range(len(table.names)) if given is None else [given]:
        name, cells = names.parse(table.names[at]), [row[at] for row in table.sample[:5] if row[at]]
        named = name.is_time or given is not None
        days = cells and all(low < number(cell) < high and number(cell).is_integer() for cell in cells)
        if days and named and ("date" in name.words.split() or given is not None):
            return Term(at, Kind.NUMBER, per_second, zero)
        stamps = [stamp(cell) for cell in cells if named or math.isnan(number(cell))]
        dates = stamps and all(found and found.has_date and not found.has_time for found in stamps)
        if given is not None or (dates and not name.is_not_time):
            return Term(at, Kind.STAMP)
    return None


def _dated(column: TimeColumn, date: Term) -> TimeColumn:
    if column.period_s != DAY_S:
        return column
    return replace(
        column, origin="local" if column.offset is None else "utc", period_s=None, terms=(*column.terms, date)
    )


def _date_order(table: Table, column: TimeColumn, given: Claim[str] | None, log: Log) -> Claim[str] | None:
    """None if the column has no dates that leave the order open."""
    texts = [at for at, kind in _kinds(column).items() if kind is Kind.STAMP]
    cell = next((cell for cell in table.cells(texts[-1]) if stamp(cell)), "") if texts else ""
    first = stamp(cell)
    if not first or not first.order_matters:
        return None
    if given:
        return given
    if re.match(r"\d+\.\d+\.\d{4}", cell):  # no country writes the month first with dots
        return by_values("dmy")
    orders = ["dmy", "mdy", *(["ymd"] if re.match(r"\d\d-\d\d-\d\d\b", cell) else [])]
    orders = [order for order in orders if stamp(cell, order)]
    if len(orders) > 1:
        orders = _fitting_orders(table, column, orders)
    if len(orders) > 1:
        raise InputError(
            f"{table.name}: the date in {cell!r} could have the day or the month first; "
            f"give --date-order {' or '.join(orders)}"
        )
    log.note(f"Dates are read as {orders[0]}, the one order that fits them (--date-order)")
    return by_values(orders[0])


def _fitting_orders(table: Table, column: TimeColumn, orders: list[str]) -> list[str]:
    """Read on until one order makes a date impossible, or turns a midnight into a leap of weeks."""
    convert, last, differ = _converter(column, []), dict.fromkeys(orders, math.nan), False
    for blocks in zip(*(table.scan(_kinds(column), order, Log()) for order in orders), strict=True):
        times = {order: np.r_[last[order], convert(block)] for order, block in zip(orders, blocks, strict=True)}
        steps = {order: np.abs(np.diff(t)) for order, t in times.items()}
        smooth = np.any([step < 3600 for step in steps.values()], axis=0)
        faults = Counter({order: int(np.sum(smooth & ~(step < DAY_S))) for order, step in steps.items()})
        faults.update({order: int(np.isnan(t[1:]).sum()) for order, t in times.items()})
        if len(best := [order for order in orders if faults[order] == min(faults.values())]) == 1:
            return best
        differ = differ or any(not np.array_equal(t, times[orders[0]], equal_nan=True) for t in times.values())
        last = {order: t[-1] for order, t in times.items()}
    return orders if differ else orders[:1]
