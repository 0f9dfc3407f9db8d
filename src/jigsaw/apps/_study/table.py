"""The study's tables, written a participant at a time so that memory does not grow with their days."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..._base.storage.atomic import atomic_write
from ...day.internal import MeasureOptions
from ...io.internal import write_csv
from .dictionary import DICTIONARY_COLUMNS, day_column, dictionary_rows
from .exclusions import EXCLUSION_COLUMNS, exclusion_rows
from .means import OF_WHOLE_RECORDING, day_type_rows, mean_columns, mean_row
from .outcome import (
    DAY_PARTS_CSV,
    DAY_TYPES_CSV,
    DAYS_CSV,
    DAYS_PARQUET,
    DICTIONARY_CSV,
    EXCLUSIONS_CSV,
    MEANS_CSV,
    PARTICIPANTS_CSV,
    Participant,
    Row,
)
from .store import FORMAT, FORMAT_VERSION, PARTICIPANTS, Store

_TEXT = ("participant", "day", "clock")
_ALWAYS = (
    *_TEXT,
    "day_s",
    "recorded_s",
    "coverage",
    "motion_coverage",
    "sound_coverage",
    "position_coverage",
    "sampled_coverage",
)
_WHOLE_UNITS = ("steps", "count", "0 or 1", "1 to 7")
_PARTICIPANT_COLUMNS = ("participant", "status", "days", "folder", "cause", "warnings")
_ROWS_AT_ONCE = 4096


def summaries(store: Store, participants: Sequence[Participant]) -> Iterator[dict[str, Any]]:
    """Of those who are done, each with its "participant"."""
    return (store.summary(found.folder.name) | {"participant": found.name} for found in participants if found.folder)


def write_tables(store: Store, participants: Sequence[Participant], measures: MeasureOptions, least_days: int) -> None:
    def each(rows_of: Callable[[dict[str, Any]], Iterable[Row]]) -> Iterator[Row]:
        for summary in summaries(store, participants):
            yield from ({"participant": summary["participant"], **row} for row in rows_of(summary))

    days = itemgetter("days")
    columns = _merged_columns(each(days), _ALWAYS)
    write_csv(store.out / DAYS_CSV, columns, each(days))
    _write_parquet(store.out / DAYS_PARQUET, columns, each(days))
    write_csv(store.out / PARTICIPANTS_CSV, _PARTICIPANT_COLUMNS, map(_participant_row, participants))
    means = each(lambda summary: [mean_row(summary, columns, least_days)])
    write_csv(store.out / MEANS_CSV, ["participant", *mean_columns(columns), *OF_WHOLE_RECORDING], means)
    by_day_type = each(lambda summary: day_type_rows(summary["days"], columns, least_days))
    write_csv(store.out / DAY_TYPES_CSV, ["participant", "day_type", *mean_columns(columns)], by_day_type)
    excluded = exclusion_rows(summaries(store, participants), len(participants), measures.valid_hours, least_days)
    write_csv(store.out / EXCLUSIONS_CSV, EXCLUSION_COLUMNS, excluded)
    if measures.day_parts:
        part_columns = _merged_columns(_part_rows(participants), ("participant", "day", "part"))
        write_csv(store.out / DAY_PARTS_CSV, part_columns, _part_rows(participants))
    write_csv(store.out / DICTIONARY_CSV, DICTIONARY_COLUMNS, dictionary_rows(columns))


def _part_rows(participants: Sequence[Participant]) -> Iterator[Row]:
    """From each one's own table, since they are too many for the summary."""
    for found in participants:
        if found.folder:
            with open(found.folder / DAY_PARTS_CSV, newline="", encoding="utf-8") as file:
                for row in csv.DictReader(file):
                    yield {"participant": found.name, **{name: _as_written(cell) for name, cell in row.items()}}


def _as_written(cell: str) -> object:
    """A negative number must not be written again as text, which would be quoted."""
    return float(cell) if re.fullmatch(r"-[\d.]+", cell) else cell


def _participant_row(found: Participant) -> Row:
    folder, days = (f"{PARTICIPANTS}/{found.folder.name}", found.days) if found.folder else (None, None)
    values = found.name, found.status, days, folder, found.cause, "\n".join(found.warnings)
    return dict(zip(_PARTICIPANT_COLUMNS, values, strict=True))


def _merged_columns(rows: Iterable[Row], always: Sequence[str]) -> list[str]:
    """A column that only some participants have goes after the one that it follows in their rows."""
    columns = list(always)
    for names in dict.fromkeys(map(tuple, rows)):
        at = 0
        for name in names:
            if name not in columns:
                columns.insert(at, name)
            at = columns.index(name) + 1
    return columns


def _write_parquet(path: Path, columns: list[str], rows: Iterator[Row]) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def kind(name: str) -> Any:
        if name in _TEXT:
            return pa.string()
        return pa.int64() if day_column(name).unit in _WHOLE_UNITS else pa.float64()

    about = {"format": FORMAT, "format_version": str(FORMAT_VERSION)}
    schema = pa.schema([(name, kind(name)) for name in columns], about)
    with atomic_write(path) as file, pq.ParquetWriter(file, schema) as writer:
        while some := list(islice(rows, _ROWS_AT_ONCE)):
            writer.write_table(pa.Table.from_pylist(some, schema))
