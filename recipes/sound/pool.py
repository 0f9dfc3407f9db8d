"""All that the shipped sound networks learn from: both corpora, and sound that is synthesised."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from jigsaw._base.arrays import Floats
from jigsaw.training._sound.default import folds_of
from jigsaw.training._sound.rows import Rows, Take, joined, plain_rows, varied_rows

from ..corpus import SOUND_LABELS, Clip
from .synthetic import ACTIVITIES, crowd
from .synthetic_other import OTHER_SOUNDS

FOLDS = 3
SYNTHETIC = -1  # the fold of sounds that are always trained on and never scored
# Stated for the recording itself, allowing commercial use, and asking for no more than credit.
_OPEN_TERMS = re.compile(
    r"CC0|public domain|CC BY( \d\.\d)?|CC BY 4\.0 \(AMI corpus\); repository MIT"
    r"|(CC0|CC-BY) \(clip\); ESC-10 CC BY 3\.0|free for commercial and non-commercial use"
    r"|Pixabay Content License or CC0 \(not stated per clip\)"
)
_TAKES_AN_ACTIVITY = 180
_TAKES_AN_OTHER_SOUND = 70
_PIECES_A_FOLD = dict.fromkeys(SOUND_LABELS, 240) | {"voice": 550, "other": 1300}
_OPEN_PIECES_A_FOLD = dict.fromkeys(SOUND_LABELS, 20) | {"voice": 650, "other": 330}
_SYNTHETIC_PIECES = dict.fromkeys(SOUND_LABELS, 440) | {"other": 1300}


class Pool(NamedTuple):
    """Recordings are mixed only within a fold, so one that is held out is heard only behind synthetic sounds."""

    takes: list[Take]  # the clips in their order, then the synthetic ones
    fold: NDArray[np.intp]  # of each take
    open_rows: Rows  # made from nothing but open recordings and synthetic sounds
    restricted_rows: Rows
    is_open: NDArray[np.bool_]  # of each take
    kind: NDArray[np.str_]  # of each take: its label, or for `other` what it is


def all_clips(corpus: Path, split: str = "train") -> Iterator[Clip]:
    for folder in (corpus / "audio", corpus / "audio-more"):
        with open(folder / "clips.csv", newline="", encoding="utf-8") as file:
            index = [row for row in csv.DictReader(file) if row["split"] == split]
        for row in index:
            samples = soundfile.read(folder / row["path"], dtype="float32")[0]
            yield Clip(row["label"], row["detail"], row["source"], row["group"], row["licence"], samples)


def has_open_terms(licence: str) -> bool:
    return _OPEN_TERMS.fullmatch(licence) is not None


def kind_of(clip: Clip) -> str:
    return clip.detail.partition(":")[0] if clip.label == "other" else clip.label


def _synthetic_takes(open_clips: Sequence[Clip]) -> Iterator[tuple[Take, str]]:
    """Each with its kind."""
    rng = np.random.default_rng(0)
    voices = [clip.samples for clip in open_clips if clip.label == "voice"]
    activities: dict[str, Callable[[np.random.Generator], Floats]] = {**ACTIVITIES, "crowd": partial(crowd, voices)}
    sources = [*activities.items()] * _TAKES_AN_ACTIVITY
    sources += [("other", source) for source in OTHER_SOUNDS] * _TAKES_AN_OTHER_SOUND
    for number, (label, source) in enumerate(sources):
        kind = f"synthetic {source.__name__}" if label == "other" else label
        yield Take(label, f"synthetic {number}", source(rng).astype(np.float32)), kind


def gather(clips: Sequence[Clip]) -> Pool:
    recorded = [Take(clip.label, clip.group, clip.samples) for clip in clips]
    synthetic = list(_synthetic_takes([clip for clip in clips if has_open_terms(clip.licence)]))
    takes = recorded + [take for take, _ in synthetic]
    kinds = np.array([*map(kind_of, clips), *(kind for _, kind in synthetic)])
    fold = np.append(folds_of(recorded), np.full(len(synthetic), SYNTHETIC))
    is_open = np.array([has_open_terms(clip.licence) for clip in clips] + [True] * len(synthetic))
    plain = plain_rows(recorded)
    made_up = fold == SYNTHETIC
    open_rows = [plain.where(is_open[plain.take])]
    open_rows.append(varied_rows(takes, _SYNTHETIC_PIECES, 2 * FOLDS, among=made_up, behind=is_open))
    restricted_rows = [plain.where(~is_open[plain.take])]
    for number in range(FOLDS):
        own = fold == number
        restricted_rows.append(varied_rows(takes, _PIECES_A_FOLD, number, among=own, behind=own))
        own = own & is_open
        open_rows.append(varied_rows(takes, _OPEN_PIECES_A_FOLD, FOLDS + number, among=own, behind=own | made_up))
    return Pool(takes, fold, joined(open_rows), joined(restricted_rows), is_open, kinds)
