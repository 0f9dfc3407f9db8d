"""Arrays, mappings of columns and data frames."""

import io
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow as pa

from ..._base.arrays import real_array
from ...errors import InputError
from .._log import Log
from .._source import Source
from .._table.arrow import BATCH_ROWS, arrow_table, flattened
from .._table.base import Table

_ARRAY_NAMES = {3: ["x", "y", "z"], 4: ["time", "x", "y", "z"]}


def open_object(data: Any) -> Table:
    kind = type(data).__name__
    try:
        table = flattened(_as_arrow(data))
    except InputError:
        raise
    except (pa.ArrowException, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the {kind} cannot be made a table of equal, plain columns: {error}") from error

    def batches(columns: list[int], log: Log) -> Iterator[list[Any]]:
        for start in range(0, len(table), BATCH_ROWS):
            log.progress(start / len(table))
            yield [table.column(at).slice(start, BATCH_ROWS).combine_chunks() for at in columns]

    return arrow_table(Source(f"the {kind}", PurePath(), table.nbytes, io.BytesIO), kind, table, batches)


def _as_arrow(data: Any) -> Any:
    if isinstance(data, Mapping):
        return pa.table({str(name): column for name, column in data.items()})
    if hasattr(data, "__arrow_c_stream__") or hasattr(data, "iloc"):
        return pa.table(data)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return pa.table({name: data[name] for name in data.dtype.names})
    if not isinstance(data, np.ndarray):
        raise InputError(f"read takes paths, an array, a mapping of columns or a data frame, got {type(data).__name__}")
    array = real_array("the array", data)
    if array.ndim != 2 or not 3 <= array.shape[1] <= 64:
        raise InputError(
            f"the array must have a row for each sample, as x, y, z or time, x, y, z, got shape {array.shape}; "
            "give sound straight to SoundPipeline"
        )
    names = _ARRAY_NAMES.get(array.shape[1], [""] * array.shape[1])
    return pa.Table.from_arrays(list(np.ascontiguousarray(array.T, np.float64)), names)
