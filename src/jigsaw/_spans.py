"""Arithmetic on stretches of time."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._base.arrays import Floats
from .timeline import Timeline


class Timed(Protocol):
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...


@dataclass(frozen=True)
class Spans:
    """Stretches in time order that do not overlap."""

    start: Floats
    end: Floats

    @classmethod
    def of(cls, items: Iterable[Timed]) -> "Spans":
        listed = list(items)
        start = np.array([item.start for item in listed], np.float64)
        return cls(start, np.array([item.end for item in listed], np.float64))

    @classmethod
    def labelled(cls, timeline: Timeline | None, label: str | None = None) -> "Spans":
        """The rows with `label`, or all of them."""
        if timeline is None or (label is not None and label not in timeline.labels):
            return cls.of([])
        rows = slice(None) if label is None else timeline.codes == timeline.labels.index(label)
        return cls(timeline.start[rows], timeline.end[rows])

    def __len__(self) -> int:
        return len(self.start)

    def where(self, kept: NDArray[np.bool_] | NDArray[np.intp]) -> "Spans":
        return Spans(self.start[kept], self.end[kept])

    def joined(self, *others: "Spans", bridge_s: float = 0.0) -> "Spans":
        """The union, with gaps of up to `bridge_s` closed."""
        start = np.concatenate([spans.start for spans in (self, *others)])
        if not len(start):
            return self
        order = np.argsort(start, kind="stable")
        start, end = start[order], np.maximum.accumulate(np.concatenate([s.end for s in (self, *others)])[order])
        breaks = start[1:] - end[:-1] > bridge_s
        return Spans(start[np.append(True, breaks)], end[np.append(breaks, True)])

    def without(self, other: "Spans") -> "Spans":
        return self._parts(other, inside=False)

    def shared_with(self, other: "Spans") -> "Spans":
        return self._parts(other, inside=True)

    def _parts(self, other: "Spans", *, inside: bool) -> "Spans":
        edges = np.unique(np.concatenate([self.start, self.end, other.start, other.end]))
        kept = (self.at(edges[:-1]) >= 0) & ((other.at(edges[:-1]) >= 0) == inside)
        return Spans(edges[:-1][kept], edges[1:][kept])

    def at(self, times: Floats) -> NDArray[np.intp]:
        """The index of the span that holds each time, or -1. A span holds its start but not its end."""
        index = self.start.searchsorted(times, "right") - 1
        return np.where(times < np.append(self.end, -np.inf)[index], index, -1)

    def within(self, start: Floats, end: Floats, amounts: ArrayLike | None = None) -> Floats:
        """The seconds covered between each `start` and `end`, or how much of `amounts`, each spread over its span."""
        if not len(self):
            return np.zeros(np.shape(start))
        knots = np.empty(2 * len(self))
        knots[::2] = self.start
        knots[1::2] = self.end
        np.maximum.accumulate(knots, out=knots)
        so_far = _running_totals(self.end - self.start if amounts is None else amounts).repeat(2)[1:-1]
        return np.asarray(np.interp(end, knots, so_far) - np.interp(start, knots, so_far))

    def rows_of(self, timeline: Timeline) -> Timeline:
        """The parts of the rows that lie in these spans."""
        rows = Spans.labelled(timeline)
        parts = rows.shared_with(self)
        own = rows.at(parts.start)
        return Timeline(parts.start, parts.end, timeline.codes[own], timeline.confidence[own], timeline.labels)

    def seconds_by_label(self, timeline: Timeline | None) -> dict[str, Floats]:
        """How long each label lasts in each span."""
        labels = timeline.labels if timeline is not None else ()
        return {label: Spans.labelled(timeline, label).within(self.start, self.end) for label in labels}

    def tally(self, times: Floats, amounts: Floats | None = None) -> Floats:
        """How many of the rising `times` fall in each span, or the sum of their `amounts`."""
        first = times.searchsorted(self.start)
        stop = times.searchsorted(self.end)
        if amounts is None:
            return (stop - first).astype(np.float64)
        so_far = _running_totals(amounts)
        return np.asarray(so_far[stop] - so_far[first])

    def seconds_of(self, part: Timed) -> float:
        """The seconds of `part` that are covered."""
        return self.seconds_between(part.start, part.end)

    def seconds_between(self, start: float, end: float) -> float:
        starts, ends = self._as_lists
        seconds = 0.0
        if not starts:
            return seconds
        for row in range(bisect_left(ends, start), bisect_left(starts, end)):
            seconds += min(ends[row], end) - max(starts[row], start)
        return seconds

    @cached_property
    def _as_lists(self) -> tuple[list[float], list[float]]:
        """Single values come several times faster from a list."""
        return self.start.tolist(), self.end.tolist()


def overlaps(one: Spans, other: Spans) -> Iterator[tuple[int, int, float]]:
    """The indices of each two spans that overlap, and the seconds that they share, in time order."""
    parts = one.shared_with(other)
    rows = one.at(parts.start).tolist(), other.at(parts.start).tolist()
    return zip(*rows, (parts.end - parts.start).tolist(), strict=True)


def _running_totals(amounts: ArrayLike) -> Floats:
    """Before each amount, and after the last."""
    return np.add.accumulate(np.concatenate(([0.0], amounts)))
