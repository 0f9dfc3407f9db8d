"""Timelines as SVG paths, which the page's script also reads to say what is under the pointer."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.drawing.palette import colours, lane_rank
from ..._spans import Spans
from ...day.internal import Day
from ...engine.internal import BIN_S, Levels
from ...timeline import Timeline

Indices = NDArray[np.intp]

LEVEL_COLUMNS = 2880
LEVEL_HEIGHT = 30
_FINE_COLUMNS = 86_400
_OFF = -1  # the code of time with no record
_TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)
_MOST_TICKS = 5
# The levels at the bottom and top of a chart, on a logarithmic scale: g for motion, and full scale for sound.
_LEVEL_RANGES = {"motion": (0.003, 1.5), "sound": (10 ** (-70 / 20), 10 ** (-5 / 20))}
SLEEP_COLOURS = {"asleep": "#332288", "awake": "#b8bec4", "worn": "#b8bec4", "not_worn": "#cc79a7"}


class Lane(NamedTuple):
    """`path` is a line along y = 0 with a dash for each run."""

    label: str
    colour: str
    path: str


class Chart(NamedTuple):
    """`off` is the path of the runs with no record. `level` is an area `LEVEL_HEIGHT` by `level_columns`."""

    columns: int
    lanes: list[Lane]
    off: str
    level: str = ""
    level_columns: int = 1


def rows_between(timeline: Timeline, start: float, end: float) -> Timeline:
    """The rows that overlap a time."""
    rows = slice(timeline.end.searchsorted(start, "right"), timeline.start.searchsorted(end))
    return Timeline(
        timeline.start[rows], timeline.end[rows], timeline.codes[rows], timeline.confidence[rows], timeline.labels
    )


def count_rows(timeline: Timeline, windows: Spans) -> Indices:
    """How many overlap each window."""
    return timeline.start.searchsorted(windows.end) - timeline.end.searchsorted(windows.start, "right")


def fine_charts(timeline: Timeline, windows: Spans, most_runs: int) -> list[Chart]:
    """For each window: every run, to the second or better, or if there are over `most_runs`, that many columns."""
    runs = timeline.segments()
    recorded = Spans.labelled(runs)
    on, off = windows.shared_with(recorded), windows.without(recorded)
    spans = Spans(np.append(on.start, off.start), np.append(on.end, off.end))
    codes = np.append(runs.codes[recorded.at(on.start)], np.full(len(off), _OFF))
    rows = windows.at(spans.start)
    start, seconds = windows.start[rows], (windows.end - windows.start)[rows]
    first, stop = (np.rint(_FINE_COLUMNS * ((t - start) / seconds)).astype(np.intp) for t in (spans.start, spans.end))
    is_crowded = np.bincount(rows, minlength=len(windows)) > most_runs
    dashes = np.array([rows, codes, first, stop])[:, (stop > first) & ~is_crowded[rows]]
    drawn = _charts(runs, dashes, len(windows), _FINE_COLUMNS)
    coarse = iter(coarse_charts(runs, recorded, windows.where(is_crowded), most_runs))
    return [next(coarse) if crowded else chart for chart, crowded in zip(drawn, is_crowded, strict=True)]


def coarse_charts(timeline: Timeline, recorded: Spans, windows: Spans, columns: int) -> list[Chart]:
    """For each window. Each column takes the label that fills most of it."""
    edges = np.linspace(windows.start, windows.end, columns + 1, axis=1)
    start, end = edges[:, :-1].copy(), edges[:, 1:].copy()
    least_s = 1e-3 * (windows.end - windows.start)[:, None] / columns
    most_s = np.broadcast_to(least_s, start.shape)
    winner = np.full(start.shape, _OFF)
    for code in np.unique(timeline.codes)[::-1].tolist():  # the first wins a tie
        seconds = Spans.labelled(timeline, timeline.labels[code]).within(start, end)
        winner[seconds >= most_s] = code
        most_s = np.maximum(most_s, seconds)
    labelled = _runs(winner)
    unrecorded = _runs(_OFF * (recorded.within(start, end) <= least_s))
    dashes = np.hstack([labelled[:, labelled[1] != _OFF], unrecorded[:, unrecorded[1] == _OFF]])
    return _charts(timeline, dashes, len(windows), columns)


def with_level(drawn: Chart, heights: Floats) -> Chart:
    depths = np.rint(LEVEL_HEIGHT * (1 - heights)).astype(int)
    changes = np.flatnonzero(np.diff(depths, prepend=-1))
    widths = np.diff(changes, append=len(depths))
    outline = "".join(map("V{}h{}".format, depths[changes].tolist(), widths.tolist()))
    return drawn._replace(level=f"M0 {LEVEL_HEIGHT}{outline}V{LEVEL_HEIGHT}z", level_columns=len(heights))


def level_heights(
    timeline: Timeline, levels: Levels, stream: str, start: float, end: float, most_columns: int = LEVEL_COLUMNS
) -> Floats:
    """The root mean square level of each column, from 0 to 1. One between two bursts takes after its neighbours."""
    columns = max(1, min(most_columns, int((end - start) / BIN_S)))
    edges: Floats = np.linspace(start, end, columns + 1)
    first, last = levels.start.searchsorted([start - BIN_S / 2, end - BIN_S / 2])
    column = np.clip(edges.searchsorted(levels.start[first:last] + BIN_S / 2, "right") - 1, 0, columns - 1)
    power = np.bincount(column, levels.level[first:last].astype(np.float64) ** 2, columns)
    measured = np.flatnonzero(counts := np.bincount(column, minlength=columns))
    if not len(measured):
        return np.zeros(columns)
    low, high = _LEVEL_RANGES[stream]
    level = np.clip(np.nan_to_num(np.sqrt(power[measured] / counts[measured])), low, high)
    heights = np.interp(np.arange(columns), measured, np.log(level / low) / math.log(high / low))
    return np.where(Spans.labelled(timeline).within(edges[:-1], edges[1:]) > 0, heights, 0.0)


def ticks(day: Day, start: float, end: float) -> list[tuple[float, str]]:
    """Round times, each with its place in percent."""
    step = next((step for step in _TICK_STEPS_S if (end - start) / step <= _MOST_TICKS), _TICK_STEPS_S[-1])
    first, last = max(start, day.start) - day.start, min(end, day.end) - day.start
    times = [day.start + step * n for n in range(math.ceil(first / step - 1e-3), math.floor(last / step) + 1)]
    exact = step < 60 or (day.date is None and step < 3600)
    return [(round(100 * (t - start) / (end - start), 2), day.time(t, exact=exact)) for t in times]


def _runs(codes: Indices) -> Indices:
    """The dashes of a table with a row for each chart."""
    rows, first = np.nonzero(np.diff(codes, prepend=_OFF - 1))
    stop = np.roll(first, -1)
    return np.array([rows, codes[rows, first], first, np.where(stop > 0, stop, codes.shape[1])])


def _charts(timeline: Timeline, dashes: Indices, count: int, columns: int) -> list[Chart]:
    """The rows of `dashes` are the chart of each, its code, its first column and the one after its last."""
    rows, codes, first, stop = dashes[:, np.lexsort(dashes[2::-1])]
    begins_path = (np.diff(rows, prepend=-1) != 0) | (np.diff(codes, prepend=_OFF) != 0)
    gaps = first - np.roll(stop, 1) * ~begins_path
    texts = list(map("m{} 0h{}".format, gaps.tolist(), (stop - first).tolist()))
    paths: list[dict[int, str]] = [{} for _ in range(count)]
    for begin, end in pairwise([*np.flatnonzero(begins_path).tolist(), len(texts)]):
        paths[rows[begin]][codes.item(begin)] = "".join(texts[begin:end])
    colour = colours(timeline.labels) | SLEEP_COLOURS
    labels = sorted(enumerate(timeline.labels), key=lambda pair: lane_rank(pair[1]))
    return [
        Chart(
            columns, [Lane(label, colour[label], own[code]) for code, label in labels if code in own], own.get(_OFF, "")
        )
        for own in paths
    ]
