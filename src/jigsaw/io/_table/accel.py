"""The acceleration in a table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ...errors import InputError
from .. import _limits as limits
from .._claims import Rank, by_file, by_option, known, strongest
from .._clean.clocks import start_of
from .._log import Log, NoSensorData
from .._options import COUNTS, PER_G, WRIST, Options
from .._track import AccelTrack, Rows, Signal, Thermometer
from . import columns, names, row_times
from .base import Facts, Kind, Scan, Table
from .columns import AXES, Triad
from .level import Level, measure
from .names import ACCELERATIONS, Sensor
from .scale import SIGNAL_WORDS, Stated, settle
from .stated import sensor_of_table, signal_of_option, stated_of
from .times import TimeColumn, Timing, plan_timing, time_columns

_JUDGED_ROWS = 20_000
_USUAL_STEP_S = 0.02
_TEMPERATURE = re.compile(r"((skin|device|sensor) )?temp(erature)?( c| deg c| degc| celsius)?")
_EARTH_FIELD_GAUSS = (0.2, 0.7)


def find_accel(table: Table, facts: Facts, options: Options) -> list[AccelTrack]:
    """A track for each set of three axes that could be acceleration or gravity."""
    given = columns.given_columns(table, options, ("time", "date", *AXES))
    hint = Sensor.ACCEL if "x" in given else sensor_of_table(table)[0]
    named = [_given_triad(table, given)] if "x" in given else columns.named_triads(table)
    triads = _accelerations(table, named, hint)
    if not triads and (named or hint is Sensor.OTHER or {"lat", "lon"} <= columns.named_position(table).keys()):
        return []
    times = time_columns(table, facts, options, given, Sensor.ACCEL, triads[0].columns[0] if triads else None)
    rate = options.rate or facts.rate
    step_s = (times[0].step_s if times and not options.rate else 0) or (1 / rate if rate else _USUAL_STEP_S)
    log = Log()
    log.absorb(table.log)
    triads = triads or _unnamed_triads(table, times, step_s, log)
    if not triads:
        return []
    timing = _timing(table, times, facts, options, log)
    if timing is None:
        raise _no_time(table, given, sure=any((triad.sensor or hint) for triad in triads))
    tracks: list[AccelTrack] = []
    refusals: list[NoSensorData] = []
    for triad in triads:
        try:
            track, level = _unscaled_track(table, triad, timing, step_s, facts, options, log)
            _check_not_gauss(table, triad, hint, level, options)
            stated = stated_of(table, triad, facts, options)
            tracks.append(_decided(track, level, stated, options, named=bool(triad.sensor or hint in ACCELERATIONS)))
        except NoSensorData as error:
            refusals.append(error)
    if not tracks:
        raise refusals[0]
    return tracks


def _given_triad(table: Table, given: dict[str, int]) -> Triad:
    name = names.parse(table.names[given["x"]])
    sensor = Sensor.LINEAR if name.sensor is Sensor.LINEAR else Sensor.ACCEL
    return Triad(tuple(given[axis] for axis in AXES), sensor, name.unit, name.family)


def _accelerations(table: Table, triads: list[Triad], hint: Sensor | None) -> list[Triad]:
    """In a file named after another sensor, only columns that are named after the accelerometer count."""
    if hint is Sensor.OTHER:
        triads = [triad for triad in triads if triad.sensor and (triad.named or triad.unit not in ("g", "mg"))]
    triads = [triad for triad in triads if triad.sensor in (None, *ACCELERATIONS)]
    if len(triads) > limits.TRIADS:
        raise InputError(
            f"{table.name} has over {limits.TRIADS} sets of three axes, the limit; "
            "pick one with --columns x=NAME,y=NAME,z=NAME"
        )
    return triads


def _unnamed_triads(table: Table, times: list[TimeColumn], step_s: float, log: Log) -> list[Triad]:
    taken = {column.column for column in times}
    triad = None if columns.unnamed_position(table, taken) else columns.unnamed_triad(table, taken, step_s)
    if triad is None:
        return []
    log.note(f"The values suggest that {', '.join(map(table.heading, triad.columns))} are x, y and z (--columns)")
    return [triad]


def _timing(table: Table, times: list[TimeColumn], facts: Facts, options: Options, log: Log) -> Timing | None:
    rate = strongest(by_option("rate", options.rate), by_file(facts.rate))
    if not times:
        return row_times.counted(rate, facts, options, log) if rate else None
    timing = plan_timing(table, times, facts, options, log)
    if rate and (rate.rank is Rank.OPTION or times[0].distinct == 1):
        return row_times.restamped(timing, rate, log)
    return timing


def _no_time(table: Table, given: dict[str, int], *, sure: bool) -> InputError:
    if "time" in given:
        found = next(iter(table.cells(given["time"])), "")
        return InputError(
            f"{table.name}: {table.heading(given['time'])} holds no times that can be read, only the likes of "
            f"{found[:60]!r}; give --time-unit if they are numbers, or --rate instead"
        )
    return (InputError if sure else NoSensorData)(
        f"{table.name} has three axes but no column of times that can be read and no sample rate; "
        "give --rate in Hz, or name the column with --columns time=NAME"
    )


def _unscaled_track(
    table: Table, triad: Triad, timing: Timing, step_s: float, facts: Facts, options: Options, log: Log
) -> tuple[AccelTrack, Level]:
    """The track but for its unit and signal, and the level of its first rows."""
    _check_grouping(table, triad)
    x, y, z = triad.columns
    blank = sum(not (row[x] or row[y] or row[z]) for row in table.sample)
    temperature = _temperature_column(table) if WRIST in (options.position, facts.position) else None
    thermometer = Thermometer()
    sparse = blank > 0.02 * len(table.sample)
    rows = _reader(table.scan, triad.columns, timing, temperature, thermometer, sparse=sparse)
    t, xyz = _first_rows(table.name, rows)
    several = len(columns.named_triads(table)) > 1
    track = AccelTrack(
        source=table.source,
        name=f"{table.name} ({table.names[x]}, ...)" if several else table.name,
        format=facts.format_of(table),
        clock=timing.clock,
        start=start_of(t),
        localised=timing.localised,
        log=log,
        claims={**timing.claims, **known(position=by_file(facts.position, "the file"))},
        rows=rows,
        signal=Signal.TOTAL,
        unit=COUNTS,
        table=table.name,
        position=facts.position,
        body_worn=facts.body_worn,
        thermometer=thermometer,
        sleeps=facts.sleeps,
        may_hold=not facts.sleeps,
        preferred=not facts.accessory,
    )
    return track, measure(xyz, step_s)


def _decided(track: AccelTrack, level: Level, stated: Stated, options: Options, *, named: bool) -> AccelTrack:
    """If the user's word on gravity does not fit this track, it waits in `as_told`: it may be meant for another."""
    track = replace(track, stated_signal=stated.signal.value if stated.signal else None)
    if options.gravity is None:
        return _scaled(track, level, stated, named=named)
    as_told = _scaled(track, level, replace(stated, signal=signal_of_option(options.gravity)), named=named)
    try:
        own = _scaled(track, level, stated, named=named)
    except NoSensorData:
        return as_told
    if SIGNAL_WORDS[own.signal] == SIGNAL_WORDS[as_told.signal]:
        return replace(as_told, signal=own.signal)
    if (claim := own.claims["gravity"]).rank is not Rank.VALUES:
        flag = as_told.claims["gravity"].source
        as_told.log.warn(f"By {claim.source}, {track.name} {SIGNAL_WORDS[own.signal]}, but it is read as {flag} says")
    return replace(own, as_told=as_told)


