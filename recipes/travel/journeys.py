"""Reads the labelled journeys."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
from numpy.typing import NDArray

from jigsaw._base.arrays import Floats
from jigsaw.location._journey.states import CYCLING, RUNNING, STAY, VEHICLE, WALKING, Indices, Mask, runs

Positions = NDArray[np.complex128]  # metres east and north
UNLABELLED = -1
DELIVERY_ROUNDS = "goal"  # its mode changes every minute, and "on foot" includes being parked
_VEHICLES = ("car", "bus", "tram", "train", "metro", "ferry", "flight", "scooter", "minivan", "rickshaw")
STATE_OF = {"still": STAY, "walking": WALKING, "hiking": WALKING, "on_foot": WALKING, "running": RUNNING}
STATE_OF |= {"cycling": CYCLING} | dict.fromkeys(_VEHICLES, VEHICLE)
# Someone has halted if they move under this speed over this time.
_HALTED_MPS = 0.2
_HALT_S = 30.0
_METRES_A_DEGREE = 111_195.0
_ORIGIN = 45.0


@dataclass(frozen=True)
class Track:
    """Fixes, and the truth from each one to the next."""

    source: str
    t: Floats
    positions: Positions
    states: Indices
    halted: Mask

    @property
    def seconds(self) -> float:
        return float(self.t[-1] - self.t[0])

    def part(self, rows: slice) -> "Track":
        return Track(self.source, self.t[rows], self.positions[rows], self.states[rows], self.halted[rows])

    def stretches(self) -> list["Track"]:
        """The labelled parts with one state each."""
        return [self.part(run) for run in runs(self.states) if self.states[run.start] != UNLABELLED]


def latlon(positions: Positions) -> Floats:
    lat = _ORIGIN + positions.imag / _METRES_A_DEGREE
    return np.column_stack([lat, _ORIGIN + positions.real / _METRES_A_DEGREE / np.cos(np.radians(lat))])


def recordings(corpus: Path, kind: str, split: str) -> Iterator[tuple[str, dict[str, Any], Indices]]:
    """The source, the columns and each row's state of the recordings that have "fixes" or "accel"."""
    folder = corpus / "journeys"
    labels = defaultdict(list)
    for row in _rows(folder / "labels.csv"):
        labels[row["recording"]].append(row)
    wanted = {row["recording"] for row in _rows(folder / "recordings.csv") if row["split"] == split}
    for path in sorted((folder / kind).glob("*.parquet")):
        table = pq.read_table(path)
        columns = {name: table[name].to_numpy() for name in table.column_names}
        for run in runs(columns["recording"]):
            name = columns["recording"][run.start]
            t = columns["t"][run]
            states = np.full(len(t), UNLABELLED)
            for label in labels[name]:
                states[(t >= float(label["start"])) & (t < float(label["end"]))] = STATE_OF.get(
                    label["mode"], UNLABELLED
                )
            if name in wanted and (states != UNLABELLED).any():
                yield path.stem, {column: values[run] for column, values in columns.items()}, states


def tracks(corpus: Path, split: str = "train") -> list[Track]:
    found = []
    for source, columns, states in recordings(corpus, "fixes", split):
        t = columns["t"].astype(np.float64)
        positions = columns["east_m"].astype(np.float64) + 1j * columns["north_m"]
        moved_m = abs(np.interp(t + _HALT_S / 2, t, positions) - np.interp(t - _HALT_S / 2, t, positions))
        found.append(Track(source, t, positions, states, moved_m < _HALTED_MPS * _HALT_S))
    return found


def _rows(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
