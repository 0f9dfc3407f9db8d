"""Tells the server's folder from a recording, without loading what reads it."""

import os
import warnings
from pathlib import Path

from ...errors import InputError
from ...io import read

_HISTORY = "history.sqlite"


def find_history(paths: list[Path]) -> Path | None:
    """The history, if it is the only path or lies in that folder with no recording beside it."""
    if len(paths) != 1:
        return None
    (path,) = paths
    if path.name == _HISTORY and os.path.isfile(path):
        return path
    if not os.path.isfile(path / _HISTORY):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            read([entry for entry in path.iterdir() if entry.name != "audio"])
    except (InputError, OSError):
        return path / _HISTORY
    return None