def _scaled(track: AccelTrack, level: Level, stated: Stated, *, named: bool) -> AccelTrack:
    log = Log()
    log.absorb(track.log)
    is_gravity = stated.signal is not None and stated.signal.value is Signal.GRAVITY
    if is_gravity and level.unit and stated.unit and stated.unit.rank is Rank.OPTION and stated.unit.value != COUNTS:
        stated = replace(stated, unit=None)  # the flag is for the movement, which some apps write in another unit
    scale = settle(track.name, level, stated, log)
    shows_gravity = scale.signal.value is not Signal.LINEAR and scale.unit.value in PER_G
    return replace(
        track,
        log=log,
        claims={"unit": scale.unit, "gravity": scale.signal, **track.claims},
        signal=scale.signal.value,
        unit=scale.unit.value,
        unit_guessed=scale.unit.rank is Rank.DEFAULT,
        counts_per_g=scale.counts_per_g,
        preferred=track.preferred and (named or shows_gravity),
    )


def _check_not_gauss(table: Table, triad: Triad, hint: Sensor | None, level: Level, options: Options) -> None:
    """G is also gauss. No movement keeps up a steady half of 1 g, but the Earth's field does."""
    if triad.named or hint or options.unit or triad.unit not in ("g", "mg") or level.size_spread > 0.3:
        return
    low, high = _EARTH_FIELD_GAUSS
    if "G" in table.names[triad.columns[0]] and low < level.size / PER_G[triad.unit] < high:
        raise NoSensorData(
            f"{table.name} has the steady size of a magnetometer's readings in gauss; "
            "if they are acceleration, give --unit"
        )


