"""The classifiers of Lu et al. 2010, fitted to any labelled features."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...models import Classifier
from ...motion.internal import PAPER as MOTION_INPUTS
from ...sound.internal import MFCC
from ...sound.internal import SHAPE as VOICE_INPUTS
from . import fitting
from .fitting import Examples
from .subclasses import PAPER_SUBCLASSES, split

# Energies span many decades, and only their logarithms are anything like Gaussian.
MOTION_LOGGED = frozenset(
    name
    for name in MOTION_INPUTS
    if name == "horizontal_mean" or any(w in name for w in ("variance", "energy", "ratio"))
)
ACTIVITY_INPUTS = tuple(
    name
    for name in (*VOICE_INPUTS, *MFCC)
    if name.startswith(("mfcc", "centroid_", "bandwidth_", "rolloff_", "relative_entropy_"))
    and name.endswith(("_mean", "_variance"))
)
ACTIVITY_LOGGED = frozenset(name for name in ACTIVITY_INPUTS if name.endswith("_variance"))


def columns(examples: Examples, inputs: tuple[str, ...]) -> Examples:
    return replace(examples, inputs=inputs, rows=examples.rows[:, [examples.inputs.index(name) for name in inputs]])


def with_subclasses(
    examples: Examples,
    positions: NDArray[np.str_],
    subclasses: Mapping[str, Mapping[str, str]] = PAPER_SUBCLASSES,
) -> Examples:
    scaled = fitting.standardised(examples, MOTION_LOGGED)[0]
    return replace(examples, classes=split(examples.classes, positions, scaled, subclasses))


def voice_stage(examples: Examples, groups: NDArray[np.str_]) -> Classifier:
    """The tree that claims voice and passes the rest on."""
    classes = np.where(examples.classes == "voice", "voice", fitting.PASS)
    return fitting.fit_tree(
        replace(columns(examples, VOICE_INPUTS), classes=classes, weights=fitting.balanced(classes, groups))
    )


def where(examples: Examples, kept: NDArray[np.bool_]) -> Examples:
    return Examples(examples.inputs, examples.rows[kept], examples.classes[kept], examples.weights[kept])


def activity_stage(
    examples: Examples,
    *,
    full: bool,
    cutoff_percentile: float | None = 10,
    components: int = 8,
    regularisation: float = 0.2,  # a few recordings a class would otherwise each get a narrow component
) -> Classifier:
    """A mixture for each label but voice and other."""
    kept = where(examples, ~np.isin(examples.classes, ("voice", "other")))
    return fitting.fit_mixtures(
        columns(kept, ACTIVITY_INPUTS),
        components=components,
        full=full,
        cutoff_percentile=cutoff_percentile,
        logged=ACTIVITY_LOGGED,
        regularisation=regularisation,
    )
