"""Timelines as SVG paths, which the page's script also reads to say what is under the pointer."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.drawing.palette import colours, lane_rank
from ...day.internal import Day, Spans, seconds_by_label
from ...engine.internal import BIN_S, Levels
from ...timeline import Timeline

LEVEL_COLUMNS = 2880
LEVEL_HEIGHT = 30
_FINE_COLUMNS = 86_400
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
    """The rows that overlap a time. Without this, each day of a long history would go through all of it."""
    rows = _overlapping(timeline, start, end)
    return Timeline(
        timeline.start[rows], timeline.end[rows], timeline.codes[rows], timeline.confidence[rows], timeline.labels
    )


def chart(timeline: Timeline, start: float, end: float, most_runs: int) -> Chart:
    """Every run, to the second or better. If there are over `most_runs`, a coarse chart of that many columns."""
    runs = timeline.segments()
    recorded = Spans.labelled(runs)
    off = Spans(np.array([start]), np.array([end])).without(recorded)
    if len(runs) + len(off) > most_runs:
        return coarse_chart(runs, recorded, start, end, most_runs)

    def path(spans: Spans) -> str:
        shares = (np.column_stack([spans.start, spans.end]).clip(start, end) - start) / (end - start)
        edges = np.rint(_FINE_COLUMNS * shares).astype(np.intp)
        return _dashes(edges[edges[:, 1] > edges[:, 0]].ravel())

    paths = {label: path(Spans.labelled(runs, label)) for label in runs.totals()}
    return Chart(_FINE_COLUMNS, _lanes(timeline, paths), path(off))


def coarse_chart(timeline: Timeline, recorded: Spans, start: float, end: float, columns: int) -> Chart:
    """Each column takes the label that fills most of it."""
    edges = np.linspace(start, end, columns + 1)
    seconds = seconds_by_label(timeline, Spans(edges[:-1], edges[1:]))
    least_s = 1e-3 * (end - start) / columns
    winner = np.argmax([*seconds.values(), np.full(columns, least_s)], 0)
    paths = {label: _dashes(_edges(winner == code)) for code, label in enumerate(seconds) if code in winner}
    rows = _overlapping(recorded, start, end)
    off = Spans(recorded.start[rows], recorded.end[rows]).within(edges[:-1], edges[1:]) <= least_s
    return Chart(columns, _lanes(timeline, paths), _dashes(_edges(off)))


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


def _lanes(timeline: Timeline, paths: dict[str, str]) -> list[Lane]:
    colour = colours(timeline.labels) | SLEEP_COLOURS
    return [Lane(label, colour[label], paths[label]) for label in sorted(paths, key=lane_rank) if paths[label]]


def _overlapping(spans: Timeline | Spans, start: float, end: float) -> slice:
    return slice(spans.end.searchsorted(start, "right"), spans.start.searchsorted(end))


def _edges(filled: NDArray[np.bool_]) -> NDArray[np.intp]:
    return np.flatnonzero(np.diff(filled, prepend=False, append=False))


def _dashes(edges: NDArray[np.intp]) -> str:
    """`edges` has each run's first column and the one after its last."""
    steps = np.diff(edges, prepend=0).tolist()
    return "".join(map("m{} 0h{}".format, steps[::2], steps[1::2]))
