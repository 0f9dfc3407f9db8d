"""Cuts the recorded days into the pieces that become episodes."""

import heapq
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._base.units import INSTANT_S
from .._spans import Spans
from ..timeline import Timeline
from ._calendar import Day
from ._observations import Observations

LONGEST_PAUSE_S = 120.0  # with every sensor off for longer, the time is an episode of its own
_GLIMPSE_S = 300.0  # of a stay, as the receiver goes in or comes out


class Piece(NamedTuple):
    """`item` indexes the trips, nights, stays or bouts, as `source` says."""

    start: float
    end: float
    source: str
    item: int
    recorded: bool

    @property
    def seconds(self) -> float:
        return self.end - self.start


def cut_into_pieces(
    observed: Observations, coarse: Mapping[str, Timeline], shortest_s: float
) -> tuple[list[Day], list[Piece]]:
    """The day of each piece, and the pieces. `coarse` has the `bouts` of "activity" and "sound"."""
    pieces = _without_glimpses(_without_slivers(_by_best_account(observed, coarse), shortest_s))
    spans = Spans.of(pieces)
    days = Spans.of(observed.days)
    firsts = spans.end.searchsorted(days.start, "right").tolist()
    own_days = []
    parts = []
    for day, first, stop in zip(observed.days, firsts, spans.start.searchsorted(days.end).tolist(), strict=True):
        for part in pieces[first:stop]:
            if part.start < day.start or part.end > day.end:
                part = Piece(max(part.start, day.start), min(part.end, day.end), *part[2:])
            if part.seconds > INSTANT_S:
                own_days.append(day)
                parts.append(part)
    return own_days, parts


def _by_best_account(observed: Observations, coarse: Mapping[str, Timeline]) -> list[Piece]:
    """Cut time wherever its best account changes: a trip, a night, a stay, non-wear, an activity or a sound."""
    trips = Spans.of(observed.travel.trips)
    on = observed.covered.joined(trips, bridge_s=LONGEST_PAUSE_S)  # a trip is one episode, recorded or not
    layers = {
        "trip": trips,
        "sleep": Spans(*np.reshape([(night.onset, night.waking) for night in observed.nights], (-1, 2)).T),
        "stay": Spans.of(observed.travel.stays),
        "not_worn": observed.unworn,
    }
    layers |= {source: Spans.labelled(timeline) for source, timeline in coarse.items()}
    edges = np.unique(np.concatenate([ends for spans in (on, *layers.values()) for ends in (spans.start, spans.end)]))
    edges = edges[(edges >= on.start[0]) & (edges <= on.end[-1])]
    sources = [*layers, "position"]
    items = np.array([*(spans.at(edges[:-1]) for spans in layers.values()), np.zeros(len(edges) - 1, np.intp)])
    best = np.argmax(items >= 0, axis=0)
    columns = edges[:-1], edges[1:], best, items[best, np.arange(len(best))], on.at(edges[:-1]) >= 0
    pieces: list[Piece] = []
    for start, end, layer, item, recorded in zip(*(column.tolist() for column in columns), strict=True):
        _extend(pieces, Piece(start, end, sources[layer], item, recorded))
    return pieces


def _extend(pieces: list[Piece], piece: Piece) -> None:
    if pieces and pieces[-1][2:] == piece[2:]:
        piece = piece._replace(start=pieces.pop().start)
    pieces.append(piece)


def _without_slivers(pieces: list[Piece], shortest_s: float) -> list[Piece]:
    """Sensors start and stop a few seconds apart, and what one alone saw then joins the episode beside it."""

    def is_sliver(piece: Piece) -> bool:
        return piece.recorded and piece.source not in ("stay", "trip") and piece.seconds < shortest_s

    def takes(keeper: Piece, sliver: Piece) -> bool:
        return is_sliver(sliver) and (keeper.recorded or sliver.source == "position")

    kept: list[Piece] = []
    for piece in pieces:
        if kept and takes(kept[-1], piece):
            piece = kept.pop()._replace(end=piece.end)
        elif kept and takes(piece, kept[-1]):
            piece = piece._replace(start=kept.pop().start)
        _extend(kept, piece)
    return kept


def _without_glimpses(pieces: list[Piece]) -> list[Piece]:
    """A moment of a stay that is otherwise unrecorded is no episode of its own."""
    partly_unrecorded = {piece.item for piece in pieces if piece.source == "stay" and not piece.recorded}
    kept: list[Piece] = []
    for piece in pieces:
        is_glimpse = piece.source == "stay" and piece.item in partly_unrecorded and piece.seconds < _GLIMPSE_S
        _extend(kept, piece._replace(recorded=False) if is_glimpse else piece)
    return kept


def bouts(timeline: Timeline, shortest_s: float, bridge_s: float) -> Timeline:
    """Close gaps of up to `bridge_s`, then give each run under `shortest_s` to its longer neighbour."""
    if not len(timeline):
        return timeline
    reach = np.append(timeline.start[1:], np.inf)
    ends = np.where(reach - timeline.end <= bridge_s, reach, timeline.end)
    runs = Timeline(timeline.start, ends, timeline.codes, timeline.confidence, timeline.labels).segments()
    start, end, codes = runs.start.tolist(), runs.end.tolist(), runs.codes.tolist()
    session = Spans(runs.start, runs.end).joined(bridge_s=bridge_s).at(runs.start).tolist()
    count = len(start)
    before, after, alive = list(range(-1, count - 1)), list(range(1, count + 1)), [True] * count

    def length(run: int) -> float:
        return float(end[run] - start[run])

    def neighbours(run: int) -> list[int]:
        return [other for other in (before[run], after[run]) if 0 <= other < count and session[other] == session[run]]

    def absorb(keeper: int, run: int) -> None:
        start[keeper], end[keeper] = min(start[keeper], start[run]), max(end[keeper], end[run])
        alive[run] = False
        if before[run] >= 0:
            after[before[run]] = after[run]
        if after[run] < count:
            before[after[run]] = before[run]

    queue = sorted((length(run), run) for run in range(count))
    while queue and queue[0][0] < shortest_s:
        seconds, run = heapq.heappop(queue)
        if alive[run] and seconds == length(run) and (beside := neighbours(run)):
            absorb(keeper := max(beside, key=length), run)
            for other in neighbours(keeper):
                if codes[other] == codes[keeper]:
                    absorb(keeper, other)
            heapq.heappush(queue, (length(keeper), keeper))
    return Timeline(
        np.array(start)[alive], np.array(end)[alive], runs.codes[alive], runs.confidence[alive], runs.labels
    )
