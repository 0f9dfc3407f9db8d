"""Turns clips of sound into weighted rows to train on: as they are, and as they might be heard elsewhere."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ...sound import FEATURES
from ...sound.internal import FRAME, WINDOW_S
from .._data.describe import sound_windows
from .augment import WINDOW, Samples, in_snatches, piece_of, raised_piece_of, varied

_FAINTEST = 0.3  # of a piece's RMS; a quieter window is a pause, and holds only what was mixed in
_FAINTEST_PLAIN = 0.1  # of a recording's RMS, for sounds other than speech, whose pauses are part of them
_FEWEST_SPOKEN_FRAMES = 4
_RAISED_SHARE = 0.25  # of the pieces of speech
_SNATCHED_SHARE = {"voice": 0.25, "other": 0.08}  # other sounds are snatched too, or brevity would mean speech
_CUT_SHORT_SHARE = 0.15  # of the pieces, which end partway through a window as a stream does
PLAIN_SHARE = 0.25  # of a take's weight, which goes to its windows as they were recorded
_PLAIN_OFFSETS = 3  # the ways in which those are cut


class Take(NamedTuple):
    """A clip at 8 kHz. Takes of one `group`, such as a speaker or an appliance, count as less than separate ones."""

    label: str
    group: str
    samples: Samples


class Rows(NamedTuple):
    """A row of `FEATURES` for each window."""

    features: Samples
    take: NDArray[np.intp]
    plain: NDArray[np.bool_]  # whether it is as it was recorded

    def where(self, kept: NDArray[np.bool_]) -> "Rows":
        return Rows(self.features[kept], self.take[kept], self.plain[kept])


def joined(parts: Sequence[Rows]) -> Rows:
    return Rows._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _rows(features: Sequence[Samples], takes: Sequence[int], *, plain: bool) -> Rows:
    take = np.repeat(np.array(takes, np.intp), np.array([len(own) for own in features], np.intp))
    return Rows(np.concatenate([np.empty((0, len(FEATURES)), np.float32), *features]), take, np.full(len(take), plain))


def _audible_windows(heard: Samples, own: Samples, faintest: float, label: str) -> Samples:
    """The features of the windows of `heard` in which its part `own` is over the RMS `faintest`."""
    windows = sound_windows(heard)
    frames = np.pad(own, (0, -len(own) % WINDOW)).reshape(-1, WINDOW // FRAME, FRAME)
    power = frames.var(2)
    audible = power.mean(1) > faintest**2
    if label == "voice":
        audible &= (power > faintest**2).sum(1) >= _FEWEST_SPOKEN_FRAMES
    features: Samples = windows.features[audible[np.rint(windows.start / WINDOW_S).astype(int)]]
    return features


def _varied_windows(take: Take, backgrounds: Sequence[Samples], rng: np.random.Generator) -> Samples:
    is_speech = take.label == "voice"
    piece = (raised_piece_of if is_speech and rng.random() < _RAISED_SHARE else piece_of)(take.samples, rng)
    if rng.random() < _SNATCHED_SHARE.get(take.label, 0):
        piece = in_snatches(piece, rng)
    # Speech is still speech under loud noise, but one noise under another is neither.
    heard, own = varied(piece, backgrounds, (0, 20) if is_speech else (8, 30), rng)
    length = int(WINDOW * (rng.uniform(2.5, 3) if rng.random() < _CUT_SHORT_SHARE else 3))
    return _audible_windows(heard[:length], own[:length], _FAINTEST * float(own.std()), take.label)


def importance(takes: Sequence[Take]) -> Floats:
    """Of each take. A group counts as the fourth root of its length, so that one long recording cannot rule."""
    length: Counter[tuple[str, str]] = Counter()
    for take in takes:
        length[take.label, take.group] += len(take.samples)
    return np.array([len(take.samples) / max(length[take.label, take.group], 1) ** 0.75 for take in takes])


def varied_rows(
    takes: Sequence[Take],
    pieces: Mapping[str, int],
    seed: int,
    *,
    among: NDArray[np.bool_] | None = None,
    behind: NDArray[np.bool_] | None = None,
) -> Rows:
    """So many varied pieces of each label, from the takes `among`, with those `behind` mixed in; by default, all."""
    rng = np.random.default_rng(seed)
    backgrounds = takes if behind is None else [takes[index] for index in np.flatnonzero(behind).tolist()]
    noises = [take.samples for take in backgrounds if take.label != "voice"]
    others = [take.samples for take in backgrounds if take.label == "other"]
    weight = importance(takes) * (1 if among is None else among)
    chosen: list[int] = []
    for label, count in pieces.items():
        chance = weight * [take.label == label for take in takes]
        if chance.any():
            evenly = (np.arange(count) + rng.random()) / count  # steadier than independent draws
            chosen += np.searchsorted(np.cumsum(chance), evenly * np.cumsum(chance)[-1], "right").tolist()
    features = [_varied_windows(takes[i], noises if takes[i].label == "voice" else others, rng) for i in chosen]
    return _rows(features, chosen, plain=False)


def plain_rows(takes: Sequence[Take]) -> Rows:
    features = []
    for take in takes:
        faintest = (_FAINTEST if take.label == "voice" else _FAINTEST_PLAIN) * float(take.samples.std())
        for first in range(0, WINDOW - _PLAIN_OFFSETS, WINDOW // _PLAIN_OFFSETS):
            features.append(_audible_windows(take.samples[first:], take.samples[first:], faintest, take.label))
    return _rows(features, np.repeat(np.arange(len(takes)), _PLAIN_OFFSETS).tolist(), plain=True)


def weights(
    rows: Rows,
    take_weight: Floats,
    labels: NDArray[np.str_],
    priors: Mapping[str, float],
    plain_share: float = PLAIN_SHARE,
) -> Floats:
    """Of each row. A take's rows share its weight, and then each label's are scaled to sum to its prior."""
    cell = 2 * rows.take + rows.plain
    weight: Floats = take_weight[rows.take] * np.where(rows.plain, plain_share, 1 - plain_share)
    weight /= np.bincount(cell)[cell]
    for label, prior in priors.items():
        own = labels[rows.take] == label
        if own.any():
            weight[own] *= prior / weight[own].sum()
    return weight
