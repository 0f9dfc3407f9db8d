"""A row for each day, with its activity as bars over its sleep and non-wear: how researchers check a participant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import ratio
from ..._spans import Spans
from ...day.internal import Day, Observations
from .charts import SLEEP_COLOURS

COLOURS = {
    "asleep": SLEEP_COLOURS["asleep"],
    "not worn": SLEEP_COLOURS["not_worn"],
    "not recorded": "#b8bec4",
    "left out": "#ddcc77",
}
BINS = 144
HEIGHT = 20
_MOST_DAYS = 400
_FULL_PERCENTILE = 98


class ActogramRow(NamedTuple):
    """SVG paths, in a box of BINS by HEIGHT. `marks` has one for each kind of time that is shaded."""

    day: Day
    bars: str
    marks: dict[str, str]


class Actogram(NamedTuple):
    """`full_mg` is the ENMO of a bar of full height. `shown` names the marks that occur."""

    rows: list[ActogramRow]
    full_mg: float
    shown: list[str]
    more_days: int


def draw_actogram(part: Observations) -> Actogram | None:
    """None without ENMO, or for a single day."""
    epochs = part.actigraphy and part.actigraphy.epochs
    if not epochs or len(part.days) < 2 or np.isnan(epochs.enmo_mg).any():
        return None
    days = part.days[:_MOST_DAYS]
    edges = np.array([np.linspace(day.start, day.end, BINS + 1) for day in days])
    bins = Spans(edges[:, :-1].ravel(), edges[:, 1:].ravel())
    seconds = bins.tally(epochs.start, epochs.recorded_s)
    enmo_mg = np.nan_to_num(ratio(bins.tally(epochs.start, epochs.enmo_mg * epochs.recorded_s), seconds))
    full_mg = max(round(float(np.percentile(enmo_mg, _FULL_PERCENTILE)), -1), 10)
    heights = np.minimum(np.round(HEIGHT * enmo_mg / full_mg), HEIGHT).astype(int).reshape(len(days), BINS)
    sleep = part.actigraphy and part.actigraphy.sleep
    on = Spans.labelled(part.held.get("motion")).joined(bridge_s=60)
    marked = {
        "asleep": Spans.labelled(sleep, "asleep").joined(),
        "not worn": part.unworn,
        "not recorded": Spans.of(days).without(on).without(part.left_out),
        "left out": part.left_out,
    }
    rows = [
        ActogramRow(day, _bars(own.tolist()), {name: "".join(_shades(spans, day)) for name, spans in marked.items()})
        for day, own in zip(days, heights, strict=True)
    ]
    shown = [name for name in marked if any(row.marks[name] for row in rows)]
    return Actogram(rows, full_mg, shown, len(part.days) - len(days))


def _bars(heights: list[int]) -> str:
    return f"M0 {HEIGHT}" + "".join(f"V{HEIGHT - height}h1" for height in heights) + f"V{HEIGHT}z"


def _shades(spans: Spans, day: Day) -> Iterator[str]:
    own = slice(spans.end.searchsorted(day.start, "right"), spans.start.searchsorted(day.end))
    lefts, rights = (
        np.clip((edge[own] - day.start) / (day.end - day.start), 0, 1) * BINS for edge in (spans.start, spans.end)
    )
    for left, right in zip(lefts.round(1).tolist(), rights.round(1).tolist(), strict=True):
        if right > left:
            yield f"M{left:g} 0H{right:g}V{HEIGHT}H{left:g}z"
