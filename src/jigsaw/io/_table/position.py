"""The position fixes in a table."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from .._clean.position import on_earth
from .._clock import Clock
from .._log import Log, Unsupported
from .._options import Options
from .._track import PositionTrack, Rows
from .._zones import Change, zone_of
from . import columns, names
from .base import Block, Facts, Kind, Scan, Table, is_point
from .names import Sensor
from .times import Timing, plan_timing, time_columns

_ROLES = ("lat", "lon", "accuracy", "speed")
_TO_METRES = {"km/h": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600, "ft": 0.3048}


def find_position(table: Table, facts: Facts, options: Options) -> list[PositionTrack]:
    given = columns.given_columns(table, options, ("time", "date", *_ROLES))
    found = columns.named_position(table) | {role: at for role, at in given.items() if role in _ROLES}
    named, shared = {"lat", "lon"} <= found.keys(), bool(columns.named_triads(table))
    if not named and (shared or "x" in options.columns):
        return []
    log = Log()
    log.absorb(table.log)
    times = time_columns(table, facts, options, given, Sensor.POSITION, found.get("lat"))
    if not named:
        found = columns.unnamed_position(table, {column.column for column in times})
        if not (found and times):
            return []
        lat, lon = table.heading(found["lat"]), table.heading(found["lon"])
        log.warn(f"{table.name}: the values suggest that {lat} is latitude and {lon} longitude (--columns)")
    if not times:
        raise Unsupported(
            f"{table.name} has positions but no times that can be read, like a planned route; "
            "export the recorded track, or name the column with --columns time=NAME"
        )
    timing = plan_timing(table, times, facts, options, log)
    scales = {role: _scale(table, role, at) for role, at in found.items()}
    signs = {role: found[role] + 1 for role in ("lat", "lon") if _holds_hemispheres(table, found[role] + 1)}
    rows = _reader(table.scan, found, scales, signs, timing, shared=shared)
    start = _first_time(rows)
    if start is None:
        raise Unsupported(
            f"{table.name} has no fix with a time and possible degrees; "
            "the receiver may never have found its position, or the columns need naming with --columns"
        )
    track = PositionTrack(
        source=table.source,
        name=table.name,
        format=facts.format_of(table),
        clock=_clock(table, timing),
        start=start,
        localised=timing.localised,
        log=log,
        claims=timing.claims,
        rows=rows,
        modes=table.modes,
    )
    return [track]


def _clock(table: Table, timing: Timing) -> Clock:
    """Follows the offsets in the stamps to the end, since a track can cross a border or a change of season."""
    at = timing.zoned_column
    if at is None or timing.clock.zone is None:
        return timing.clock
    changes: list[Change] = []
    passes = (table.scan({at: kind}, timing.order, Log()) for kind in (Kind.STAMP, Kind.OFFSET))
    for stamps, zones in zip(*passes, strict=True):
        stated = np.isfinite(zones.values[at])
        t, offsets = stamps.values[at][stated], zones.values[at][stated]
        steps = np.diff(offsets, prepend=np.inf, append=np.inf) != 0
        edges = steps[:-1] | steps[1:]  # both ends of each run, as the newest row may come first
        changes += zip(t[edges].tolist(), offsets[edges].tolist(), strict=True)
    return Clock("utc", zone_of(changes))


def _first_time(rows: Callable[[Log], Iterator[Rows]]) -> float | None:
    for t, (lat, lon, _, _) in rows(Log()):
        if len(timed := t[np.isfinite(t) & on_earth(lat, lon)]):
            return float(timed[0])
    return None


def _scale(table: Table, role: str, at: int) -> float:
    name = names.parse(table.names[at])
    if role not in ("lat", "lon"):
        return _TO_METRES.get(name.unit or "", 1.0)
    if name.words.endswith((" e 7", " e 6")):
        return 10.0 ** -int(name.words[-1])
    return 180 / 2**31 if name.unit == "semicircles" else 180 / np.pi if name.unit in ("rad", "radians") else 1.0


def _holds_hemispheres(table: Table, at: int) -> bool:
    cells = table.cells(at) if at < len(table.names) else []
    return bool(cells) and set(cells) <= set("NSEW")


def _reader(
    scan: Scan, found: dict[str, int], scales: dict[str, float], signs: dict[str, int], timing: Timing, *, shared: bool
) -> Callable[[Log], Iterator[Rows]]:
    kinds = {at: Kind.DEGREES if role in ("lat", "lon") else Kind.NUMBER for role, at in found.items()}
    kinds |= dict.fromkeys(signs.values(), Kind.DEGREES) | timing.kinds

    def column(block: Block, role: str) -> Floats:
        if role not in found:
            return np.full(len(block.values[found["lat"]]), np.nan)
        values = block.values[found[role]] * scales[role]
        return np.abs(values) * block.values[signs[role]] if role in signs else values

    def rows(log: Log) -> Iterator[Rows]:
        to_seconds = timing.reader()
        for block in scan(kinds, timing.order, log):
            t, values = to_seconds(block), [column(block, role) for role in _ROLES]
            keep = _new_fixes(t, values[0], values[1]) if shared else slice(None)
            yield t[keep], [value[keep] for value in values]

    return rows


def _new_fixes(t: Floats, lat: Floats, lon: Floats) -> NDArray[np.intp]:
    """In a table of faster sensors a fix is blank, zero or held between updates. A held one counts once a second."""
    heard = np.flatnonzero(np.isfinite(t) & np.isfinite(lat) & np.isfinite(lon) & ((lat != 0) | (lon != 0)))
    changes = [np.diff(values[heard], prepend=np.inf) != 0 for values in (np.floor(t), lat, lon)]
    return heard[np.any(changes, axis=0)]


def with_points_split(table: Table) -> Table:
    """The table with two more columns, longitude and latitude, if it has a column like POINT(longitude latitude)."""
    first_rows = table.sample[:50]
    column = next((at for row in first_rows for at, cell in enumerate(row) if is_point(cell)), None)
    if column is None:
        return table
    lon, lat = len(table.names), len(table.names) + 1

    def scan(kinds: Mapping[int, Kind], order: str, log: Log) -> Iterator[Block]:
        if lat not in kinds:
            yield from table.scan(kinds, order, log)
            return
        # A cell gives one number, so the two degrees take a pass each.
        own = {at: kind for at, kind in kinds.items() if at < lon}
        eastings = table.scan({**own, column: Kind.POINT_X}, order, log)
        northings = table.scan({**own, column: Kind.POINT_Y}, order, Log())
        for east, north in zip(eastings, northings, strict=True):
            yield Block({**east.values, lon: east.values[column], lat: north.values[column]}, east.keys)

    names = [*table.names[:column], "geometry", *table.names[column + 1 :], "longitude", "latitude"]
    return replace(table, names=names, sample=[[*row, row[column], row[column]] for row in table.sample], scan=scan)
