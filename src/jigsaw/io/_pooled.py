"""AWARE's tables, which pool the rows of a whole study: cut into a piece for each device, in one pass."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ..errors import InputError
from ._formats import open_source, tables_of
from ._log import Log, NoSensorData, Unsupported
from ._options import ReadOptions, checked
from ._source import Source
from ._table import names
from ._table.base import Kind, Table
from ._walk import Walk

_TIME, _DEVICE = "timestamp", "device id"
_AXES = ("double values 0", "double values 1", "double values 2")
_POSITION = ("double latitude", "double longitude")
_BESIDE_POSITION = ("double speed", "accuracy")
_HELD_BYTES = 16 << 20  # rows wait until there are enough to be worth opening every device's file


@dataclass(frozen=True)
class Piece:
    """One device's rows of the table in `origin`, kept in `file` as float64. `digest` changes when they do."""

    origin: Path
    format: str
    columns: tuple[str, ...]
    device: str
    file: Path
    digest: str

    def table(self) -> Table:
        import pyarrow as pa

        from ._table.arrow import BATCH_ROWS, arrow_table

        def batches(columns: list[int], log: Log) -> Iterator[list[Any]]:
            with self.file.open("rb") as file:
                while len(values := np.fromfile(file, np.float64, BATCH_ROWS * len(self.columns))):
                    rows = values.reshape(-1, len(self.columns))
                    yield [pa.array(np.ascontiguousarray(rows[:, at])) for at in columns]

        head = pa.table(next(batches(list(range(len(self.columns))), Log())), self.columns)
        return arrow_table(Source.of_file(self.origin), self.format, head, batches)


def kind_of_file(path: Path, options: ReadOptions) -> Literal["own", "pooled"] | None:
    """Whether a file holds one person's recording, even a faulty one, or a whole study's rows, or nothing of use."""
    with suppress(InputError):
        if (table := _first_table(path)) and _is_pooled(table):
            return "pooled" if _useful_columns(table) else None
    try:
        for source in Walk(log := Log()).sources(path):
            open_source(source, checked(options), log)
    except InputError as error:
        if isinstance(error, NoSensorData) and not isinstance(error, Unsupported):
            return None
    return "own"


def _is_pooled(table: Table) -> bool:
    return {_TIME, _DEVICE} <= set(map(names.words, table.names)) and any(
        names.words(name).startswith("double ") for name in table.names
    )


def _first_table(path: Path) -> Table | None:
    """The table in a plain or gzipped file. Raises `InputError` if there is something wrong with it."""
    source = next(Walk(Log()).sources(path), None)
    return None if source is None else next(iter(tables_of(source)), None)


def _useful_columns(table: Table) -> list[int]:
    """Those of a pooled table that Jigsaw reads, time first. There are none if it holds another sensor."""
    found = {names.words(name): at for at, name in enumerate(table.names)}
    other = names.sensor_of_file(names.words(table.source.path.stem)) is names.Sensor.OTHER
    wanted = _POSITION + _BESIDE_POSITION if found.keys() >= {*_POSITION} else _AXES if found.keys() >= {*_AXES} else ()
    return [found[name] for name in (_TIME, *wanted) if name in found] if wanted and not other else []


def split(path: Path, folder: Path) -> tuple[list[Piece], dict[str, int]]:
    """Write the pieces of the pooled table at `path` into the new `folder`, in bounded memory. Counts the repairs."""
    table, log = _first_table(path), Log()
    if table is None or not _is_pooled(table) or not (columns := _useful_columns(table)):
        raise InputError(f"{path} changed while it was being read; run this again")
    key = [*map(names.words, table.names)].index(_DEVICE)
    folder.mkdir(parents=True)
    files: dict[str, Path] = {}
    digests: dict[str, Any] = {}
    held: dict[str, bytearray] = {}

    def write() -> None:
        for device, rows in held.items():
            digests.setdefault(device, hashlib.sha256()).update(rows)
            with files.setdefault(device, folder / str(len(files))).open("ab") as file:
                file.write(rows)
        held.clear()

    for block in table.scan({**dict.fromkeys(columns, Kind.NUMBER), key: Kind.KEY}, "dmy", log):
        codes, rows = block.values[key], np.column_stack([block.values[at] for at in columns])
        # A header that comes again where dumps were joined has a key but no time.
        named = [code for code, device in enumerate(block.keys) if device]
        usable = np.flatnonzero(np.isin(codes, named) & np.isfinite(rows[:, 0]))
        log.repair("unreadable_rows", len(codes) - len(usable))
        order = usable[np.argsort(codes[usable], kind="stable")]
        for own in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if len(order) else ():
            held.setdefault(block.keys[int(codes[own[0]])], bytearray()).extend(rows[own].tobytes())
        if sum(map(len, held.values())) > _HELD_BYTES:
            write()
    write()
    if not files and log.repairs:
        raise InputError(f"{path} has no row with a device_id and a timestamp in milliseconds; export it again")
    headings, described = tuple(table.names[at] for at in columns), f"AWARE {table.format}"
    pieces = [Piece(path, described, headings, name, file, digests[name].hexdigest()) for name, file in files.items()]
    return pieces, dict(log.repairs)
