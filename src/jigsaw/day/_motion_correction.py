"""Position corrects motion: the accelerometer's labels, brought into line with the stays and legs.

It needs nothing of the fixes themselves, so the server can apply it to a day whose readings are erased.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from .._base.units import INSTANT_S
from .._spans import Spans
from ..location.internal import activity_of, top_speed_mps
from ..timeline import Timeline

_RIDES = ("cycling", "vehicle")
_GAITS = ("walking", "running")
_KNOWN = ("stationary", *_GAITS, *_RIDES, "extraneous")
# Sure labels that last this long stand: pedalling an exercise bike in a stay, and walking through a train.
_SURE = 0.85
_EXERCISE_S = 600.0
_ABOARD_S = 30.0


class Stretch(NamedTuple):
    """A leg, or a stay with the mode "stationary". A label that it corrects takes its `confidence`, if it has one.

    The user's word, where it `is_corrected`, outranks even sure labels.
    """

    start: float
    end: float
    mode: str
    distance_m: float = 0.0
    confidence: float = math.nan
    is_corrected: bool = False


class CorrectedMotion(NamedTuple):
    """`sensed` has the accelerometer's own label for each row of `motion`."""

    motion: Timeline
    sensed: Timeline

    def keeps_steps(self, step_times: Floats) -> NDArray[np.bool_]:
        """False for the steps that were counted in what turned out to be a ride."""
        motion = self.motion
        is_ride = np.array([activity_of(label) in _RIDES for label in motion.labels], bool)
        rows = is_ride[motion.codes] & (motion.codes != self.sensed.codes)
        return Spans(motion.start[rows], motion.end[rows]).at(step_times) < 0


def correct_motion(sensed: Timeline, stretches: Iterable[Stretch]) -> CorrectedMotion:
    """`stretches` do not overlap. A label of a user's model that names no way of getting about is never changed."""
    ordered = sorted(stretches)
    activities = [activity_of(label) for label in sensed.labels]
    if not ordered or not len(sensed) or "stationary" not in activities:
        return CorrectedMotion(sensed, sensed)
    labels = list(sensed.labels)
    spans = Spans.of(ordered)
    pieces, row = _cut(sensed, spans)
    own = sensed.codes[row]
    codes = own.copy()
    firsts = pieces.start.searchsorted(spans.start - INSTANT_S)
    ends = pieces.start.searchsorted(spans.end - INSTANT_S)
    activity = np.array(activities)[own]
    seconds = pieces.end - pieces.start
    confidence = sensed.confidence[row]
    sure_s = np.where(confidence >= _SURE, seconds, 0)
    for stretch, first, end in zip(ordered, firsts.tolist(), ends.tolist(), strict=True):
        part = slice(first, end)
        for wrong, right in _corrections(stretch, activity[part], seconds[part], sure_s[part], activities):
            if wrong.any():
                codes[part][wrong] = _code_for(right, labels)
                if not math.isnan(stretch.confidence):
                    confidence[part][wrong] = stretch.confidence
    # Pieces of one row that came out alike are one row again.
    begins = np.flatnonzero(np.append(True, (row[1:] != row[:-1]) | (codes[1:] != codes[:-1])))
    start = pieces.start[begins]
    end = pieces.end[np.append(begins[1:], len(row)) - 1]
    return CorrectedMotion(
        Timeline(start, end, codes[begins], confidence[begins], labels),
        Timeline(start, end, own[begins], sensed.confidence[row[begins]], sensed.labels),
    )


def _cut(sensed: Timeline, spans: Spans) -> tuple[Spans, NDArray[np.intp]]:
    """The rows, cut at the ends of `spans`, and the row that each piece is from."""
    cuts = np.unique(np.append(spans.start, spans.end))
    rows = Spans.labelled(sensed)
    cut_row = rows.at(cuts)
    inside = (cut_row >= 0) & (cuts - rows.start[cut_row] > INSTANT_S) & (rows.end[cut_row] - cuts > INSTANT_S)
    after = cut_row[inside] + 1
    start = np.insert(rows.start, after, cuts[inside])
    end = np.insert(rows.end, after - 1, cuts[inside])
    return Spans(start, end), np.insert(np.arange(len(rows)), after, cut_row[inside])


def _corrections(
    stretch: Stretch, activity: NDArray[np.str_], seconds: Floats, sure_s: Floats, nameable: list[str]
) -> list[tuple[NDArray[np.bool_], str]]:
    """Pairs of the pieces that cannot be true in `stretch`, and the activity that they become."""
    mode = stretch.mode
    still = activity == "stationary"
    moving_about = "extraneous" if "extraneous" in nameable else "stationary"
    if mode == "stationary":
        return [(activity == "vehicle", mode), ((activity == "cycling") & (sure_s < _EXERCISE_S), moving_about)]
    if stretch.is_corrected and mode == "unknown":
        return [(np.isin(activity, (*_GAITS, *_RIDES)), moving_about)]
    if stretch.is_corrected:
        halts = still & (mode in _GAITS and seconds[still].sum() < seconds.sum() / 2)
        return [(np.isin(activity, _KNOWN) & (activity != mode) & ~halts, mode)]
    if mode in _GAITS:
        wrong = np.isin(activity, _RIDES)
        # A halt on the way is true, unless the time left over could not cover the distance.
        if stretch.distance_m > top_speed_mps(mode) * (stretch.end - stretch.start - seconds[still].sum()):
            wrong |= still
        return [(wrong, mode)]
    if mode in _RIDES:
        wrong = np.isin(activity, _KNOWN) & (activity != mode)
        if mode == "vehicle":
            wrong &= ~(np.isin(activity, _GAITS) & (sure_s >= _ABOARD_S))
        if mode not in nameable:  # then "sitting" is as true as the model can be
            wrong &= ~still
        return [(wrong, mode)]
    return []


def _code_for(activity: str, labels: list[str]) -> int:
    """The model's one label for `activity`. If it has none or several, the activity's own name, added to `labels`."""
    own = [code for code, label in enumerate(labels) if activity_of(label) == activity]
    if len(own) == 1:
        return own[0]
    if activity not in labels:
        labels.append(activity)
    return labels.index(activity)
