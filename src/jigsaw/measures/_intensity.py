"""Intensity of activity by cut-points on ENMO, and bouts of it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.checks import number
from .._base.units import INSTANT_S
from .._spans import Spans
from ..errors import InputError
from ..motion import Epochs
from ..timeline import Timeline
from ._runs import as_timeline, rows_labelled, runs_of

INTENSITIES = ("sedentary", "light", "moderate", "vigorous")


class CutPoints(NamedTuple):
    """The ENMO, in mg, at which each intensity begins. Below `light_mg` is sedentary.

    Examples
    --------
    >>> children = jigsaw.measures.CutPoints(35.6, 201.4, 707.0)
    """

    light_mg: float
    moderate_mg: float
    vigorous_mg: float


# Hildebrand et al. 2014 and 2016, on the non-dominant wrist or the hip: for an ActiGraph, and then a GENEActiv.
_PUBLISHED = {
    "wrist": CutPoints(44.8, 100.6, 428.8),
    "hip": CutPoints(47.4, 69.1, 258.7),
    "child-wrist": CutPoints(35.6, 201.4, 707.0),
    "child-hip": CutPoints(63.3, 142.6, 464.6),
    "geneactiv-wrist": CutPoints(45.8, 93.2, 418.3),
    "geneactiv-hip": CutPoints(46.9, 68.7, 266.8),
    "geneactiv-child-wrist": CutPoints(56.3, 191.6, 695.8),
    "geneactiv-child-hip": CutPoints(64.1, 152.8, 514.3),
}


def classify_intensity(epochs: Epochs, cut_points: str | Sequence[float]) -> Timeline:
    """Label each worn epoch sedentary, light, moderate or vigorous. Sleep comes out as sedentary.

    Parameters
    ----------
    epochs : Epochs
        From `jigsaw.motion.measure_epochs`.
    cut_points : str or CutPoints
        "wrist" or "hip" for adults, "child-wrist" or "child-hip" for ages 7 to 11, or three rising values in mg.
        The names are for an ActiGraph. For a GENEActiv, put "geneactiv-" before them.

    Returns
    -------
    Timeline
        A row for each worn epoch.

    Examples
    --------
    >>> at_rest = np.tile([0, 0, 1.0], (3000, 1))
    >>> epochs = jigsaw.motion.measure_epochs(at_rest, rate=50)
    >>> jigsaw.measures.classify_intensity(epochs, "wrist").totals()
    {'sedentary': 60.0}
    """
    epochs = checked_epochs(epochs)
    codes = intensity_codes(epochs.enmo_mg[epochs.worn], resolve_cut_points(cut_points))
    return Timeline(epochs.start[epochs.worn], epochs.end[epochs.worn], codes, np.ones(len(codes)), INTENSITIES)


def find_bouts(
    timeline: Timeline,
    labels: str | Collection[str] = ("moderate", "vigorous"),
    *,
    shortest_s: float = 600,
    share: float = 0.8,
    longest_break_s: float = 60,
) -> Timeline:
    """Find sustained stretches of some labels, after GGIR's rule.

    A bout is made of windows of `shortest_s` that begin and end with one of the labels, hold them for at least
    `share` of the time, and have no longer break than `longest_break_s`. Unrecorded time is a break.

    Parameters
    ----------
    timeline : Timeline
        A row an epoch, as `classify_intensity` gives.
    labels : str or collection of str
        The labels that count.
    shortest_s, longest_break_s : float
        In seconds.
    share : float
        From 0 to 1.

    Returns
    -------
    Timeline
        A row for each "bout", breaks included. Its confidence is the share of it that has one of the labels.

    Examples
    --------
    Twelve minutes of moderate activity, and then eight at rest:

    >>> start = 60 * np.arange(20)
    >>> intensity = jigsaw.Timeline(start, start + 60, start < 720, np.ones(20), ["sedentary", "moderate"])
    >>> jigsaw.measures.find_bouts(intensity, "moderate").totals()
    {'bout': 720.0}
    """
    shortest_s = number("shortest_s", shortest_s, 1)
    least_s = number("share", share, 0, 1) * shortest_s
    rows = rows_labelled(timeline, [labels] if isinstance(labels, str) else labels)
    chains = runs_of(rows, number("longest_break_s", longest_break_s, 0))
    window_end = rows.start + shortest_s
    last = np.minimum(rows.end.searchsorted(window_end - INSTANT_S), len(rows.end) - 1)
    unbroken = chains.end[chains.start.searchsorted(rows.start, "right") - 1] >= window_end - INSTANT_S
    ends_in_label = rows.start[last] < window_end - INSTANT_S
    full = rows.within(rows.start, window_end) >= least_s - INSTANT_S
    windows = Spans(rows.start, rows.end[last]).where(unbroken & ends_in_label & full)
    return as_timeline(runs_of(windows), rows, "bout")


def checked_epochs(epochs: object) -> Epochs:
    if not isinstance(epochs, Epochs):
        raise InputError(f"epochs must come from measure_epochs, got {type(epochs).__name__}")
    return epochs


def intensity_codes(enmo_mg: Floats, cut_points: CutPoints) -> NDArray[np.intp]:
    """Indices into INTENSITIES."""
    return np.searchsorted(cut_points, enmo_mg, "right")


def published_name(cut_points: Sequence[float]) -> str | None:
    return next((name for name, published in _PUBLISHED.items() if published == tuple(cut_points)), None)


def resolve_cut_points(given: object) -> CutPoints:
    """From a published set's name, three numbers, or those as text with commas between."""
    if isinstance(given, str) and given in _PUBLISHED:
        return _PUBLISHED[given]
    advice = f"one of {', '.join(_PUBLISHED)}, or three rising values in mg like 45,100,430"
    fault = InputError(f"the cut-points (--cut-points, cut_points) must be {advice}; got {given!r}")
    if not isinstance(given, str | Sequence | np.ndarray):
        raise fault
    try:
        light, moderate, vigorous = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError, OverflowError):
        raise fault from None
    if not 1 <= light < moderate < vigorous < np.inf:  # under 1, they are in g
        raise fault
    return CutPoints(light, moderate, vigorous)
