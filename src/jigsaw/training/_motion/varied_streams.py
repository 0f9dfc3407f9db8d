"""Varied pieces of labelled recordings, joined into streams in which the activity changes as it does in a day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...motion import FEATURES
from ...motion.internal import FRAME_S
from .._data.describe import motion_frames
from .augment import varied, without_gravity
from .derived import FOREARM, derived
from .made_up import MADE_UP
from .table import RIDES, Recording, Table

_PIECE_S = (20.0, 140.0)
_PIECES_A_STREAM = 130
_LONGEST_INTERVAL_S = 3.0
_FRESH_START_S = 100.0  # a pause after which the pipeline remembers nothing
# Beside a real source of its size, by position. Made-up walks, in the hand, face the most real sources.
_MADE_UP_WEIGHT = {"hand": 2.2, "wrist": 0.9, "pants_pocket": 0.65, "limb": 0.7}
# How often a piece comes with position="wrist". The rest teach the model to do without the hint.
_HINTED = {"wrist": 0.6, FOREARM: 0.7, "hand": 0.2, "mounted": 0.2, "limb": 0.3}
_ON_WRIST = FEATURES.index("on_wrist")


def _cut(recording: Recording, first: int, stop: int) -> Recording:
    part = slice(first, stop)
    return replace(recording, t=recording.t[part], xyz=recording.xyz[part], codes=recording.codes[part])


def bouts_of(recordings: Sequence[Recording]) -> list[Recording]:
    """Each unbroken stretch of one label that can hold a frame."""
    bouts = []
    for recording in recordings:
        breaks = (np.diff(recording.codes) != 0) | (np.diff(recording.t) > _LONGEST_INTERVAL_S)
        edges = np.r_[0, np.flatnonzero(breaks) + 1, len(recording.t)]
        bouts += [_cut(recording, first, stop) for first, stop in pairwise(edges)]
    return [bout for bout in bouts if len(bout.t) > 1 and bout.codes[0] >= 0 and np.ptp(bout.t) >= FRAME_S]


def _shares_of_time(bouts: Sequence[Recording], class_shares: NDArray[np.float64]) -> NDArray[np.float64]:
    """Within a class, a source counts as a little less than the root of its length, so that none drowns the rest."""
    seconds = np.array([np.ptp(bout.t) for bout in bouts])
    code = np.array([bout.codes[0] for bout in bouts])
    groups = [f"{bout.source}/{bout.position == 'wrist'}/{bout.codes[0]}" for bout in bouts]
    group = np.unique(groups, return_inverse=True)[1]
    share: NDArray[np.float64] = seconds / np.bincount(group, seconds)[group] ** 0.6
    share *= [_MADE_UP_WEIGHT[bout.position] if bout.subject == MADE_UP else 1 for bout in bouts]
    share *= class_shares[code] / np.bincount(code, share)[code]
    return share / float(share.sum())


def _piece(bout: Recording, labels: Sequence[str], rng: np.random.Generator, *, gravity: bool) -> Recording:
    is_ride = bout.codes[0] < len(labels) and labels[bout.codes[0]] in RIDES
    spare_s = max(np.ptp(bout.t) - rng.uniform(*_PIECE_S), 0)
    skipped_s = rng.uniform(0, spare_s)
    first = int(np.searchsorted(bout.t, bout.t[0] + skipped_s))
    stop = int(np.searchsorted(bout.t, bout.t[-1] - (spare_s - skipped_s), "right"))
    piece = varied(derived(_cut(bout, first, stop), labels, rng), rng, is_ride=is_ride)
    if gravity:
        return piece
    # Phones take gravity out faster or slower, and the sensor's offset goes with it.
    return replace(piece, xyz=without_gravity(piece.xyz, piece.t, float(np.exp(rng.uniform(-0.4, 1.6)))))


def _tabulate_stream(pieces: Sequence[Recording], rng: np.random.Generator, *, gravity: bool) -> Iterator[Table]:
    """A frame takes the label at its middle."""
    seconds = np.array([piece.t[-1] for piece in pieces])
    starts_afresh = rng.random(len(pieces)) < np.where(seconds > _PIECE_S[0], 0.3, 0.7)
    origin = np.cumsum(seconds + np.where(starts_afresh, _FRESH_START_S, 0.05)) - seconds
    t = np.concatenate([piece.t + start for piece, start in zip(pieces, origin, strict=True)])
    frames = motion_frames(np.concatenate([piece.xyz for piece in pieces]), t, gravity=gravity, any_rate=True)
    if frames is None:
        return
    owner = np.searchsorted(origin, frames.start + FRAME_S / 2) - 1
    hinted = rng.random(len(pieces)) < [_HINTED.get(piece.position, 0) for piece in pieces]
    frames.features[:, _ON_WRIST] = hinted[owner]
    code = np.concatenate([piece.codes for piece in pieces])[np.searchsorted(t, frames.start + FRAME_S / 2)]
    facts = zip(*((piece.source, piece.subject, piece.position) for piece in pieces), strict=True)
    source, subject, position = (np.array(column)[owner] for column in facts)
    yield Table(frames.features, frames.start, frames.verdict == "admitted", code, owner, source, subject, position)


def varied_frames(
    bouts: Sequence[Recording],
    class_shares: NDArray[np.float64],
    labels: Sequence[str],
    hours: float,
    rng: np.random.Generator,
    *,
    gravity: bool,
) -> Table:
    """The admitted frames of about so many hours. Each code gets its share of them."""
    piece_s = np.minimum([np.ptp(bout.t) for bout in bouts], np.mean(_PIECE_S))
    counts = 3600 * hours * _shares_of_time(bouts, class_shares) / piece_s
    # Rounding the running total gives every class its due, however few the pieces.
    order = np.argsort([bout.codes[0] for bout in bouts], kind="stable")
    drawn = rng.permutation(np.repeat(order, np.diff(np.ceil(np.cumsum(counts[order])), prepend=0).astype(int)))
    tables: list[Table] = []
    for first in range(0, len(drawn), _PIECES_A_STREAM):
        chosen = [bouts[index] for index in drawn[first : first + _PIECES_A_STREAM]]
        pieces = [_piece(bout, labels, rng, gravity=gravity) for bout in chosen]
        tables += _tabulate_stream(pieces, rng, gravity=gravity)
    return Table.joined(tables).labelled()
