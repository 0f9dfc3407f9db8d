"""Fitted scikit-learn estimators as the arrays of a native classifier."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

NO_CUTOFF = -1e14  # of a mixture that accepts every row

Arrays = dict[str, NDArray[Any]]


def tree_arrays(estimator: Any) -> Arrays:
    tree = estimator.tree_
    leaf = tree.children_left < 0
    # Rounding down keeps every float32 input on the side that the float64 threshold puts it.
    threshold = tree.threshold.astype(np.float32)
    threshold = np.where(threshold > tree.threshold, np.nextafter(threshold, np.float32(-np.inf)), threshold)
    counts = tree.value[:, 0]
    return {
        "input": np.where(leaf, -1, tree.feature),
        "left": tree.children_left,
        "right": tree.children_right,
        "threshold": threshold,
        "share": counts / counts.sum(1, keepdims=True),
    }


def mixture_arrays(mixtures: Sequence[Any], cutoffs: Sequence[float] | None = None) -> Arrays:
    """From a `GaussianMixture` a class, all "diag" or all "full". Without cut-offs, nothing is rejected."""
    return {
        "components": np.array([len(mixture.weights_) for mixture in mixtures]),
        "log_weight": np.log(np.concatenate([mixture.weights_ for mixture in mixtures])),
        "mean": np.concatenate([mixture.means_ for mixture in mixtures]),
        "whitener": np.concatenate([mixture.precisions_cholesky_ for mixture in mixtures]),
        "cutoff": np.full(len(mixtures), NO_CUTOFF) if cutoffs is None else np.array(cutoffs, np.float64),
    }


def network_arrays(weights: Sequence[NDArray[Any]], biases: Sequence[NDArray[Any]]) -> Arrays:
    """From `coefs_` and `intercepts_`. Two classes' single logistic output becomes a softmax of two."""
    weights, biases = list(weights), list(biases)
    if len(biases[-1]) == 1:
        weights[-1], biases[-1] = np.pad(weights[-1], ((0, 0), (1, 0))), np.pad(biases[-1], (1, 0))
    layers = {f"weight{layer}": weight for layer, weight in enumerate(weights)}
    return layers | {f"bias{layer}": bias for layer, bias in enumerate(biases)}


def svm_arrays(machines: Sequence[Any], gamma: float, calibrator: Any) -> Arrays:
    """From binary RBF `SVC`s fitted to the same rows, and a `LogisticRegression` on their decisions."""
    support, first = np.unique(np.concatenate([machine.support_ for machine in machines]), return_index=True)
    dual = np.zeros((len(support), len(machines)))
    for column, machine in enumerate(machines):
        dual[np.searchsorted(support, machine.support_), column] = machine.dual_coef_[0]
    intercept = np.array([machine.intercept_[0] for machine in machines])
    centres = np.concatenate([machine.support_vectors_ for machine in machines])[first]
    layer = network_arrays([dual @ calibrator.coef_.T], [intercept @ calibrator.coef_.T + calibrator.intercept_])
    return layer | {"centres": centres, "gamma": np.array([gamma])}
