"""Excel and OpenDocument workbooks: each sheet is a table, and can see the others as side files."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO

from python_calamine import CalamineWorkbook

from ...errors import InputError, JigsawError
from .. import limits
from ..log import Damaged, NoSensorData
from ..source import Source, Spool
from ..table.base import Table
from ..table.delimited import open_text
from ..table.layout import SEPARATOR
from ..table.records import line, spooled

_CELL_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")


def open_workbook(source: Source) -> Iterator[Table]:
    sheets: dict[str, Source] = {}
    one_column: set[str] = set()
    with source.open() as file:
        _check_size(source.name, file)
        try:
            book = CalamineWorkbook.from_filelike(file)
            for name in book.sheet_names:
                sheet, spool = book.get_sheet_by_name(name), Spool()
                for row in sheet.iter_rows() if sheet.height else ():
                    spool.write(line(map(_cell, row)).encode(errors="replace"))
                sheets[name] = replace(spooled(source, spool), sibling=sheets.get)
                one_column |= {name} if sheet.width == 1 else set()
        except (KeyboardInterrupt, SystemExit, JigsawError):
            raise
        except BaseException as error:  # a panic in the library is not an Exception
            raise Damaged(f"{source.name} is not a workbook that can be read ({error}); save it as CSV") from error
    for name, found in sheets.items():
        with suppress(NoSensorData):
            # A CSV opened in the wrong locale has each whole line in its first column.
            yield replace(open_text(found, "Excel", delimiter=None if name in one_column else SEPARATOR), label=name)


def _cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e19:
        return int(value)
    return value.total_seconds() if hasattr(value, "total_seconds") else value


def _check_size(name: str, file: IO[bytes]) -> None:
    """A sheet is held as a full rectangle, so one far-off cell could ask for all memory."""
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            for member in archive.namelist():
                if member.startswith("xl/") and _rectangle(archive.open(member)) > limits.SHEET_CELLS:
                    raise InputError(
                        f"{name} has a sheet of over {limits.SHEET_CELLS:,} cells, the limit; save it as CSV"
                    )
    file.seek(0)


def _rectangle(sheet: IO[bytes]) -> int:
    width, height, tail = 0, 0, b""
    with sheet:
        while block := sheet.read(1 << 20):
            if places := _CELL_PLACE.findall(tail + block):
                letters, numbers = zip(*places, strict=True)
                widths = (sum((char - 64) * 26**at for at, char in enumerate(text[::-1])) for text in set(letters))
                width, height = max(width, *widths), max(height, *map(int, set(numbers)))
            tail = block[-20:]
    return width * height
