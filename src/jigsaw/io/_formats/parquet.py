"""Parquet, read a batch of the needed columns at a time."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ...errors import InputError
from .. import _limits as limits
from .._log import Damaged, Log
from .._source import Source
from .._table.arrow import BATCH_ROWS, arrow_table, flattened
from .._table.base import SAMPLE_ROWS, Table

_ROW_BYTES = 20  # a time and three axes
_BUFFER_BYTES = 1 << 20  # without a buffer, a whole row group is read at once


def open_parquet(source: Source) -> Table:
    with _opened(source) as file:
        first = next(_intact_batches(file, SAMPLE_ROWS, None, log := Log()), None)
        if first is None and log.repairs:
            raise _damaged(source)
        head = flattened(pa.Table.from_batches([first] if first else [], file.schema_arrow))
    names = head.column_names

    def batches(columns: list[int], log: Log) -> Iterator[list[Any]]:
        done, wanted = 0, [names[at] for at in columns]
        with _opened(source) as file:
            for batch in _intact_batches(file, BATCH_ROWS, wanted, log):
                table = flattened(pa.Table.from_batches([batch]))
                done += len(table)
                log.progress(done / max(file.metadata.num_rows, 1))
                yield [table.column(table.column_names.index(name)).combine_chunks() for name in wanted]

    return arrow_table(source, "Parquet", head, batches)


def _intact_batches(file: Any, rows: int, columns: list[str] | None, log: Log) -> Iterator[Any]:
    """Damage costs the rest of its row group. Many groups are read at once until there is any, as that is faster."""
    done = 0
    with suppress(pa.ArrowException, OSError):
        for batch in file.iter_batches(rows, columns=columns, use_threads=False):
            done += len(batch)
            yield batch
    first = 0
    for group in range(file.num_row_groups) if done < file.metadata.num_rows else ():
        row, first = first, first + file.metadata.row_group(group).num_rows
        with suppress(pa.ArrowException, OSError):
            for batch in file.iter_batches(rows, [group], columns, use_threads=False) if first > done else ():
                if row + len(batch) > done:
                    yield batch.slice(max(done - row, 0))
                row += len(batch)
        log.repair("damaged_blocks", max(row, done) < first)


def _check_size(source: Source, metadata: Any) -> None:
    if metadata.num_columns > limits.COLUMNS:
        raise InputError(f"{source.name} has over {limits.COLUMNS} columns, the limit; keep those of the sensors")
    stored = sum(metadata.row_group(at).total_byte_size for at in range(metadata.num_row_groups))
    if max(stored, _ROW_BYTES * metadata.num_rows) > limits.most_unpacked(source.size):
        raise InputError(f"{source.name} expands over {limits.EXPANSION_RATIO} times, the limit; save it as CSV")


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    with source.open() as file:
        try:
            metadata = pq.read_metadata(file)
            _check_size(source, metadata)
            # Spelled out, one long text that is stored once would be held once for each row.
            texts = [column.path for column in metadata.schema if column.physical_type == "BYTE_ARRAY"]
            yield pq.ParquetFile(
                file,
                metadata=metadata,
                read_dictionary=texts,
                buffer_size=_BUFFER_BYTES,
                pre_buffer=False,
                page_checksum_verification=True,
            )
        except (pa.ArrowException, UnicodeDecodeError) as error:
            raise _damaged(source) from error


def _damaged(source: Source) -> Damaged:
    return Damaged(f"{source.name} is a damaged or incomplete Parquet file; write or copy it again")
