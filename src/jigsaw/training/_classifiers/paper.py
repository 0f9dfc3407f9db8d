"""The classifiers of Lu et al. 2010, fitted to any labelled features."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans

from ..._native.sound import MFCC
from ..._native.sound import SHAPE as VOICE_INPUTS
from ...motion import FEATURE_SETS
from . import fitting
from .fitting import SUBCLASS, Examples

MOTION_INPUTS = FEATURE_SETS["paper"].names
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

_LOWER_BODY = dict.fromkeys(("pants_pocket", "leg"), "lower body")
_IN_HAND = dict.fromkeys(("hand", "arm", "wrist"), "in hand")
_CARRIED = ("jacket", "bag", "belt", "chest")

# Table 2 of Lu et al. 2010: label, then position, to subclass.
PAPER_SUBCLASSES = {
    "walking": _LOWER_BODY | _IN_HAND | dict.fromkeys(_CARRIED, "all others"),
    "cycling": _LOWER_BODY | dict.fromkeys((*_CARRIED, *_IN_HAND), "upper body"),
}
_FEWEST_ROWS = 30
_CLUSTERS = 2


def _split(
    labels: NDArray[np.str_],
    positions: NDArray[np.str_],
    rows: NDArray[Any],
    subclasses: Mapping[str, Mapping[str, str]],
) -> NDArray[np.str_]:
    """Split-and-merge learns an activity as several classes, by body position. This gives each row's class.

    `rows` should be on comparable scales. Only the labels in `subclasses` are split. A row whose position is not
    listed joins the nearest subclass, and where fewer than two are known, the label is clustered instead.
    """
    classes = labels.astype(object)
    for label, by_position in subclasses.items():
        members = np.flatnonzero(labels == label)
        named = np.array([by_position.get(position, "") for position in positions[members]], object)
        known = [name for name in sorted(set(named)) if name and np.count_nonzero(named == name) >= _FEWEST_ROWS]
        if len(known) > 1:
            centres = np.array([rows[members[named == name]].mean(0) for name in known])
            nearest = np.argmin(np.linalg.norm(rows[members, None] - centres, axis=2), 1)
            named = np.where(np.isin(named, known), named, np.array(known, object)[nearest])
        elif len(np.unique(rows[members], axis=0)) >= _CLUSTERS * _FEWEST_ROWS:
            named = KMeans(_CLUSTERS, n_init=3, random_state=0).fit_predict(rows[members])
        else:
            continue
        classes[members] = [f"{label}{SUBCLASS}{name}" for name in named]
    return classes.astype(str)


def with_subclasses(
    examples: Examples,
    positions: NDArray[np.str_],
    subclasses: Mapping[str, Mapping[str, str]] = PAPER_SUBCLASSES,
) -> Examples:
    scaled = fitting.standardised(examples, MOTION_LOGGED)[0]
    return replace(examples, classes=_split(examples.classes, positions, scaled, subclasses))
