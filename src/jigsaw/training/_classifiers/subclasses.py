"""Split-and-merge: an activity that looks different at different body positions is learned as several classes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans

from .fitting import SUBCLASS

_LOWER_BODY = dict.fromkeys(("pants_pocket", "leg"), "lower body")
_IN_HAND = dict.fromkeys(("hand", "arm", "wrist"), "in hand")
_CARRIED = ("jacket", "bag", "belt", "chest")

# Table 2 of Lu et al. 2010: label, then position, to subclass.
PAPER_SUBCLASSES = {
    "walking": _LOWER_BODY | _IN_HAND | dict.fromkeys(_CARRIED, "all others"),
    "cycling": _LOWER_BODY | dict.fromkeys((*_CARRIED, *_IN_HAND), "upper body"),
}
_FEWEST_ROWS = 30


def split(
    labels: NDArray[np.str_],
    positions: NDArray[np.str_],
    rows: NDArray[Any],
    subclasses: Mapping[str, Mapping[str, str]],
    *,
    clusters: int = 2,
    seed: int = 0,
) -> NDArray[np.str_]:
    """Each row's class. `rows` should be on comparable scales.

    Only the labels in `subclasses` are split. A row whose position is not listed joins the nearest subclass,
    and where fewer than two are known, the label is clustered instead.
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
        elif len(np.unique(rows[members], axis=0)) >= clusters * _FEWEST_ROWS:
            named = KMeans(clusters, n_init=3, random_state=seed).fit_predict(rows[members])
        else:
            continue
        classes[members] = [f"{label}{SUBCLASS}{name}" for name in named]
    return classes.astype(str)
