"""Who is in a study's folder, and whether their files have changed."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...io import ReadOptions
from ...io.internal import Log, files_under, is_clutter, is_sensor_folder, kind_of_file, listing
from .store import PARTICIPANTS, is_store

# A file that is named as a recording is one, so that a damaged copy fails instead of being passed over.
_RECORDINGS = {
    ".zip",
    ".cwa",
    ".gt3x",
    ".igc",
    ".fit",
    ".tcx",
    ".kml",
    ".kmz",
    ".gpx",
    ".wav",
    ".flac",
    ".mp3",
    ".ogg",
    ".m4a",
    ".mp4",
    ".webm",
}


class Layout(NamedTuple):
    """Each participant's `own` files and folders, and the tables that pool everyone's rows."""

    own: dict[str, list[Path]]
    pooled: list[Path]


class Stamp(NamedTuple):
    digest: str
    size: int


def find_layout(study: Path, out: Path, options: ReadOptions, log: Log) -> Layout:
    own: dict[str, list[Path]] = defaultdict(list)
    pooled, passed = [], []
    for path in _entries(study, out):
        is_own = path.is_dir() or not path.exists() or path.suffix.lower() in _RECORDINGS
        kind = "own" if is_own else kind_of_file(path, options)
        if kind == "own":
            own[_name(path)].append(path)
        elif kind == "pooled":
            pooled.append(path)
        else:
            passed.append(path.name)
    if streams := [name for name in own if is_sensor_folder(name)]:
        raise InputError(
            f"{study} has {own[streams[0]][0].name}, so it seems to be one participant's folder; "
            "give the folder above it, or use jigsaw analyze"
        )
    if not own and not pooled:
        raise InputError(f"{study} has no participants; it should hold a folder for each, or AWARE's tables")
    if passed:
        log.note(f"Not a participant, with no acceleration, position or sound: {listing(passed, 12)}")
    return Layout(dict(own), pooled)


def stamp(paths: list[Path]) -> Stamp:
    """Changes when a file under `paths` is added, removed, renamed or written. No file is read."""
    digest, size = hashlib.sha256(), 0
    for path in (file for top in paths for file in _files(top)):
        digest.update(os.fsencode(path) + b"\0")
        with suppress(OSError):  # the reader will name the cause
            found = path.stat()
            # A copy can bring the old modification time with it, but not the time of the last change.
            digest.update(f"{found.st_size} {found.st_mtime_ns} {found.st_ctime_ns}\0".encode())
            size += found.st_size
    return Stamp(digest.hexdigest(), size)


def _entries(study: Path, out: Path) -> list[Path]:
    try:
        names = sorted(os.listdir(study))
    except OSError as error:
        if os.path.isfile(study):  # systems differ in the error that they give for it
            raise InputError(f"{study} is a file; give the study's folder, unpacked if it came as a zip") from error
        raise InputError(f"cannot read {study}: {error.strerror or error}") from error
    paths = [study / name for name in names if not is_clutter(name)]
    paths = [path for path in paths if not is_store(path) and os.path.realpath(path) != os.path.realpath(out)]
    real_out = Path(os.path.realpath(out))
    for path in (study, *paths):
        real = Path(os.path.realpath(path))
        holds_out = real == real_out or (path != study and real in real_out.parents)
        if holds_out or real.is_relative_to(real_out / PARTICIPANTS):
            raise InputError(f"the results would lie among the recordings in {path}; choose another folder with -o")
    return paths


def _name(path: Path) -> str:
    name = path.name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem
    return name.encode(errors="backslashreplace").decode()


def _files(top: Path) -> Iterator[Path]:
    """What `read` would look at, in a fixed order."""
    with suppress(OSError, InputError):  # the reader will name the cause
        yield from files_under(top, Log()) if top.is_dir() else [top]
