"""Writes the files of an analysis."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..._base.storage.atomic import atomic_write
from ...day.internal import Episode, MeasureOptions, Observations, part_rows
from ...io import Clock
from ...io.internal import SUMMARY, text_cell, write_csv
from ...measures import CutPoints
from ...timeline import Timeline
from .._result_folder import replacing_results
from . import epochs, travel
from .exports import write_exports

_MOTION = "motion.csv"
_SOUND = "sound.csv"
_DIARY = "diary.csv"
_DAYS = "days.csv"
DAY_PARTS = "day_parts.csv"
_REPORT = "report.html"
_ROWS_AT_ONCE = 10_000
_DIARY_COLUMNS = (
    *("day", "start_s", "end_s", "kind", "label", "place", "from_place", "to_place", "distance_m", "steps"),
    *("sounds", "recorded_s", "text", "start_time", "end_time", "duration_s", "place_name", "inferred", "doubtful"),
    "corrected",
)


class Diary(NamedTuple):
    """The streams on one kind of clock, and the episodes that they tell."""

    observed: Observations
    episodes: list[Episode]


def output_names(streams: Collection[str], has_epochs: bool, coordinates: bool, measures: MeasureOptions) -> list[str]:
    """The files that the summary lists."""
    names = []
    if "accel" in streams:
        names.append(_MOTION)
    if "accel" in streams and has_epochs:
        names += epochs.FILES
    if "audio" in streams:
        names.append(_SOUND)
    if "gps" in streams:
        names += travel.FILES if coordinates else travel.TABLES
    if measures.day_parts:
        names.append(DAY_PARTS)
    return [*names, _DIARY, _DAYS, _REPORT]


def render_report(diaries: list[Diary], summary: Mapping[str, Any]) -> Iterator[str]:
    from .._report import render

    return render([diary.observed for diary in diaries], [diary.episodes for diary in diaries], summary)


def write_outputs(folder: Path, diaries: list[Diary], summary: Mapping[str, Any], measures: MeasureOptions) -> None:
    with replacing_results(folder) as draft:
        for diary in diaries:
            _write_streams(diary.observed, draft, summary)
        rows = (_diary_row(episode, diary.observed.clock) for diary in diaries for episode in diary.episodes)
        write_csv(draft / _DIARY, _DIARY_COLUMNS, rows)
        write_csv(draft / _DAYS, _columns_of(summary["days"], ["day"]), summary["days"])
        if measures.day_parts:
            parts = [row for diary in diaries for row in part_rows(diary.observed, measures)]
            write_csv(draft / DAY_PARTS, _columns_of(parts, ["day", "part"]), parts)
        write_exports(draft, summary["outputs"], diaries, summary["coordinates"])
        with atomic_write(draft / _REPORT) as file:
            file.writelines(part.encode(errors="backslashreplace") for part in render_report(diaries, summary))
        _write_summary(draft / SUMMARY, summary)


def _write_streams(observed: Observations, draft: Path, summary: Mapping[str, Any]) -> None:
    clock = observed.clock
    if observed.motion is not None:
        _write_timeline(draft / _MOTION, observed.motion, clock, observed.sensed)
    if observed.actigraphy and epochs.FILES[0] in summary["outputs"]:
        cut_points = summary["measures"]["cut_points_mg"]
        epochs.write_epochs(draft, observed, observed.actigraphy, cut_points and CutPoints(*cut_points))
    if observed.sound is not None:
        _write_timeline(draft / _SOUND, observed.sound, clock)
    if observed.fixes:
        clock_text = None if clock.kind == "elapsed" else clock.to_text
        travel.write_travel(observed, draft, clock_text, coordinates=summary["coordinates"])


def _write_summary(path: Path, summary: Mapping[str, Any]) -> None:
    with atomic_write(path) as file:
        pieces = json.JSONEncoder(indent=2, allow_nan=False).iterencode(summary)
        while text := "".join(islice(pieces, _ROWS_AT_ONCE)):
            file.write(text.encode())
        file.write(b"\n")


def _write_timeline(path: Path, timeline: Timeline, clock: Clock, sensed: Timeline | None = None) -> None:
    """Write `start_s,end_s,label,confidence`, and `start_time,end_time` if the clock tells them.

    `sensed` has the same rows, and adds its labels as `accelerometer_label`.
    """
    dated = clock.kind != "elapsed"
    header = ["start_s", "end_s", "label", "confidence"]
    if dated:
        header += ["start_time", "end_time"]
    if sensed is not None:
        header.append("accelerometer_label")
    with atomic_write(path) as file:
        file.write(",".join(header).encode() + b"\n")
        for at in range(0, len(timeline), _ROWS_AT_ONCE):
            rows = slice(at, at + _ROWS_AT_ONCE)
            times = timeline.start[rows].tolist(), timeline.end[rows].tolist()
            columns = [[f"{t:.3f}" for t in column] for column in times]
            columns.append(_label_cells(timeline, rows))
            columns.append([f"{confidence:.3f}" for confidence in timeline.confidence[rows].tolist()])
            if dated:
                columns += [[clock.to_text(t) or "" for t in column] for column in times]
            if sensed is not None:
                columns.append(_label_cells(sensed, rows))
            file.write("".join(",".join(cells) + "\n" for cells in zip(*columns, strict=True)).encode(errors="replace"))


def _label_cells(timeline: Timeline, rows: slice) -> list[str]:
    cells = [text_cell(label) for label in timeline.labels]
    return [cells[code] for code in timeline.codes[rows].tolist()]


def _diary_row(episode: Episode, clock: Clock) -> dict[str, Any]:
    return {
        "day": episode.day,
        "start_s": round(episode.start, 3),
        "end_s": round(episode.end, 3),
        "kind": episode.kind,
        "label": episode.label,
        "place": episode.place,
        "from_place": episode.origin,
        "to_place": episode.destination,
        "distance_m": episode.distance_m,
        "steps": episode.steps,
        "sounds": " ".join(episode.sounds),
        "recorded_s": episode.recorded_s,
        "text": episode.text,
        "start_time": clock.to_text(episode.start),
        "end_time": clock.to_text(episode.end),
        "duration_s": round(episode.duration_s, 3),
        "place_name": episode.place_name,
        "inferred": int(episode.inferred),
        "doubtful": int(episode.doubtful),
        "corrected": episode.corrected,
    }


def _columns_of(rows: Iterable[Mapping[str, Any]], first: list[str]) -> list[str]:
    return list(dict.fromkeys([*first, *(name for row in rows for name in row)]))