def _check_grouping(table: Table, triad: Triad) -> None:
    """Among whole numbers in the hundreds, 1,024 is surely not a little over one."""
    cells = (row[at].lstrip("-") for row in table.sample[:300] for at in triad.columns if row[at])
    grouped = None
    hundreds = count = 0
    for cell in cells:
        if not (cell.isdecimal() or re.fullmatch(r"[1-9]\d?[.,]\d{3}", cell)):
            return
        grouped = grouped or (None if cell.isdecimal() else cell)
        hundreds += len(cell) == 3
        count += 1
    if grouped and hundreds > 0.1 * count:
        raise InputError(
            f"{table.name} has values like {grouped!r} among whole numbers, where the mark may group thousands; "
            "save it again with no thousands separator"
        )


def _temperature_column(table: Table) -> int | None:
    """Only one that every row has, since a row that lacks a column that is read is dropped."""
    found = (at for at, name in enumerate(table.names) if _TEMPERATURE.fullmatch(names.words(name)))
    return next((at for at in found if len(table.cells(at)) == len(table.sample)), None)


def _reader(
    scan: Scan,
    axes: tuple[int, ...],
    timing: Timing,
    temperature: int | None,
    thermometer: Thermometer,
    *,
    sparse: bool,
) -> Callable[[Log], Iterator[Rows]]:
    """In a `sparse` table, rows that are blank on all three axes belong to other sensors."""
    numbers = axes if temperature is None else (*axes, temperature)

    def rows(log: Log) -> Iterator[Rows]:
        to_seconds = timing.reader()
        for block in scan({**timing.kinds, **dict.fromkeys(numbers, Kind.NUMBER)}, timing.order, log):
            t, values = to_seconds(block), [block.values[at] for at in axes]
            if temperature is not None:
                thermometer.note(t, block.values[temperature])
            if sparse:
                own = ~np.isnan(values).all(axis=0)
                t, values = t[own], [column[own] for column in values]
            yield t, values

    return rows


def _first_rows(name: str, rows: Callable[[Log], Iterator[Rows]]) -> tuple[Floats, Floats]:
    """Some readable rows, from the first block in which the sensor gives more than zeros."""
    silent = None
    for t, axes in rows(Log()):
        xyz = np.array(axes)
        readable = np.isfinite(t) & np.isfinite(xyz).all(axis=0)
        if not readable.all():
            t, xyz = t[readable], xyz[:, readable]
        live = (xyz != 0).any(axis=0)
        if live.any():
            first = max(int(live.argmax()) - _JUDGED_ROWS // 2, 0)
            return t, xyz[:, first : first + _JUDGED_ROWS].T
        if silent is None and len(t):
            silent = t, xyz.T
    if silent is None:
        raise NoSensorData(f"{name} has no row with a readable time and three numbers; check it, or give --columns")
    return silent
