"""Draws a timeline with Matplotlib as the report does: a lane for each label, in the same colours."""

import io
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._palette import colours

if TYPE_CHECKING:
    from .timeline import Timeline

# Each unit serves up to three of the next.
_UNITS = (("Seconds", 1, 180), ("Minutes", 60, 3 * 3600), ("Hours", 3600, 3 * 86400), ("Days", 86400, np.inf))


def draw(timeline: "Timeline", ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_inches(timeline), layout="constrained").add_subplot()
    rows = timeline.segments()
    first, last = (float(rows.start[0]), float(rows.end[-1])) if len(rows) else (0.0, 1.0)
    unit, seconds = next((unit, seconds) for unit, seconds, most in _UNITS if last - first <= most)
    bars = np.column_stack([rows.start - first, rows.end - rows.start]) / seconds
    codes, colour = np.unique(rows.codes).tolist(), colours(rows.labels)
    for lane, code in enumerate(codes):
        ax.broken_barh(bars[rows.codes == code].tolist(), (lane - 0.36, 0.72), facecolors=colour[rows.labels[code]])
    ax.set_yticks(range(len(codes)), [rows.labels[code].replace("_", " ") for code in codes], parse_math=False)
    ax.set(xlim=(0, (last - first) / seconds or 1), ylim=(max(len(codes), 1) - 0.5, -0.5))
    ax.set_xlabel(f"{unit} from the start")
    ax.tick_params(left=False)
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def png(timeline: "Timeline") -> bytes:
    """Leaves pyplot alone, which would show the figure a second time."""
    figure, file = Figure(figsize=_inches(timeline), layout="constrained"), io.BytesIO()
    draw(timeline, figure.add_subplot())
    figure.savefig(file, format="png", dpi=100)
    return file.getvalue()


def _inches(timeline: "Timeline") -> tuple[float, float]:
    return 9, 0.9 + 0.3 * min(len(timeline.totals()), 60)
