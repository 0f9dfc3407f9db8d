"""JSON and JSON Lines: a location history by its own fast path, and anything else record by record."""

from collections.abc import Sequence
from dataclasses import replace

from .._log import Damaged, Log, Unsupported
from .._options import Options
from .._source import Source
from .._table.base import Table
from .._track import Track
from . import google
from .google_fields import Element
from .json_lists import Broken, batches
from .json_records import Sorter


def open_json(source: Source, head: bytes, options: Options) -> Sequence[Table | Track]:
    log = Log()
    history = google.History()
    tables = _read(source, head, history, log)
    if not history.count:
        return tables
    try:
        return [history.track(source, options, log), *tables]
    except Unsupported:
        if tables:  # a record of another app's only looked like Google's
            return tables
        raise


def json_tables(source: Source, head: bytes) -> list[Table]:
    return _read(source, head, google.History(), Log())


def _read(source: Source, head: bytes, history: google.History, log: Log) -> list[Table]:
    sorter = Sorter(source.name, history)
    broken = None
    try:
        if opening := google.list_opening(head):
            for elements in batches(source, opening, Element, log):
                history.add(elements)
                del elements  # before the next are parsed
        else:
            sorter.read(source, log)
    except Broken as error:
        broken = error
    if (broken or log.repairs) and not (sorter.tables or history.count):
        raise Damaged(f"{source.name} is not valid JSON ({broken or 'it is damaged'}); export it again") from broken
    if broken:
        log.repair("cut_off_files")
        log.note(f"{source.name} breaks off ({broken})")
    tables = [rows.table(source, format, log, label, sorter.title) for (format, label), rows in sorter.tables.items()]
    modes = {format: guesses.spans() for format, guesses in sorter.guesses.items()}
    return [replace(table, modes=modes.get(table.format, ())) for table in tables]
