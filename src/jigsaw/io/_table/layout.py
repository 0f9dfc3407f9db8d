"""Finds the delimiter, the header and the first row of data in the head of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ...errors import InputError
from .. import _limits as limits
from .._log import NoSensorData
from .._text import DELIMITERS
from . import names
from .base import SAMPLE_ROWS, is_value

SEPARATOR = "\x1f"  # of the text that other formats are turned into
_DELIMITERS = DELIMITERS + SEPARATOR
_PLAIN = b"!" + bytes(range(ord("$"), ord("~") + 1))
_JUDGED_ROWS = 40
_HEADER_ROWS = 4
_MISSING = {"", "nan", "na", "n/a", "null", "none", "-"}


class Row(NamedTuple):
    line: int
    cells: list[str]
    comment: bool


@dataclass(frozen=True)
class Layout:
    delimiter: str
    first_line: int  # of data
    min_cells: int
    names: list[str]
    title: list[str]
    sample: list[list[str]]


def find_layout(name: str, lines: list[str], delimiter: str | None = None) -> Layout:
    filled_lines = (line for line in reversed(lines) if line.strip(_DELIMITERS + ' "') and not line.startswith("#"))
    late = list(islice(filled_lines, _JUDGED_ROWS))[::-1]
    delimiter = delimiter or _delimiter(late)
    numeric = _value_columns([cells for _, cells, _ in _rows(late, delimiter)])
    above, first_line = _split(map(Row._make, _rows(lines, delimiter)), numeric)
    if first_line is None:
        raise NoSensorData(f"{name} holds no rows of numbers; it may be a header alone, or not a sensor log")
    data = _sample(lines[first_line:], delimiter)
    widths = Counter(map(len, data))
    usual = widths.most_common(1)[0][0]
    fills = [len(cells) if cells[-1] else _filled(cells) for cells in data]
    filled = Counter(fills).most_common(1)[0][0]
    header, title_rows = _header(above, filled)
    if max(usual, len(header)) > limits.COLUMNS:
        raise InputError(f"{name} has over {limits.COLUMNS} columns, the limit; a log needs a row for each sample")
    if _filled(header) == filled + 1 and re.fullmatch(r"\W*(header|column|field)s?\W*", header[0], re.IGNORECASE):
        header = header[1:]
    if header and _filled(header) < filled:
        header = _widened(name, header, data, filled, delimiter)
    regular = widths[usual] >= 0.8 * len(data)
    width = max(len(header), usual if regular or header else min(max(widths), limits.COLUMNS))
    least = min(usual, _filled(header) or filled) if regular else 1
    sample = data
    if set(widths) != {width}:
        fitting = (cells for cells, fill in zip(data, fills, strict=True) if len(cells) >= least and fill <= width)
        sample = [_padded(cells, width) for cells in fitting]
    title = [lines[row.line] for row in title_rows]
    return Layout(delimiter, first_line, least, _padded(header, width), title, sample)


def _sample(lines: list[str], delimiter: str) -> list[list[str]]:
    # Most files have no space, quote, comment or empty row, and need only be split.
    first = lines[:SAMPLE_ROWS]
    if delimiter != " " and not "".join(first).encode(errors="replace").translate(None, _PLAIN + delimiter.encode()):
        rows = [line.split(delimiter) for line in first]
        if all(map(any, rows)):
            return rows
    return list(islice((cells for _, cells, comment in _rows(lines, delimiter) if not comment), SAMPLE_ROWS))


def _rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str], bool]]:
    """The fields of each `Row` that has any text. Making a `Row` would take as long as splitting its line."""
    place = 0
    while place < len(lines):
        line, used = lines[place].replace("\0", ""), 1
        comment = line.startswith("#")
        if '"' in line:
            cells, used = _quoted_row([line.lstrip("# "), *lines[place + 1 : place + 8]], delimiter)
        else:
            cells = line.lstrip("#").split(None if delimiter == " " else delimiter)
        cells = list(map(str.strip, cells))
        if any(cells):
            yield place, cells, comment
        place += used


def _quoted_row(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    for strict, text in ((True, lines), (False, lines[:1])):
        reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict)
        try:
            return next(reader), reader.line_num
        except csv.Error:
            continue
    return lines[0].split(delimiter), 1


def _delimiter(lines: list[str]) -> str:
    def score(delimiter: str) -> tuple[int, int]:
        cells = [cell for _, row, _ in _rows(lines, delimiter) for cell in row[:100]]
        return sum(map(is_value, cells)), -sum(any(other in cell for other in ";\t|") for cell in cells)

    text = "".join(lines)
    present = [delimiter for delimiter in _DELIMITERS + " " if delimiter in text]
    if present == [","]:
        return ","
    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return " " if score(" ")[0] > 2 * scores[best][0] else best


def _value_columns(rows: list[list[str]]) -> set[int]:
    values = Counter(column for cells in rows for column, cell in enumerate(cells[: limits.COLUMNS]) if is_value(cell))
    return {column for column, count in values.items() if count >= 0.3 * len(rows)}


def _split(rows: Iterator[Row], numeric: set[int]) -> tuple[list[Row], int | None]:
    """The rows above the data, and the line on which it starts. A title's own numbers do not make it data."""
    above: list[Row] = []
    for row in rows:
        cells = [row.cells[column] for column in numeric if column < len(row.cells)]
        values = sum(map(is_value, cells))
        words = sum(cell.lower() not in _MISSING for cell in cells) - values
        counting = [cell for cell in row.cells if cell] == [str(n) for n in range(len(cells))] and len(cells) > 2
        enough = sum(map(is_value, row.cells[:100])) >= 2 and values >= min(len(numeric), 3) - 1
        if enough and values > 2 * words and len(cells) > 0.7 * len(numeric) and not (row.comment or counting):
            return above, row.line
        above.append(row)
    return above, None


