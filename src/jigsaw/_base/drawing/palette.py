"""The colour of each label, shared by every picture: Okabe and Ito's set for motion, Paul Tol's muted set for sound."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LEVEL, UNRECORDED = "#dde5ee", "#f6ecdc"
KNOWN = {
    "stationary": "#b8bec4",
    "walking": "#009e73",
    "running": "#d55e00",
    "cycling": "#e69f00",
    "vehicle": "#0072b2",
    "extraneous": "#663333",
    "unknown": "#555555",
    "silence": "#b8bec4",
    "voice": "#332288",
    "brushing_teeth": "#44aa99",
    "shower": "#88ccee",
    "typing": "#117733",
    "vacuuming": "#882255",
    "washing_hands": "#aa4499",
    "crowd": "#cc6677",
    "street": "#999933",
    "other": "#ddcc77",
}
_RANKS = {label: rank for rank, label in enumerate(KNOWN)}
SPARE = ("#332288", "#56b4e9", "#aa3377", "#000000", "#ddcc77", "#117733", "#ee99aa", "#999933")


class Backdrop(NamedTuple):
    """What lies behind a timeline from `start` to `end`: even columns from 0 to 1 high, and texts placed in percent."""

    start: float
    end: float
    level: NDArray[np.float64]
    ticks: list[tuple[float, str]]


class Picture(NamedTuple):
    """The segments of a timeline, ready to draw."""

    start: NDArray[np.float64]
    end: NDArray[np.float64]
    codes: NDArray[np.int32]
    labels: Sequence[str]
    backdrop: Backdrop | None = None


def colours(labels: Sequence[str]) -> dict[str, str]:
    """A user's own labels take the spare colours in turn, but for those that a known label has."""
    taken = {KNOWN.get(label) for label in labels}
    spare = cycle(colour for colour in SPARE if colour not in taken)
    return {label: KNOWN.get(label) or next(spare) for label in labels}


def lane_rank(label: str) -> tuple[int, str]:
    """Lanes follow the palette, then the alphabet, as on the live page."""
    return _RANKS.get(label, len(_RANKS)), label
