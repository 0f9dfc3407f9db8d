"""Tables that mix the rows of several devices or sensors."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from .._log import Log, listing
from . import names
from .base import Block, Kind, Scan, Table, is_value
from .names import Sensor

# Android's sensor types, which some logs write as numbers.
_ANDROID_TYPES = {"1": "accelerometer", "9": "gravity", "10": "linear acceleration", "35": "accelerometer uncalibrated"}
_ALL = slice(None)


def device_columns(table: Table) -> list[int]:
    return [at for at, name in enumerate(table.names) if names.parse(name).is_device]


def without_first_rows(table: Table, count: int) -> Table:
    def scan(kinds: Mapping[int, Kind], order: str, log: Log) -> Iterator[Block]:
        for place, block in enumerate(table.scan(kinds, order, log)):
            yield block if place else Block({at: values[count:] for at, values in block.values.items()}, block.keys)

    return replace(table, sample=table.sample[count:], scan=scan) if count else table


def one_device(table: Table, device: str | None) -> Table:
    """The rows of `device`. With none named, a second device is an error, however late it appears."""
    columns = device_columns(table)
    if not columns:
        return table
    column = max(columns, key=lambda at: (device in table.cells(at), len(set(table.cells(at)))))
    if device is None:
        return replace(table, scan=_OneKeyCheck(table.scan, column, table.name))
    return _subset(table, column, device, must_exist=True)


def by_sensor(table: Table) -> list[Table]:
    """A table for each sensor that a column names, or else the table itself."""
    for at, heading in enumerate(map(names.parse, table.names)):
        if not (heading.is_sensor_key and table.cells(at)):
            continue
        numbered = is_value(table.cells(at)[0])
        if numbered and heading.words != "sensor type":
            continue
        first = next(table.scan({at: Kind.KEY}, "dmy", Log()), None)
        keys = _keys_in(first, at) if first else []
        labels = {key: _ANDROID_TYPES.get(key, "") if numbered else key for key in keys}
        sensors = {key: names.sensor_of(names.words(label)) for key, label in labels.items()}
        useful = [key for key, sensor in sensors.items() if sensor not in (None, Sensor.OTHER)]
        # A column that says only "gps" or "network" tells where fixes came from, and all of them count.
        if any(sensors[key] is not Sensor.POSITION for key in useful):
            return [replace(_subset(table, at, key), label=labels[key]) for key in useful]
    return [table]


def _subset(table: Table, column: int, key: str, *, must_exist: bool = False) -> Table:
    sample = [row for row in table.sample if row[column] == key] or table.sample
    return replace(table, sample=sample, scan=_KeyFilter(table.scan, column, key, table.name, must_exist))


@dataclass(frozen=True)
class _KeyFilter:
    scan: Scan
    column: int
    key: str
    name: str
    must_exist: bool

    def __call__(self, kinds: Mapping[int, Kind], order: str, log: Log) -> Iterator[Block]:
        seen: dict[str, None] = {}
        matched = False
        for block in self.scan({**kinds, self.column: Kind.KEY}, order, log):
            keys = _keys_in(block, self.column)
            seen.update(dict.fromkeys(keys if len(seen) < 1000 else ()))
            if self.key in keys:
                matched, keep = True, block.values[self.column] == block.keys.index(self.key)
                yield Block({at: values[keep] for at, values in block.values.items()}, block.keys)
        if self.must_exist and not matched:
            raise InputError(f"{self.name} has no device {self.key!r}; give --device one of {_quoted(seen)}")


@dataclass(frozen=True)
class _OneKeyCheck:
    scan: Scan
    column: int
    name: str

    def __call__(self, kinds: Mapping[int, Kind], order: str, log: Log) -> Iterator[Block]:
        seen: dict[str, None] = {}
        for block in self.scan({**kinds, self.column: Kind.KEY}, order, log):
            # A header that comes again where files were joined has a key but no numbers.
            numbers = [np.isfinite(block.values[at]) for at, kind in kinds.items() if kind is not Kind.KEY]
            seen.update(dict.fromkeys(_keys_in(block, self.column, numbers[0] if numbers else slice(0))))
            if len(seen) > 1:
                raise InputError(
                    f"{self.name} mixes several devices or people ({_quoted(seen)}); pick one with --device"
                )
            yield block


def _keys_in(block: Block, column: int, rows: NDArray[np.bool_] | slice = _ALL) -> list[str]:
    codes = block.values[column][rows]
    used = np.flatnonzero(np.bincount(codes[np.isfinite(codes)].astype(np.intp)))
    return [block.keys[code] for code in used if block.keys[code]]


def _quoted(keys: Mapping[str, None]) -> str:
    return listing([repr(key) for key in keys], 8)
