"""Cuts the recorded days into the pieces that become episodes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from .._base.units import INSTANT_S
from ..timeline import Timeline
from ._calendar import Day
from ._observations import Observations
from ._spans import Spans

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
    observed: Observations, bouts: Mapping[str, Timeline], shortest_s: float
) -> Iterator[tuple[Day, Piece]]:
    """`bouts` has the coarse timelines of "activity" and "sound"."""
    pieces = _without_glimpses(_without_slivers(_by_best_account(observed, bouts), shortest_s))
    spans = Spans.of(pieces)
    for day in observed.days:
        for piece in pieces[spans.end.searchsorted(day.start, "right") : spans.start.searchsorted(day.end)]:
            part = piece._replace(start=max(piece.start, day.start), end=min(piece.end, day.end))
            if part.seconds > INSTANT_S:
                yield day, part


def _by_best_account(observed: Observations, bouts: Mapping[str, Timeline]) -> list[Piece]:
    """Cut time wherever its best account changes: a trip, a night, a stay, non-wear, an activity or a sound."""
    trips = Spans.of(observed.travel.trips)
    on = observed.covered.joined(trips, bridge_s=LONGEST_PAUSE_S)  # a trip is one episode, recorded or not
    layers = {
        "trip": trips,
        "sleep": Spans(*np.reshape([(night.onset, night.waking) for night in observed.nights], (-1, 2)).T),
        "stay": Spans.of(observed.travel.stays),
        "not_worn": observed.unworn,
    }
    layers |= {source: Spans.labelled(timeline) for source, timeline in bouts.items()}
    edges = np.unique(np.concatenate([ends for spans in (on, *layers.values()) for ends in (spans.start, spans.end)]))
    edges = edges[(edges >= on.start[0]) & (edges <= on.end[-1])]
    items = {source: spans.at(edges[:-1]).tolist() for source, spans in layers.items()}
    pieces: list[Piece] = []
    for row, recorded in enumerate((on.at(edges[:-1]) >= 0).tolist()):
        source, item = next(((name, at[row]) for name, at in items.items() if at[row] >= 0), ("position", 0))
        _extend(pieces, Piece(float(edges[row]), float(edges[row + 1]), source, item, recorded))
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
