"""Tables out: rows and timelines as CSV, and the summary that marks a folder's files as results."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from .._base.storage.atomic import atomic_write
from ..timeline import Timeline
from ._clock import Clock

SUMMARY = "summary.json"
SUMMARY_FORMAT = "jigsaw-summary"
_LARGEST_SUMMARY_BYTES = 32 << 20
_ROWS_AT_ONCE = 10_000
Row = Mapping[str, Any]


def earlier_summary(folder: Path) -> dict[str, Any]:
    """That of the analysis in `folder`, or else empty. It may have been edited, so any key can be missing or wrong."""
    path = folder / SUMMARY
    try:
        small = path.is_file() and path.stat().st_size <= _LARGEST_SUMMARY_BYTES
        summary = json.loads(path.read_bytes()) if small else {}
        return summary if summary["format"] == SUMMARY_FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}


def earlier_results(folder: Path) -> set[str]:
    """The names of the files that an analysis wrote into `folder`, by its summary."""
    try:
        names = {SUMMARY, *earlier_summary(folder)["outputs"]}
        return {name for name in names if re.fullmatch(r"\w+\.\w+", name)}  # they may be deleted, so no paths
    except (KeyError, TypeError):
        return set()


def earlier_inputs(folder: Path) -> list[str]:
    """The files that the analysis in `folder` was made from."""
    try:
        return [str(name) for stream in earlier_summary(folder)["input"].values() for name in stream["files"]]
    except (KeyError, TypeError, AttributeError):
        return []


def write_summary(path: Path, summary: Mapping[str, Any]) -> None:
    with atomic_write(path) as file:
        file.write(json.dumps(summary, indent=2, allow_nan=False).encode() + b"\n")


def write_timeline(path: Path, timeline: Timeline, clock: Clock, sensed: Timeline | None = None) -> None:
    """Write `start_s,end_s,label,confidence`, and `start_time,end_time` if the clock tells them.

    `sensed` has the same rows, and adds its labels as `accelerometer_label`.
    """
    dated = clock.kind != "elapsed"
    header = ["start_s", "end_s", "label", "confidence"]
    if dated:
        header += ["start_time", "end_time"]
    if sensed is not None:
        header.append("accelerometer_label")
    with atomic_write(path) as file:
        file.write(",".join(header).encode() + b"\n")
        for at in range(0, len(timeline), _ROWS_AT_ONCE):
            rows = slice(at, at + _ROWS_AT_ONCE)
            times = timeline.start[rows].tolist(), timeline.end[rows].tolist()
            columns = [[f"{t:.3f}" for t in column] for column in times]
            columns.append(_label_cells(timeline, rows))
            columns.append([f"{confidence:.3f}" for confidence in timeline.confidence[rows].tolist()])
            if dated:
                columns += [[clock.to_text(t) or "" for t in column] for column in times]
            if sensed is not None:
                columns.append(_label_cells(sensed, rows))
            file.write("".join(",".join(cells) + "\n" for cells in zip(*columns, strict=True)).encode(errors="replace"))


def _label_cells(timeline: Timeline, rows: slice) -> list[str]:
    cells = [text_cell(label) for label in timeline.labels]
    return [cells[code] for code in timeline.codes[rows].tolist()]


def text_cell(text: str) -> str:
    """A CSV cell that a spreadsheet shows and does not run."""
    text = f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
    return '"{}"'.format(text.replace('"', '""')) if any(char in text for char in ',;"\t\r\n') else text


def columns_of(rows: Iterable[Row], first: Sequence[str] = ()) -> list[str]:
    return list(dict.fromkeys([*first, *(name for row in rows for name in row)]))


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    with atomic_write(path) as file:
        for cells in chain([columns], (map(row.get, columns) for row in rows)):
            file.write(",".join(map(_cell, cells)).encode(errors="backslashreplace") + b"\n")


def _cell(value: object) -> str:
    return "" if value is None else text_cell(value) if isinstance(value, str) else str(value)
