"""Yang's six activities: a tree on his vertical and horizontal features and the phone's posture, then Viterbi."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from jigsaw.models import Model
from jigsaw.training._motion import classic, designs
from jigsaw.training._motion.table import Recording

from ..corpus import codes_for, in_pockets

LABELS = ("sitting", "standing", "walking", "running", "vehicle", "cycling")
DESIGN = designs.design("tree", {"features": "yang-posture"})


def data(corpus: Path, split: str = "train") -> list[Recording]:
    return in_pockets(
        corpus, split, codes_for(LABELS) | dict.fromkeys(("car", "bus", "train"), LABELS.index("vehicle"))
    )


def fit(train: Sequence[Recording]) -> Model:
    return classic.fit(train, LABELS, DESIGN)


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    yield "yang", fit(data(corpus))
