"""Excel and OpenDocument workbooks: each sheet is a table, and can see the others as side files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from python_calamine import CalamineSheet, CalamineWorkbook

from ...errors import JigsawError
from .._log import Damaged, NoSensorData
from .._source import Source, Spool
from .._table.base import Table
from .._table.delimited import open_text
from .._table.layout import SEPARATOR
from .._table.records import line, spooled
from .sheet_size import check_cells, declared_cells


def sheet_rows(source: Source) -> Iterator[tuple[str, Iterator[Sequence[object]]]]:
    """Each sheet's name and rows."""
    cells = 0
    with source.open() as file, _reporting_damage(source):
        check_cells(source.name, declared_cells(file))
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
    for name in book.sheet_names:
        with _reporting_damage(source):
            sheet = book.get_sheet_by_name(name)
        check_cells(source.name, cells := cells + sheet.height * sheet.width)
        yield name, _rows(source, sheet)


def _rows(source: Source, sheet: CalamineSheet) -> Iterator[Sequence[object]]:
    with _reporting_damage(source):
        yield from sheet.iter_rows() if sheet.height else ()


@contextmanager
def _reporting_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError, JigsawError):
        raise
    except BaseException as error:  # a panic in the library is not an Exception
        raise Damaged(f"{source.name} is not a workbook that can be read ({error}); save it as CSV") from error


def open_workbook(source: Source) -> Iterator[Table]:
    sheets: dict[str, Source] = {}
    one_column: set[str] = set()
    for name, rows in sheet_rows(source):
        spool, width = Spool(), 0
        for row in rows:
            spool.write(line(map(_cell, row)).encode(errors="replace"))
            width = len(row)
        sheets[name] = replace(spooled(source, spool), sibling=sheets.get)
        one_column |= {name} if width == 1 else set()
    for name, found in sheets.items():
        with suppress(NoSensorData):
            # A CSV opened in the wrong locale has each whole line in its first column.
            yield replace(open_text(found, "Excel", delimiter=None if name in one_column else SEPARATOR), label=name)


def _cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e19:
        return int(value)
    return value.total_seconds() if hasattr(value, "total_seconds") else value
