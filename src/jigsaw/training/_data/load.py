"""Labelled recordings from a folder a label, an interval file or a label column."""

import csv
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Unpack

import numpy as np
import soxr

from ..._base.storage import StrPath
from ...errors import InputError, JigsawWarning
from ...io import AccelStream, ReadOptions, read
from ...io.internal import TypedRow, TypedTable, respellings
from ...sound.internal import RATE_HZ as SOUND_RATE_HZ
from .intervals import COLUMNS, Whole, from_intervals
from .labelled import Labelled

_FEWEST_SAMPLES = 24  # fewer cannot fill a frame at any rate that the pipeline admits
_FACTS = ("label", "subject", "position")


def load(path: StrPath, sensor: str, **options: Unpack[ReadOptions]) -> list[Labelled]:
    """Read labelled recordings. If no subject is given, each file counts as one subject.

    Parameters
    ----------
    path : path
        A folder laid out as `LABEL/[SUBJECT/[POSITION/]]FILE`, a CSV file of intervals, or a CSV file of acceleration
        with a label column. The intervals have `file` and `label`, and optionally `start` and `end` (in seconds, or
        as dates and times), `subject` and `position`.
    sensor : {"motion", "sound"}
        The stream to read.
    **options
        Any of the `jigsaw.io.ReadOptions`.

    Returns
    -------
    list of Labelled
        One for each labelled period.

    Examples
    --------
    >>> sorted({recording.label for recording in jigsaw.training.load("data", "motion")})
    ['stationary', 'walking']
    """
    if sensor not in ("motion", "sound"):
        raise InputError(f"the sensor must be motion or sound, got {sensor!r}")
    source = Path(path)
    if source.is_dir():
        found = list(_from_folders(source, sensor, options))
    else:
        table = TypedTable(source, COLUMNS, ["label"], date_order=options.get("date_order"))
        if _lists_files(table):
            found = list(from_intervals(table, lambda file, label: _whole(file, sensor, label, options)))
        elif sensor == "motion":
            found = list(_from_column(table, options))
        else:
            raise InputError(f"{source} has no column named file; sound takes a folder a label or an interval file")
    if not found:
        raise InputError(f"{source} holds no labelled {sensor} recordings; lay a folder out as LABEL/FILE")
    return _spelled_alike(found)


def load_clips(paths: list[str], label: str) -> list[Labelled]:
    """Sound files, and those in any folders, under one label."""
    files = [file for path in map(Path, paths) for file in (_files(path) if path.is_dir() else [path])]
    return [_whole(file, "sound", label, {}).recording for file in files]


def _files(folder: Path) -> list[Path]:
    shown = (path for path in folder.rglob("*") if not any(p.startswith(".") for p in path.relative_to(folder).parts))
    return sorted(path for path in shown if path.is_file())


def _acceleration(path: Path, options: ReadOptions) -> AccelStream:
    stream = read(path, **options).accel
    if stream is None:
        raise InputError(f"{path} holds no acceleration")
    if stream.unit != "g":
        raise InputError(f"{path} holds raw counts; convert them to g, or give --unit")
    return stream


def _whole(path: Path, sensor: str, label: str, options: ReadOptions) -> Whole:
    if sensor == "motion":
        stream = _acceleration(path, options)
        t, xyz = stream.arrays()
        one = Labelled(label, xyz, t, subject=str(path), position=stream.position or "", gravity=stream.gravity)
        return Whole(one, stream.clock, float(t[0]))
    audio = read(path, **options).audio
    if audio is None:
        raise InputError(f"{path} holds no sound")
    parts = [
        soxr.resample(np.concatenate([chunk.samples.mean(1) for chunk in chunks]), rate, SOUND_RATE_HZ)
        for rate, chunks in groupby(audio.chunks(), lambda chunk: chunk.rate_hz)
    ]
    return Whole(
        Labelled(label, np.concatenate(parts), subject=str(path)), audio.clock, next(iter(audio.chunks())).file_start
    )


def _from_folders(root: Path, sensor: str, options: ReadOptions) -> Iterator[Labelled]:
    for path in _files(root):
        if not (folders := path.relative_to(root).parts[:-1]):
            continue
        label, subject, position = (*folders, "", "")[:3]
        try:
            one = _whole(path, sensor, label, options).recording
        except InputError as error:
            warnings.warn(f"Left out: {error}", JigsawWarning, stacklevel=3)
        else:
            yield replace(one, subject=subject or one.subject, position=position or one.position)


def _spelled_alike(found: list[Labelled]) -> list[Labelled]:
    def warn(message: str) -> None:
        warnings.warn(message, JigsawWarning, stacklevel=5)

    labels = respellings((one.label for one in found), "label", warn)
    subjects = respellings((one.subject for one in found), "subject", warn)
    return [
        replace(one, label=labels.get(one.label, one.label), subject=subjects.get(one.subject, one.subject))
        for one in found
    ]


def _lists_files(table: TypedTable) -> bool:
    """A table of samples may also say which recording each came from, but that is no file beside it."""
    if "file" not in table:
        return False
    could_hold_samples = len(table.other_places) >= 3 and table.heading("file").lower() != "file"
    return not could_hold_samples or any(
        (Path(table.name).parent / row.text("file")).is_file() for row in table.rows[:1]
    )


def _written(table: TypedTable, rows: list[TypedRow], path: Path) -> Path:
    facts = {place for name in _FACTS for place in table.places.get(name, ())}
    width = len(table.headings)
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        for cells in (table.headings, *(row.cells[:width] for row in rows)):
            writer.writerow(cell for place, cell in enumerate(cells) if place not in facts)
    return path


def _from_column(table: TypedTable, options: ReadOptions) -> Iterator[Labelled]:
    """Each run of a label is read as a file of its own, as the reader's repairs would part rows from their labels."""
    wearers: dict[tuple[str, str], list[TypedRow]] = defaultdict(list)
    for row in table.rows:
        wearers[row.text("subject"), row.text("position")].append(row)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"{Path(table.name).stem}.csv")
        try:
            for (subject, position), own in wearers.items():
                runs = [(label, list(run)) for label, run in groupby(own, lambda row: row.text("label"))]
                if len(own) < _FEWEST_SAMPLES:
                    continue
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", JigsawWarning)  # the runs' times may well start afresh
                    found = _acceleration(_written(table, own, draft), options).describe()
                settled: ReadOptions = {**options, "unit": found["stored_unit"], "gravity": found["gravity"]}
                for label, run in runs:
                    if label and len(run) >= _FEWEST_SAMPLES:
                        one = _whole(_written(table, run, draft), "motion", label, settled).recording
                        yield replace(one, subject=subject or table.name, position=position or one.position)
        except InputError as error:
            raise InputError(str(error).replace(str(draft), table.name)) from error
