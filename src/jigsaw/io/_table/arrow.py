"""Tables in Arrow's columnar form: Parquet files, data frames and arrays."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.arrays import Floats
from ..._native import io as native
from .. import _limits as limits
from .._log import Log
from .._options import DATE_ORDERS, PER_SECOND
from .._source import Source
from .base import SAMPLE_ROWS, Block, Kind, Table
from .layout import SEPARATOR
from .records import line

BATCH_ROWS = 1 << 16
# Streams the columns at the given places of the flattened schema.
Batches = Callable[[list[int], Log], Iterable[list[Any]]]


def flattened(table: Any) -> Any:
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return table


def arrow_table(source: Source, format: str, head: Any, batches: Batches) -> Table:
    """`head` is a flat `pyarrow.Table` of the first rows."""

    def scan(kinds: Mapping[int, Kind], order: str, log: Log) -> Iterator[Block]:
        for batch in batches(list(kinds), log):
            keys: dict[str, int] = {}
            values = {
                at: _codes(column, keys) if kind is Kind.KEY else _numbers(column, kind, order)
                for (at, kind), column in zip(kinds.items(), batch, strict=True)
            }
            yield Block(values, list(keys))

    texts = [_texts(column) for column in head.slice(0, SAMPLE_ROWS).columns]
    zones = [f"time zone: {field.type.tz}" for field in head.schema if getattr(field.type, "tz", None)]
    headings = [_heading(field) for field in head.schema]
    return Table(source, format, headings, [list(row) for row in zip(*texts, strict=True)], scan, title=zones)


def _heading(field: Any) -> str:
    name = "" if field.name.isdecimal() or field.name.startswith("__index_level_") else str(field.name)
    return f"{name} time (s)" if pa.types.is_duration(field.type) else name


def _texts(column: Any) -> list[str]:
    if pa.types.is_timestamp(column.type):
        stamps = np.datetime_as_string(column.cast(pa.timestamp(column.type.unit)).to_numpy(zero_copy_only=False))
        return ["" if text == "NaT" else f"{text}{'Z' if column.type.tz else ''}" for text in stamps]
    if pa.types.is_duration(column.type):
        return list(map(str, _numbers(column, Kind.NUMBER, "dmy").tolist()))
    try:
        return [(text or "").strip() for text in _dictionary_decoded(column).cast(pa.large_string()).to_pylist()]
    except pa.ArrowException:
        return [""] * len(column)


def _dictionary_decoded(column: Any) -> Any:
    """A column of dictionary codes as its values, with text cut short before it is repeated."""
    if not pa.types.is_dictionary(column.type):
        return column
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    values = column.dictionary
    if pa.types.is_binary(values.type):
        values = pc.binary_slice(values, 0, limits.CELL_CHARS)
    elif pa.types.is_string(values.type):
        values = pc.utf8_slice_codeunits(values, 0, limits.CELL_CHARS)
    return values.take(column.indices)


def _numbers(column: Any, kind: Kind, order: str) -> Floats:
    stored = column.type
    if pa.types.is_timestamp(stored) or pa.types.is_duration(stored):
        return _numbers(column.cast(pa.int64()), Kind.NUMBER, order) / PER_SECOND[stored.unit]
    if kind is not Kind.STAMP and (pa.types.is_integer(stored) or pa.types.is_floating(stored)):
        return np.require(column.to_numpy(zero_copy_only=False), np.float64, ["C", "A"])
    # The second cell keeps a row with an empty first one from being taken for a blank line.
    text = "".join(line((cell, 0)) for cell in _texts(column)).encode(errors="replace")
    values, _, _ = native.parse_rows(text or b"\n", ord(SEPARATOR), 1, [kind, 0], DATE_ORDERS.index(order))
    return values.ravel()


def _codes(column: Any, keys: dict[str, int]) -> Floats:
    column = _dictionary_decoded(column)
    if pa.types.is_nested(column.type):
        return np.full(len(column), np.nan)
    distinct = pc.unique(column)
    codes = np.array([keys.setdefault(text, len(keys)) for text in _texts(distinct)], np.float64)
    return codes[np.asarray(pc.index_in(column, distinct), np.intp)]
