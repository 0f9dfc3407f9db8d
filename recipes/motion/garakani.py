"""Garakani's four activities from his 72 features, for a phone that may lie any way round in its pocket."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from jigsaw.models import Model
from jigsaw.training._motion import classic, designs
from jigsaw.training._motion.table import Recording

from ..corpus import codes_for, in_pockets

LABELS = ("sitting", "walking", "running", "cycling")
# The features follow the phone's axes, so one Gaussian cannot hold an activity in every orientation.
DESIGN = replace(designs.design("naive-bayes", {"features": "garakani"}), components=16)
_WAYS_ROUND = np.array([[1, 1, 1], [-1, -1, 1], [-1, 1, -1], [1, -1, -1]], np.float32)


def data(corpus: Path, split: str = "train") -> list[Recording]:
    return in_pockets(corpus, split, codes_for(LABELS), min_rate_hz=19)


def fit(train: Sequence[Recording]) -> Model:
    turned = [replace(one, xyz=one.xyz * signs) for one in train for signs in _WAYS_ROUND]
    return classic.fit(turned, LABELS, DESIGN)


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    yield "garakani", fit(data(corpus))
