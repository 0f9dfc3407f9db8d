"""The timelines that the report draws, some of which are put together for it."""

import numpy as np
from numpy.typing import ArrayLike

from ..._spans import Spans
from ...day.internal import Observations
from ...location.internal import MODES
from ...timeline import Timeline


def charted(part: Observations) -> dict[str, Timeline]:
    """By name, in the order of a day's charts."""
    timelines = dict(part.held)
    if part.actigraphy and part.actigraphy.sleep:
        timelines["sleep"] = _overlaid(part.actigraphy.sleep, part.unworn, "not_worn")
    elif len(part.unworn):
        worn = Spans.labelled(part.held["motion"]).joined()
        timelines["wear"] = _overlaid(_timeline(worn, np.zeros(len(worn)), ("worn",)), part.unworn, "not_worn")
    if part.fixes:
        timelines["travel"] = _whereabouts(part)
    return timelines


def at_a_glance(part: Observations, timelines: dict[str, Timeline]) -> list[Timeline]:
    """What a day's single row in the calendar may show, the most telling first."""
    ranked = {name: timelines[name] for name in ("motion", "travel", "sound") if name in timelines}
    if "motion" in ranked:
        ranked["motion"] = _overlaid(_overlaid(ranked["motion"], part.sleeping, "asleep"), part.unworn, "not_worn")
    return list(ranked.values())


def _overlaid(timeline: Timeline, spans: Spans, label: str) -> Timeline:
    """`timeline`, but with `label` during `spans`."""
    if not len(spans):
        return timeline
    labels = tuple(dict.fromkeys([*timeline.labels, label]))
    rows = Spans.labelled(timeline)
    rest = rows.without(spans)
    start = np.concatenate([rest.start, spans.start])
    end = np.concatenate([rest.end, spans.end])
    codes = np.concatenate([timeline.codes[rows.at(rest.start)], np.full(len(spans), labels.index(label))])
    order = np.argsort(start)
    return _timeline(Spans(start[order], end[order]), codes[order], labels)


def _whereabouts(part: Observations) -> Timeline:
    """Legs, and stays where some sensor recorded."""
    labels = ("stationary", *MODES)
    rows = sorted(
        [(stay.start, stay.end, 0) for stay in part.travel.stays]
        + [(leg.start, leg.end, labels.index(leg.mode)) for leg in part.legs]
    )
    start, end, codes = np.array(rows, np.float64).reshape(-1, 3).T
    spans = Spans(start, end)
    stays = Spans.of(part.travel.stays)
    placed = part.located.joined(Spans.of(part.legs), stays.shared_with(part.covered))
    seen = spans.shared_with(placed)
    return _timeline(seen, codes[spans.at(seen.start)], labels)


def _timeline(spans: Spans, codes: ArrayLike, labels: tuple[str, ...]) -> Timeline:
    return Timeline(spans.start, spans.end, codes, np.ones(len(spans)), labels)
