"""Joins the rows of a user's timeline into longer stretches."""

from collections.abc import Collection

import numpy as np

from .._base.units import INSTANT_S
from .._spans import Spans
from ..errors import InputError
from ..timeline import Timeline


def rows_labelled(timeline: Timeline, labels: Collection[str]) -> Spans:
    if not isinstance(timeline, Timeline):
        raise InputError(f"a Timeline is needed, got {type(timeline).__name__}")
    if unknown := [label for label in labels if label not in timeline.labels]:
        raise InputError(f"the timeline has no label {unknown[0]!r}; it has {', '.join(timeline.labels) or 'none'}")
    rows = np.array([label in labels for label in timeline.labels], bool)[timeline.codes]
    return Spans.labelled(timeline).where(rows)


def runs_of(rows: Spans, longest_pause_s: float = 0) -> Spans:
    return rows.joined(bridge_s=longest_pause_s + INSTANT_S)


def as_timeline(runs: Spans, rows: Spans, label: str) -> Timeline:
    """A run's confidence is the share of it that `rows` fill."""
    filled = np.minimum(rows.within(runs.start, runs.end) / np.maximum(runs.end - runs.start, INSTANT_S), 1)
    return Timeline(runs.start, runs.end, np.zeros(len(runs)), filled, (label,))
