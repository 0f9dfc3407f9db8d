"""The optional files for other programs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from ..._base.storage.atomic import atomic_write
from ...day.internal import Episode, Observations
from ...errors import InputError
from ...io import Clock

_GPX = "travel.gpx"
_CALENDAR = "diary.ics"
_FILES = {"gpx": _GPX, "ics": _CALENDAR}


def export_files(export: str | Iterable[str]) -> tuple[str, ...]:
    """The names of the files for a list of formats, which may be one text with commas."""
    given = [export] if isinstance(export, str) or not isinstance(export, Iterable) else export
    formats = [part.strip().lower() for entry in given for part in str(entry).split(",")]
    if unknown := [name for name in formats if name not in _FILES]:
        raise InputError(f"cannot export {unknown[0]!r:.40}; the formats are gpx, and ics for a calendar")
    return tuple(file for name, file in _FILES.items() if name in formats)


def check_exports(files: Sequence[str], clocks: Mapping[str, Clock], coordinates: bool) -> None:
    """`clocks` has that of each stream."""
    if _GPX in files and "gps" not in clocks:
        raise InputError("cannot export gpx, since the recording has no position")
    if _GPX in files and not coordinates:
        raise InputError("cannot export gpx and also leave the coordinates out; choose one")
    if _CALENDAR in files and all(clock.kind == "elapsed" for clock in clocks.values()):
        raise InputError("cannot export ics, since the recording has no dates")


def write_exports(
    folder: Path, files: Sequence[str], diaries: Sequence[tuple[Observations, list[Episode]]], coordinates: bool
) -> None:
    """Write those of `files` that are exports."""
    if _GPX in files:
        from .gpx import gpx_lines

        _write(folder / _GPX, gpx_lines(observed for observed, _ in diaries if observed.fixes))
    if _CALENDAR in files:
        from .icalendar import calendar_lines

        _write(folder / _CALENDAR, calendar_lines(diaries, coordinates))


def _write(path: Path, lines: Iterator[str]) -> None:
    with atomic_write(path) as file:
        for line in lines:
            file.write(line.encode(errors="replace"))
