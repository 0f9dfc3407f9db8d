"""The paper's sound models: the voice tree, then a full or diagonal mixture for each activity."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...models import Model, Smoothing
from ...sound import FEATURES
from .. import _paper
from .._describe import sound_windows
from .._fit import Examples, balanced
from .corpus import SOUND_LABELS, Clip, clips

SIMILARITY = 0.15


def tabulate(found: Iterable[Clip]) -> tuple[Examples, NDArray[np.str_]]:
    """The clips' windows, and the group of each."""
    described = [(sound_windows(clip.samples).features, clip.label, clip.group) for clip in found]
    features, labels, groups = zip(*described, strict=True)
    counts = [len(rows) for rows in features]
    label, group = np.repeat(labels, counts), np.repeat(groups, counts)
    return Examples(FEATURES, np.concatenate(features), label, balanced(label, group)), group


def fit(examples: Examples, groups: NDArray[np.str_], *, full: bool, cutoff_percentile: float = 10) -> Model:
    stages = [
        _paper.voice_stage(examples, groups),
        _paper.activity_stage(examples, full=full, cutoff_percentile=cutoff_percentile),
    ]
    description = f"The voice tree and {'full' if full else 'diagonal'} mixtures of Lu et al. 2010"
    return Model("sound", SOUND_LABELS, stages, Smoothing(1), {"similarity": SIMILARITY}, description)


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    examples, groups = tabulate(clips(corpus))
    yield "paper", fit(examples, groups, full=True)
    yield "paper-diagonal", fit(examples, groups, full=False)
