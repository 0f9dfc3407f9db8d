"""Writes the table of epochs."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.storage.atomic import atomic_write
from ..._base.units import ZONE_STEP_S
from ..._spans import Spans
from ...day.internal import Observations
from ...io import Clock
from ...io.internal import text_cell
from ...measures import CutPoints
from ...measures.internal import INTENSITIES, intensity_codes
from ...motion.internal import Actigraphy
from ...timeline import Timeline

FILES = ("epochs.csv", "epochs.parquet")

_ROWS_AT_ONCE = 1 << 16


def write_epochs(folder: Path, observed: Observations, measured: Actigraphy, cut_points: CutPoints | None) -> None:
    import pyarrow.parquet as pq

    table = _table(observed, measured, cut_points)
    csv_file, parquet_file = (folder / name for name in FILES)
    with atomic_write(parquet_file) as file:
        pq.write_table(table, file, use_dictionary=["label", "intensity"])
    with atomic_write(csv_file) as file:
        file.write(",".join(table.column_names).encode() + b"\n")
        for batch in table.to_batches(_ROWS_AT_ONCE):
            file.write(_csv_lines(batch))


def _table(observed: Observations, measured: Actigraphy, cut_points: CutPoints | None) -> Any:
    import pyarrow as pa

    def labels(codes: Any, names: tuple[str, ...]) -> Any:
        return pa.array(names, pa.string()).take(pa.array(codes, mask=codes < 0))

    epochs = measured.epochs
    start = np.floor(epochs.start / epochs.epoch_s) * epochs.epoch_s
    windows = Spans(start, start + epochs.epoch_s)
    motion = observed.motion or Timeline([], [], [], [], ())
    label_codes = _longest_labels(motion, windows)
    sleep_codes = _longest_labels(measured.sleep or Timeline([], [], [], [], ()), windows)
    awake = epochs.worn & (observed.sleeping.at((epochs.start + epochs.end) / 2) < 0) & ~np.isnan(epochs.enmo_mg)
    levels = np.where(awake, intensity_codes(epochs.enmo_mg, cut_points), -1) if cut_points else np.full(len(start), -1)
    steps = windows.tally(observed.step_times).astype(np.int32)
    is_phone = np.full(len(start), measured.device == "phone")
    return pa.table(
        {
            "start_s": start.astype(np.int64),
            "start_time": _clock_times(start, observed.clock),
            "recorded_s": epochs.recorded_s.round(3),
            "enmo_mg": pa.array(epochs.enmo_mg.round(2), from_pandas=True),
            "mad_mg": pa.array(epochs.mad_mg.round(2), from_pandas=True),
            "steps": pa.array(steps, mask=(label_codes < 0) & (steps == 0)),
            "label": labels(label_codes, motion.labels),
            "intensity": labels(levels, INTENSITIES),
            "worn": pa.array(epochs.worn.astype(np.int8), mask=is_phone),
            "unmoved": pa.array((~epochs.worn).astype(np.int8), mask=~is_phone),
            "asleep": pa.array(sleep_codes.astype(np.int8), mask=sleep_codes < 0),
        }
    )


def _longest_labels(timeline: Timeline, windows: Spans) -> Any:
    """The code of the label that lasts longest in each window, or -1."""
    codes = np.full(len(windows), -1)
    longest_s = np.full(len(windows), 1e-3)
    for code, seconds in enumerate(windows.seconds_by_label(timeline).values()):
        codes[seconds > longest_s] = code
        np.maximum(longest_s, seconds, out=longest_s)
    return codes


def _clock_times(seconds: Floats, clock: Clock) -> Any:
    """ISO 8601 text, with the offset where it is known. A zone that changes mid-recording has no name for Parquet."""
    import pyarrow as pa
    import pyarrow.compute as pc

    quarters, quarter_of_row = np.unique(seconds // ZONE_STEP_S, return_inverse=True)
    moments = [clock.to_datetime(quarter * ZONE_STEP_S) for quarter in quarters.tolist()]
    dated = [moment for moment in moments if moment]
    if len(dated) < len(moments) or not dated:
        return pa.nulls(len(seconds), pa.string())
    offsets_s = np.array([(moment.utcoffset() or timedelta()).total_seconds() for moment in dated])
    suffixes = pa.array([moment.isoformat(timespec="seconds")[len("2000-01-01T00:00:00") :] for moment in dated])
    wall = pa.array((seconds + offsets_s[quarter_of_row]).astype(np.int64), pa.timestamp("s")).cast(pa.string())
    return pc.binary_join_element_wise(pc.replace_substring(wall, " ", "T"), suffixes.take(quarter_of_row), "")


def _csv_lines(batch: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    cells = {name: batch[name].cast(pa.string()) for name in batch.column_names}
    labels = cells["label"].dictionary_encode()  # a user's model may have any names
    cells["label"] = pa.array([*map(text_cell, labels.dictionary.to_pylist())], pa.string()).take(labels.indices)
    lines = pc.binary_join_element_wise(*cells.values(), ",", null_handling="replace")
    return "\n".join([*lines.to_pylist(), ""]).encode()
