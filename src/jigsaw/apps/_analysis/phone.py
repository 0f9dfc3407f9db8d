"""A phone beside a wearable. Its acceleration helps to find its own trips, and gives none of the daily measures."""

import numpy as np

from ...day.internal import Carried, Spans, held, rows_within
from ...timeline import Timeline
from .labelling import LabelledMotion


def carried(phone: LabelledMotion, wearable: LabelledMotion | None) -> Carried:
    """The phone's labels and steps, and the wearable's while the phone recorded none, not even in bursts."""
    if wearable is None or wearable.segments.labels != phone.segments.labels:
        return Carried(phone.segments, phone.steps.t)
    on = Spans.labelled(held(phone.segments)).joined()
    parts = phone.segments, rows_within(wearable.segments, Spans.labelled(wearable.segments).without(on).joined())
    columns = [
        np.concatenate([getattr(part, name) for part in parts]) for name in ("start", "end", "codes", "confidence")
    ]
    start, end, codes, confidence = (column[np.argsort(columns[0])] for column in columns)
    step_times = np.sort(np.append(phone.steps.t, wearable.steps.t[on.at(wearable.steps.t) < 0]))
    return Carried(Timeline(start, end, codes, confidence, phone.segments.labels), step_times)
