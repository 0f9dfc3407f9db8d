"""Reads the labelled corpus that the shipped models are trained on. Its folder holds:

    accel/recordings.csv            source, recording, subject, position, steps (may be empty), split (train or dev)
    accel/SOURCE.parquet            recording, t (s), x, y, z (g), activity
    audio/clips.csv                 path of an 8 kHz mono file, label, detail, source, group, licence, split
    accel-more/, audio-more/        the same kinds of file, with more data for the default models
    journeys/recordings.csv         recording, source, person, placement, accel_hz, split
    journeys/labels.csv             recording, start, end, mode
    journeys/fixes/SOURCE.parquet   recording, t, east_m, north_m
    journeys/accel/SOURCE.parquet   the acceleration of those journeys that have it

An activity that the tables below do not name counts as unlabelled.
"""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import soundfile
from numpy.typing import NDArray

from jigsaw.training._motion.table import Recording

NON_COMMERCIAL_MOTION = ("hapt",)
_SMOOTHED = ("sun_n97",)  # means over 0.1 s, of people who cannot be told apart
SOUND_LABELS = ("voice", "brushing_teeth", "shower", "typing", "vacuuming", "washing_hands", "crowd", "street", "other")
_MOTION_CODES = {
    **dict.fromkeys(("sitting", "standing", "lying", "still"), 0),
    **dict.fromkeys(("walking", "upstairs", "downstairs"), 1),
    "running": 2,
    "cycling": 3,
    **dict.fromkeys(("car", "bus", "train"), 4),
}
_EVERYDAY_CODES = _MOTION_CODES | {"stairs": 1, "housework": 5, "handwork": 6, "lift": 6}
_NIGHTS = ("ichi14",)
_JOURNEY_CODES = {"walking": 1, "car": 4, "bus": 4, "tram": 4}
_JOURNEY_SOURCES = ("asle", "hajek", "helbert", "nju", "santolla")  # the others there are in accel/ too


@dataclass(frozen=True)
class Clip:
    label: str
    detail: str
    source: str
    group: str
    licence: str
    samples: NDArray[np.float32]


def _index(path: Path, split: str) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["split"] == split]


def recordings(
    corpus: Path, split: str = "train", code_of: Mapping[str, int] = _MOTION_CODES, folder: str = "accel"
) -> Iterator[Recording]:
    """An activity that is not in `code_of` counts as unlabelled."""
    for source, rows in groupby(_index(corpus / folder / "recordings.csv", split), lambda row: row["source"]):
        if source in _NIGHTS:
            continue
        table = pq.read_table(corpus / folder / f"{source}.parquet", read_dictionary=["recording", "activity"])
        names, activities = (table[column].combine_chunks() for column in ("recording", "activity"))
        owner, place = names.indices.to_numpy(), {name: i for i, name in enumerate(names.dictionary.to_pylist())}
        known = np.array([code_of.get(name, -1) for name in activities.dictionary.to_pylist()], np.int8)
        t, codes = table["t"].to_numpy(), known[activities.indices.to_numpy()]
        xyz = np.column_stack([table[axis].to_numpy() for axis in "xyz"])
        for row in rows:
            own = owner == place[row["recording"]]
            steps = int(float(row["steps"])) if row["steps"] else None
            yield Recording(
                t[own],
                xyz[own],
                codes[own],
                source=source,
                subject=row["subject"],
                position=row["position"],
                steps=steps,
            )


def _journeys(folder: Path, split: str) -> Iterator[Recording]:
    with open(folder / "labels.csv", newline="", encoding="utf-8") as file:
        spans = list(csv.DictReader(file))
    for row in _index(folder / "recordings.csv", split):
        if row["source"] not in _JOURNEY_SOURCES or not row["accel_hz"]:
            continue
        name = row["recording"]
        table = pq.read_table(folder / "accel" / f"{row['source']}.parquet", filters=[("recording", "=", name)])
        t = table["t"].to_numpy()
        codes = np.full(len(t), -1, np.int8)
        for span in (span for span in spans if span["recording"] == name):
            codes[(t >= float(span["start"])) & (t < float(span["end"]))] = _JOURNEY_CODES[span["mode"]]
        xyz = np.column_stack([table[axis].to_numpy() for axis in "xyz"])
        yield Recording(t, xyz, codes, source=row["source"], subject=row["person"], position=row["placement"])


def everyday_recordings(corpus: Path, split: str = "train") -> list[Recording]:
    """Every folder of acceleration, with the two further codes of the default kind of model."""
    found = [one for folder in ("accel", "accel-more") for one in recordings(corpus, split, _EVERYDAY_CODES, folder)]
    return [*found, *_journeys(corpus / "journeys", split)]


def codes_for(activities: Sequence[str]) -> dict[str, int]:
    return {name: code for code, name in enumerate(activities)}


def in_pockets(corpus: Path, split: str, code_of: Mapping[str, int], *, min_rate_hz: float = 0) -> list[Recording]:
    """Labelled recordings from a trouser pocket. Those of no stated position mostly look like it, and are taken too."""
    return [
        one
        for one in recordings(corpus, split, code_of)
        if one.position in ("pants_pocket", "unknown")
        and one.source not in (*NON_COMMERCIAL_MOTION, *_SMOOTHED)
        and one.codes.max() >= 0
        and len(one.t) >= min_rate_hz * (one.t[-1] - one.t[0])
    ]


def clips(corpus: Path, split: str = "train") -> Iterator[Clip]:
    for row in _index(corpus / "audio/clips.csv", split):
        samples = soundfile.read(corpus / "audio" / row["path"], dtype="float32")[0]
        yield Clip(row["label"], row["detail"], row["source"], row["group"], row["licence"], samples)
