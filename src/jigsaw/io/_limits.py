"""Bounds on hostile or broken input, all far above real recordings."""

from .._base.units import DAY_S
from ..errors import InputError

FILES = 100_000  # in the folders and archives of one recording
ARCHIVE_DEPTH = 3
FOLDER_DEPTH = 32
EXPANSION_RATIO = 200  # sensor logs shrink 3 to 20 times
EXPANSION_FREE_BYTES = 256 << 20  # up to here any ratio will do
LINE_BYTES = 1 << 20  # also a JSON string or an XML tag
COLUMNS = 4096
TRIADS = 64  # sets of x, y and z in one table that could be acceleration; each is tried
CELL_CHARS = 200  # the rest of a name or value is ignored
NESTING = 64  # of JSON and XML
JSON_VALUES_HELD = 3_000_000  # outside lists of records, which stream
JSON_TABLES = 256
WORKBOOK_BYTES = 512 << 20  # unpacked; a sheet is read whole
SHEET_CELLS = 30_000_000  # in the rectangles that a workbook's sheets use
VISIT_YEARS = 30  # in a location history, where a few bytes stand for days of fixes
JSON_RECORD_BYTES = 16 << 20  # in a location history
KML_POINTS = 5_000_000  # in one track, whose times all come before its places
# A sleeping ActiGraph still logs its battery each minute, so a few bytes cannot stand for years of rest.
SILENT_SLEEP_S = DAY_S
SLEEP_A_RECORD_S = 120
DAMAGED_PLACES = 10_000  # in JSON or XML; the text after the last is not read
UNSORTED_ROWS = 1_000_000  # how far a row of acceleration can be from its place in time


def most_unpacked(packed_bytes: int) -> int:
    return max(EXPANSION_FREE_BYTES, EXPANSION_RATIO * packed_bytes)


def check_length(name: str, what: str, size: int) -> None:
    """`what` is the line, or its like in another format, that has `size` bytes."""
    if size > LINE_BYTES:
        raise InputError(f"{name} has a {what} over {LINE_BYTES >> 20} MB long, the limit")
