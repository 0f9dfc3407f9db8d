"""Tables out, and the summary that marks a folder's files as results."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

from .._base.storage.atomic import atomic_write

SUMMARY = "summary.json"
SUMMARY_FORMAT = "jigsaw-summary"
_NEEDS_QUOTES = re.compile('[,;"\t\r\n]')
_LARGEST_SUMMARY_BYTES = 32 << 20


class EarlierResults:
    """The analysis in a folder, if any. Its `summary` may have been edited, so any key can be missing or wrong."""

    def __init__(self, folder: Path) -> None:
        self.summary = _read_summary(folder / SUMMARY)

    @property
    def outputs(self) -> set[str]:
        """The names of the files that it wrote."""
        try:
            names = {SUMMARY, *self.summary["outputs"]}
            return {name for name in names if re.fullmatch(r"\w+\.\w+", name)}  # they may be deleted, so no paths
        except (KeyError, TypeError):
            return set()

    @property
    def inputs(self) -> list[str]:
        """The files that it was made from."""
        try:
            return [str(name) for stream in self.summary["input"].values() for name in stream["files"]]
        except (KeyError, TypeError, AttributeError):
            return []


def _read_summary(path: Path) -> dict[str, Any]:
    try:
        small = path.is_file() and path.stat().st_size <= _LARGEST_SUMMARY_BYTES
        summary = json.loads(path.read_bytes()) if small else {}
        return summary if summary["format"] == SUMMARY_FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}


def text_cell(text: str) -> str:
    """A CSV cell that a spreadsheet shows and does not run."""
    text = f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    as_text = lru_cache(maxsize=256)(text_cell)  # most texts of a row were in the rows just before it
    with atomic_write(path) as file:
        for values in chain([columns], (map(row.get, columns) for row in rows)):
            cells = [
                "" if value is None else as_text(value) if isinstance(value, str) else str(value) for value in values
            ]
            file.write(",".join(cells).encode(errors="backslashreplace") + b"\n")
