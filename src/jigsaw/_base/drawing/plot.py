"""Draws a timeline with Matplotlib as the report does: a lane for each label, in the same colours."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..units import DAY_S, HOUR_S
from .palette import UNRECORDED, Picture, colours, lane_rank

_LEVEL = "#8f9bab"
# Each unit serves up to three of the next.
_UNITS = (("Seconds", 1, 180), ("Minutes", 60, 3 * HOUR_S), ("Hours", HOUR_S, 3 * DAY_S), ("Days", DAY_S, np.inf))


def draw(picture: Picture, ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_inches(picture), layout="constrained").add_subplot()
    backdrop = picture.backdrop
    first, last = (float(picture.start[0]), float(picture.end[-1])) if len(picture.start) else (0.0, 1.0)
    first, last = (backdrop.start, backdrop.end) if backdrop else (first, last)
    unit, seconds = next((unit, seconds) for unit, seconds, most in _UNITS if last - first <= most)
    codes = sorted(np.unique(picture.codes).tolist(), key=lambda code: lane_rank(picture.labels[code]))
    colour = colours(picture.labels)
    width = (last - first) / seconds or 1
    lanes = max(len(codes), 1)
    bottom = lanes + 1 if backdrop else lanes - 0.5  # the level has a strip of its own, under the lanes

    def bars(start: NDArray[np.float64], end: NDArray[np.float64], top: float, height: float, fill: str) -> None:
        spans = np.column_stack([start - first, end - start])[end - start > 1e-3] / seconds
        ax.broken_barh(spans.tolist(), (top, height), facecolors=fill)

    if backdrop:
        edges = np.linspace(0, width, len(backdrop.level) + 1)
        ax.stairs(bottom - 1.3 * backdrop.level, edges, baseline=bottom, fill=True, color=_LEVEL)
        ax.set_xticks([width * percent / 100 for percent, _ in backdrop.ticks], [text for _, text in backdrop.ticks])
    else:
        ax.set_xlabel(f"{unit} from the start")
    bars(np.append(first, picture.end), np.append(picture.start, last), -0.5, lanes, UNRECORDED)
    for lane, code in enumerate(codes):
        own = picture.codes == code
        bars(picture.start[own], picture.end[own], lane - 0.36, 0.72, colour[picture.labels[code]])
    ax.set_yticks(range(len(codes)), [picture.labels[code].replace("_", " ") for code in codes], parse_math=False)
    ax.set(xlim=(0, width), ylim=(bottom, -0.5))
    ax.tick_params(left=False)
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def png(picture: Picture) -> bytes:
    """Leaves pyplot alone, which would show the figure a second time."""
    figure, file = Figure(figsize=_inches(picture), layout="constrained"), io.BytesIO()
    draw(picture, figure.add_subplot())
    figure.savefig(file, format="png", dpi=100)
    return file.getvalue()


def _inches(picture: Picture) -> tuple[float, float]:
    return 9, 0.9 + 0.3 * min(len(np.unique(picture.codes)), 60)
