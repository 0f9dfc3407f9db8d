"""Timelines as SVG paths. A chart has a fixed number of columns, so its size does not grow with the data."""

import math
from typing import NamedTuple

import numpy as np

from ..._palette import colours
from ...io.clock import Floats
from ...timeline import Timeline
from ..days import Day
from ..levels import BIN_S, Levels
from ..spans import Spans, seconds_by_label

_TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)
_MOST_TICKS = 5
_LEVEL_COLUMNS = 480
# The levels at the bottom and top of a chart, on a logarithmic scale: g for motion, and full scale for sound.
_LEVEL_RANGES = {"motion": (0.003, 1.5), "sound": (10 ** (-70 / 20), 10 ** (-5 / 20))}


class Lane(NamedTuple):
    """`path` is a line along y = 0 with a dash for each run."""

    label: str
    colour: str
    path: str


class Chart(NamedTuple):
    """`level` is an area 100 high and `level_columns` wide, and `off` the runs with no record."""

    columns: int
    lanes: list[Lane]
    off: str
    level: str = ""
    level_columns: int = 1


def chart(timeline: Timeline, recorded: Spans, start: float, end: float, columns: int) -> Chart:
    """Each column takes the label that fills most of it."""
    edges = np.linspace(start, end, columns + 1)
    seconds = seconds_by_label(timeline, Spans(edges[:-1], edges[1:]))
    least_s = 1e-3 * (end - start) / columns
    winner = np.argmax([*seconds.values(), np.full(columns, least_s)], 0)
    lanes = [
        Lane(label, colour, path)
        for code, (label, colour) in enumerate(colours(timeline.labels).items())
        if (path := _dashes(np.flatnonzero(np.diff(winner == code, prepend=False, append=False)).tolist()))
    ]
    off = recorded.within(edges[:-1], edges[1:]) <= least_s
    return Chart(columns, lanes, _dashes(np.flatnonzero(np.diff(off, prepend=False, append=False)).tolist()))


def with_level(drawn: Chart, levels: Levels, stream: str, start: float, end: float) -> Chart:
    """Add the root mean square level of each column."""
    columns = max(1, min(_LEVEL_COLUMNS, int((end - start) / BIN_S)))
    edges: Floats = np.linspace(start, end, columns + 1)
    first, last = levels.start.searchsorted([start - BIN_S / 2, end - BIN_S / 2])
    column = np.clip(edges.searchsorted(levels.start[first:last] + BIN_S / 2, "right") - 1, 0, columns - 1)
    power = np.bincount(column, levels.level[first:last].astype(np.float64) ** 2, columns)
    level = np.sqrt(power / np.maximum(np.bincount(column, minlength=columns), 1))
    low, high = _LEVEL_RANGES[stream]
    height = np.rint(100 * np.log(np.clip(np.nan_to_num(level), low, high) / low) / math.log(high / low)).astype(int)
    return drawn._replace(
        level=f"M0 100{''.join(f'V{100 - h}h1' for h in height.tolist())}V100z", level_columns=columns
    )


def ticks(day: Day, start: float, end: float) -> list[tuple[float, str]]:
    """Round times, each with its place in percent."""
    step = next((step for step in _TICK_STEPS_S if (end - start) / step <= _MOST_TICKS), _TICK_STEPS_S[-1])
    numbers = range(math.ceil((start - day.start) / step - 1e-3), math.floor((end - day.start) / step) + 1)
    times = [day.start + step * number for number in numbers]
    exact = step < 60 or (day.date is None and step < 3600)
    return [(round(100 * (t - start) / (end - start), 2), day.time(t, exact=exact)) for t in times]


def _dashes(edges: list[int]) -> str:
    return "".join(f"M{a} 0h{b - a}" for a, b in zip(edges[::2], edges[1::2], strict=True))
