"""Writes rows as CSV in which text stays text in a spreadsheet."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from .._base.storage.atomic import atomic_write
from ._results import text_cell

Row = Mapping[str, Any]


def columns_of(rows: Iterable[Row], first: Sequence[str] = ()) -> list[str]:
    return list(dict.fromkeys([*first, *(name for row in rows for name in row)]))


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    with atomic_write(path) as file:
        for cells in chain([columns], (map(row.get, columns) for row in rows)):
            file.write(",".join(map(_cell, cells)).encode(errors="backslashreplace") + b"\n")


def _cell(value: object) -> str:
    return "" if value is None else text_cell(value) if isinstance(value, str) else str(value)
