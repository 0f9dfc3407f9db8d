"""What a run takes over from the results that it replaces."""

import csv
import math
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from ...io.internal import EarlierResults, Log
from ...location import Stay
from .travel import STAYS


def earlier_stays(folder: Path, log: Log) -> list[Stay]:
    """In time order. Without coordinates, their positions are NaN."""
    if STAYS not in EarlierResults(folder).outputs:
        return []
    try:
        with open(folder / STAYS, newline="", encoding="utf-8") as file:
            return sorted(map(_stay, csv.DictReader(file)), key=lambda stay: stay.start)
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        log.warn(f"{folder / STAYS} was changed or removed since the last run, so the places may have new numbers")
        return []


def note_forgotten_corrections(files: Sequence[str], folders: Iterable[Path], out: Path | None, log: Log) -> None:
    """For a run with no corrections, of `files` that were looked for in `folders`."""
    for table in sorted(
        table for folder in filter(os.path.isdir, folders) for table in folder.glob("corrections*.csv")
    ):
        log.warn(f"{table} is not used; to apply it, add --corrections {table}")
    if out is None:
        return
    earlier = EarlierResults(out)
    with suppress(KeyError, TypeError):
        if earlier.summary["measures"]["protocol"]["corrections"] and set(files) & set(earlier.inputs):
            log.warn("The last run had corrections, and this one has none; to keep them, give --corrections again")


def _stay(row: dict[str, str]) -> Stay:
    lat, lon = (float(row[column] or math.nan) for column in ("lat", "lon"))
    if (place := int(row["place"])) < 1:
        raise ValueError(place)
    return Stay(float(row["start_s"]), float(row["end_s"]), lat, lon, place)
