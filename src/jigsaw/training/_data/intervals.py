"""A typed list of intervals: which stretch of which file has which label."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError, JigsawWarning
from ...io import Clock
from ...io.internal import RowError, TypedRow, TypedTable, listing
from ...sound.internal import RATE_HZ as SOUND_RATE_HZ
from .labelled import Labelled

COLUMNS = {
    "label": ("activity", "class", "category", "annotation", "sound"),
    "file": ("filename", "path", "filepath", "recording", "clip"),
    "subject": ("participant",),  # not "id", which more often numbers the rows
    "position": ("placement",),
    "start": (),
    "end": (),
    "duration": ("length",),
}


class Whole(NamedTuple):
    """A file's samples, and when they begin on its clock."""

    recording: Labelled
    clock: Clock
    start: float


class _Span(NamedTuple):
    start: float  # seconds from the file's first sample
    end: float
    label: str
    row: int


def from_intervals(table: TypedTable, read: Callable[[Path, str], Whole]) -> Iterator[Labelled]:
    """`read` gets a file and a label."""
    files: dict[str, Whole] = {}
    spans: dict[str, list[_Span]] = defaultdict(list)
    for row in table.rows:
        row.check_width()
        name, label = row.text("file"), row.text("label")
        if not label:
            continue
        if not name:
            raise row.error("it names no file")
        if name not in files:
            files[name] = read(_path(Path(table.name).parent, name), label)
        start, end = _edges(row, files[name])
        spans[name].append(_Span(start, end, label, row.row))
        yield _cut(files[name].recording, row, start, end)
    _check_times_were_found(table, is_split=any(len(own) > 1 for own in spans.values()))
    if unlabelled := [str(row.row) for row in table.rows if not row.text("label")]:
        _warn(f"{table.name}: rows with no label are left out: {listing(unlabelled)}")
    if clashes := [clash for own in spans.values() for clash in _contradictions(own)]:
        _warn(f"{table.name} gives the same time two labels, and both are learned: {listing(clashes)}")


def _warn(message: str) -> None:
    warnings.warn(message, JigsawWarning, stacklevel=4)


def _path(folder: Path, name: str) -> Path:
    """The list may have been typed on Windows."""
    return folder / (name if (folder / name).exists() else name.replace("\\", "/"))


def _edges(row: TypedRow, whole: Whole) -> tuple[float, float]:
    start, end = _elapsed(row, "start", whole) or 0.0, _elapsed(row, "end", whole)
    if end is None:
        duration = row.seconds("duration") if "start" in row.table else None
        end = math.inf if duration is None else start + duration
    if not 0 <= start < end:
        raise row.error("start and end must be seconds from the recording's beginning, in that order")
    return start, end


def _elapsed(row: TypedRow, column: str, whole: Whole) -> float | None:
    """Seconds from the file's first sample, whether the cell counts them or gives a date and time."""
    if not row.text(column):
        return None
    with suppress(RowError):
        if (seconds := row.seconds(column)) is not None:
            return seconds
    when = None
    with suppress(RowError):
        when = row.when(column)
    if when is None or when.day is None:
        raise row.error(f"{row.text(column)[:60]!r} is no {column}; give seconds, like 90 or 1:30, or a date and time")
    if whole.clock.kind == "elapsed":
        raise row.error(f"{row.text('file')} has no dates, so give {column} in seconds from its beginning")
    if whole.clock.kind == "local":
        when = when._replace(offset_s=None)
    elif whole.clock.zone is None and when.offset_s is None:
        raise row.error(f"the time zone of {row.text(column)!r} is not known; give --tz")
    return max(when.moment(whole.clock.zone or UTC).timestamp() - whole.start, 0.0)


def _cut(whole: Labelled, row: TypedRow, start: float, end: float) -> Labelled:
    if whole.t is None:
        first, stop = (round(min(edge * SOUND_RATE_HZ, len(whole.samples))) for edge in (start, end))
    else:
        first, stop = np.searchsorted(whole.t, whole.t[0] + np.array([start, end])).tolist()
    if first == stop:
        raise row.error(f"{row.text('file')} has no samples then; times are seconds from its beginning")
    return replace(
        whole,
        label=row.text("label"),
        samples=whole.samples[first:stop],
        t=None if whole.t is None else whole.t[first:stop],
        subject=row.text("subject") or whole.subject,
        position=row.text("position") or whole.position,
    )


def _check_times_were_found(table: TypedTable, *, is_split: bool) -> None:
    """Times under headings that are not known would make each row label its file to the very end."""
    missing = [edge for edge in ("start", "end") if edge not in table]
    if not missing or (missing == ["end"] and "duration" in table):
        return
    unused = [
        repr(table.headings[place])
        for place in table.other_places
        if all(cell[0].isdigit() for row in table.rows for cell in row.cells[place : place + 1] if cell)
    ]
    problem = f"{table.name} has no column named {' or '.join(missing)}"
    if unused and is_split:
        raise InputError(f"{problem}, yet names a file twice; if {listing(unused)} hold the times, rename them")
    if unused:
        _warn(f"{problem}, so whole files are labelled, and {listing(unused)} are not used")


def _contradictions(spans: list[_Span]) -> Iterator[str]:
    unfinished: list[_Span] = []
    for span in sorted(spans):
        unfinished = [earlier for earlier in unfinished if earlier.end > span.start]
        for earlier in unfinished:
            if earlier.label.casefold() != span.label.casefold():
                yield f"rows {earlier.row} ({earlier.label}) and {span.row} ({span.label})"
        unfinished.append(span)