def _header(above: list[Row], width: int) -> tuple[list[str], list[Row]]:
    """The column names, joined with any rows of groups and units, and the title above them."""
    first = max(len(above) - _HEADER_ROWS, 0)
    scores = {place: _meaning(above[place].cells) for place in range(len(above)) if len(above[place].cells) >= 2}
    wide = [
        place for place in scores if len(above[place].cells) >= width - 1 and (place >= first or scores[place] >= 3)
    ]
    place = max(
        wide or [place for place in scores if scores[place] >= 3], key=lambda at: (scores[at], at), default=None
    )
    if place is None or (scores[place] < 2 and sum(map(bool, above[place].cells)) < width - 1):
        return [], above
    header = above[place].cells
    for below in above[place + 1 : place + _HEADER_ROWS]:
        if not any(map(is_value, below.cells)) and len(below.cells) >= width - 1 and not below.comment:
            units = _padded(below.cells, len(header))
            header = [
                f"{cell} ({unit.strip('()[]')})" if unit else cell for cell, unit in zip(header, units, strict=True)
            ]
    named = [cell for cell in above[place].cells if cell]
    if place and len(set(named)) < len(named):
        header = _grouped(above[place - 1].cells, header)
    return header, above[:place]


def _meaning(cells: list[str]) -> int:
    parsed = [names.parse(cell) for cell in cells[:300] if cell and not is_value(cell)]
    return sum(name.is_time or name.axis is not None or name.position_role is not None for name in parsed)


def _grouped(groups: list[str], header: list[str]) -> list[str]:
    group, joined = "", []
    for above, cell in zip(_padded(groups, len(header)), header, strict=True):
        group = above or group
        joined.append(f"{group} {cell}".strip())
    return joined


def _widened(name: str, header: list[str], data: list[list[str]], width: int, delimiter: str) -> list[str]:
    """Account for rows with more cells than the header."""
    whole = all(re.fullmatch(r"[-+]?\d*(E-?\d+)?", cell) or ":" in cell for cells in data[:20] for cell in cells)
    if delimiter == "," and whole and width > _filled(header) + 1:
        raise InputError(
            f"{name} has {width} cells a row under {_filled(header)} names, as when a comma is both the separator and "
            "the decimal mark; export it again with semicolons or decimal points"
        )
    numbered = all(cells[0] == str(count) for count, cells in enumerate(data[:20], 1))
    if width == len(header) + 1 and numbered:  # R leaves its row names without a heading
        return ["", *header]
    if delimiter == " ":  # the names or the dates hold spaces themselves, so names cannot be matched to cells
        return []
    return header


def _filled(cells: list[str]) -> int:
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


def _padded(cells: list[str], width: int) -> list[str]:
    return cells if len(cells) == width else [*cells, *[""] * width][:width]
