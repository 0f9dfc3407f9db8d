"""The colour of each label, shared by every picture: Okabe and Ito's set for motion, Paul Tol's muted set for sound."""

from collections.abc import Sequence
from itertools import cycle

_KNOWN = {
    "stationary": "#9aa3ad",
    "walking": "#009e73",
    "running": "#d55e00",
    "cycling": "#e69f00",
    "vehicle": "#0072b2",
    "extraneous": "#cc79a7",
    "unknown": "#555555",
    "silence": "#9aa3ad",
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
_SPARE = ("#56b4e9", "#882255", "#117733", "#cc6677", "#332288", "#999933", "#aa4499", "#44aa99")


def colours(labels: Sequence[str]) -> dict[str, str]:
    """A user's own labels take the spare colours in turn."""
    spare = cycle(_SPARE)
    return {label: _KNOWN.get(label) or next(spare) for label in labels}
