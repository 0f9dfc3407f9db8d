"""The paper's motion models: the depth-7 tree and the multivariate Gaussian, with split-and-merge."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from jigsaw.models import Model, Smoothing
from jigsaw.motion import FEATURE_SETS
from jigsaw.motion.internal import PAPER_MAX_TURN_G
from jigsaw.training._classifiers import paper
from jigsaw.training._motion import classic, designs
from jigsaw.training._motion.augment import without_gravity
from jigsaw.training._motion.table import MOTION_LABELS, Table, tabulate

from ..corpus import NON_COMMERCIAL_MOTION, recordings

LAG = 2


def fit(table: Table, kind: str, *, sensor: str = "motion", split: bool = True) -> Model:
    table = table.labelled()
    examples = table.examples().columns(FEATURE_SETS["paper"].names)
    examples = paper.with_subclasses(examples, table.position) if split else examples
    stage = classic.fit_classifier(examples, designs.design(kind, {}))
    description = f"The {kind} of Lu et al. 2010 on their 24 features"
    return Model(
        sensor,
        MOTION_LABELS,
        [stage],
        Smoothing(LAG),
        settings={"max_turn_g": PAPER_MAX_TURN_G},
        description=description,
    )


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    train = [one for one in recordings(corpus) if one.source not in NON_COMMERCIAL_MOTION]
    table = tabulate(train, max_turn_g=PAPER_MAX_TURN_G)
    yield "paper", fit(table, "tree")
    yield "paper-gaussian", fit(table, "gaussian")
    linear = tabulate((replace(one, xyz=without_gravity(one.xyz, one.t)) for one in train), gravity=False)
    yield "paper", fit(linear, "tree", sensor="linear-motion")
