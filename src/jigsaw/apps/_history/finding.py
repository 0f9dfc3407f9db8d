"""Tells the server's folder or its export from a recording, without loading what reads it."""

import os
import warnings
import zipfile
from pathlib import Path

from ...errors import InputError
from ...io import read

HISTORY = "history.sqlite"
# What the server puts beside a history. Its readings are only those of the last hours, which the history has too.
_SIDE_FILES = {"audio", "days", "readings", "rooms.json"}


def find_history(paths: list[Path]) -> Path | None:
    """The history or the export that is the only path, or the history in that folder if no recording lies beside it."""
    if len(paths) != 1:
        return None
    (path,) = paths
    if os.path.isfile(path):
        return path if path.name == HISTORY or is_export(path) else None
    if not os.path.isfile(path / HISTORY):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            read([entry for entry in path.iterdir() if entry.name not in _SIDE_FILES])
    except (InputError, OSError):
        return path / HISTORY
    return None


def is_export(path: Path) -> bool:
    """Whether it is the zip that the server makes of one device."""
    try:
        with zipfile.ZipFile(path) as archive:
            return {name.partition("/")[0] for name in archive.namelist()} - _SIDE_FILES == {HISTORY}
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False
