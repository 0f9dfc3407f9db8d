"""The three support vector machines of Vo, Hoang and Choi: on all features, on the time features and on the FFT's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from jigsaw.models import Model
from jigsaw.training._motion import classic, designs
from jigsaw.training._motion.table import Recording

from ..corpus import codes_for, in_pockets

LABELS = ("walking", "running", "cycling", "upstairs", "downstairs")
DESIGN = replace(designs.design("svm", {"features": "vo"}), most_support=1500)


def data(corpus: Path, split: str = "train") -> list[Recording]:
    return in_pockets(corpus, split, codes_for(LABELS), min_rate_hz=45)


def fit(train: Sequence[Recording]) -> Model:
    return classic.fit(train, LABELS, DESIGN)


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    yield "vo", fit(data(corpus))
