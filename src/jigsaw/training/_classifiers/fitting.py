"""Fits each kind of classifier to labelled rows of features."""

import warnings
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.mixture import GaussianMixture
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from ..._native.models import MAX_WIDTH
from ...models import Classifier
from . import export

SUBCLASS = "\x1f"  # parts a label from its subclass; no label holds it
PASS = ""  # the label of rows that a stage should leave to the next one
_DEPTH = 7  # of a tree, as in Lu et al. 2010
_NEIGHBOURS = 5


@dataclass(frozen=True)
class Examples:
    """Rows whose columns are `inputs`. A class is a label, perhaps followed by SUBCLASS and a name."""

    inputs: Sequence[str]
    rows: NDArray[np.float32]
    classes: NDArray[np.str_]
    weights: NDArray[np.float64]

    def columns(self, inputs: Sequence[str]) -> "Examples":
        return replace(self, inputs=inputs, rows=self.rows[:, [self.inputs.index(name) for name in inputs]])

    def where(self, kept: NDArray[np.bool_]) -> "Examples":
        return Examples(self.inputs, self.rows[kept], self.classes[kept], self.weights[kept])


def balanced(labels: NDArray[Any], groups: NDArray[Any] | None = None) -> NDArray[np.float64]:
    """Weights with mean 1 that make the labels equal. Within one, a group counts as the root of its size."""
    label = np.unique(labels, return_inverse=True)[1]
    weights = np.ones(len(label))
    if groups is not None:
        cell = np.unique(groups, return_inverse=True)[1] * (label.max() + 1) + label
        weights /= np.sqrt(np.bincount(cell)[cell])
    weights /= np.bincount(label, weights)[label]
    weights /= weights.mean()
    return weights


def best_codes(
    stage: Classifier, rows: NDArray[np.float32], columns: Sequence[str], labels: Sequence[str]
) -> NDArray[np.int32]:
    """Each row's likeliest label, as an index into `labels`."""
    known = np.array([labels.index(label) for label in stage.labels], np.int32)
    codes: NDArray[np.int32] = known[stage.scores(rows, columns).argmax(1)]
    return codes


def standardised(examples: Examples, logged: Collection[str]) -> tuple[NDArray[np.float32], export.Arrays]:
    """The rows as the native classifier will see them, and the arrays that make it so."""
    is_logged = np.array([name in logged for name in examples.inputs])
    rows = np.where(is_logged, np.log(np.maximum(examples.rows, 0) + np.float32(1e-10)), examples.rows)
    offset = np.average(rows, 0, examples.weights)
    spread = np.sqrt(np.average((rows - offset) ** 2, 0, examples.weights))
    scale = 1 / np.where(spread > 1e-9, spread, 1)
    arrays = {
        "logged": is_logged.astype(np.int32),
        "offset": offset.astype(np.float32),
        "scale": scale.astype(np.float32),
    }
    return (rows - arrays["offset"]) * arrays["scale"], arrays


def _outputs(examples: Examples) -> list[str | None]:
    return [str(name).partition(SUBCLASS)[0] or None for name in np.unique(examples.classes)]


@contextmanager
def _fixed_effort() -> Iterator[None]:
    """Stopping at the iteration limit is the plan, not a fault."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        yield


def _drawn(indices: NDArray[np.intp], weights: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    return np.random.default_rng(0).choice(indices, count, p=weights[indices] / weights[indices].sum())


def fit_tree(examples: Examples) -> Classifier:
    leaf_share = 0.002  # smaller leaves learn single recordings
    tree = DecisionTreeClassifier(
        criterion="entropy", max_depth=_DEPTH, min_weight_fraction_leaf=leaf_share, random_state=0
    ).fit(examples.rows, examples.classes, examples.weights)
    return Classifier("tree", examples.inputs, _outputs(examples), export.tree_arrays(tree))


def fit_pruned_tree(examples: Examples, leaves: int) -> Classifier:
    """A full tree, cut back by its weakest links until it has at most so many leaves."""
    tree = DecisionTreeClassifier(criterion="entropy", min_samples_leaf=2, random_state=0)
    data = examples.rows, examples.classes, examples.weights
    prices = np.maximum(tree.cost_complexity_pruning_path(*data).ccp_alphas, 0) + 1e-12

    def small_enough(price: float) -> bool:
        return bool(tree.set_params(ccp_alpha=price).fit(*data).get_n_leaves() <= leaves)

    small_enough(prices[bisect_left(prices, True, hi=len(prices) - 1, key=small_enough)])
    return Classifier("tree", examples.inputs, _outputs(examples), export.tree_arrays(tree))


def _at_most(examples: Examples, rows: int) -> NDArray[np.intp]:
    """Which rows to keep, with the same room for each class."""
    names, rng = np.unique(examples.classes), np.random.default_rng(0)
    members = [np.flatnonzero(examples.classes == name) for name in names]
    return np.concatenate([rng.permutation(own)[: rows // len(names)] for own in members])


def fit_neighbours(examples: Examples, *, logged: Collection[str] = ()) -> Classifier:
    rows, scaling = standardised(examples, logged)
    kept = _at_most(examples, MAX_WIDTH)
    output = np.unique(examples.classes, return_inverse=True)[1][kept]
    arrays: export.Arrays = {"examples": rows[kept], "output": output, "k": np.array([min(_NEIGHBOURS, len(kept))])}
    return Classifier("neighbours", examples.inputs, _outputs(examples), arrays | scaling)


def fit_mixtures(
    examples: Examples,
    *,
    components: int = 1,
    full: bool = True,
    cutoff_percentile: float | None = None,
    logged: Collection[str] = (),
    regularisation: float = 0.01,
) -> Classifier:
    """A mixture a class, with equal priors. One full component is a multivariate Gaussian; one diagonal, naive Bayes.

    Each rejects what is less likely than that percentile of its own examples.
    """
    rows, scaling = standardised(examples, logged)
    mixtures, cutoffs = [], []
    for name in np.unique(examples.classes):
        members = np.flatnonzero(examples.classes == name)
        # GaussianMixture takes no weights, so rows are drawn in proportion to them.
        own = rows[_drawn(members, examples.weights, max(2 * len(members), 1000))].astype(np.float64)
        mixture = GaussianMixture(
            min(components, max(1, len(members) // 10)),
            covariance_type="full" if full else "diag",
            reg_covar=regularisation,
            random_state=0,
        )
        with _fixed_effort():
            mixtures.append(mixture.fit(own))
        cutoffs.append(float(np.percentile(mixture.score_samples(own), cutoff_percentile or 0)))
    arrays = export.mixture_arrays(mixtures, None if cutoff_percentile is None else cutoffs)
    return Classifier("mixtures", examples.inputs, [*_outputs(examples), None], arrays | scaling)


def fit_svm(examples: Examples, *, logged: Collection[str] = (), most: int = MAX_WIDTH) -> Classifier:
    """One RBF machine a class against the rest, on at `most` so many rows, which bounds the model's size."""
    rows, scaling = standardised(examples, logged)
    names, gamma = np.unique(examples.classes), 1 / rows.shape[1]
    kept = _at_most(examples, most)
    classes, weights = examples.classes[kept], examples.weights[kept]
    for name in names:
        weights[classes == name] *= examples.weights[examples.classes == name].sum() / weights[classes == name].sum()
    weights /= weights.mean()
    machines = [SVC(gamma=gamma).fit(rows[kept], classes == name, weights) for name in names]
    decisions = np.column_stack([machine.decision_function(rows[kept]) for machine in machines])
    with _fixed_effort():
        calibrator = LogisticRegression(max_iter=300).fit(decisions, classes, weights)
    arrays = export.svm_arrays(machines, gamma, calibrator)
    return Classifier("network", examples.inputs, _outputs(examples), arrays | scaling)


def fit_network(
    examples: Examples,
    hidden: Sequence[int],
    *,
    logged: Collection[str] = (),
    rounds: int = 24,
    jitter: float = 0.0,
    penalty: float = 0.1,
    batch: int = 400,
    seed: int = 0,
) -> Classifier:
    """Trained on weighted draws, with noise of `jitter` deviations added to them.

    The weights are the mean of the later rounds', which steadies them.
    """
    rows, scaling = standardised(examples, logged)
    names, classes = np.unique(examples.classes, return_inverse=True)
    rng, chance = np.random.default_rng(seed), examples.weights / examples.weights.sum()
    size = batch / 400  # the penalty is shared over a batch, and a larger one can take a longer step
    network = MLPClassifier(
        hidden, alpha=penalty * size, batch_size=batch, learning_rate_init=2e-3 * size, random_state=seed
    )
    draws = int(np.clip(len(rows), 4000, 40000))
    noise = jitter * rng.standard_normal((draws, rows.shape[1]), np.float32) if jitter else np.float32(0)
    kept = []
    for _ in range(rounds):
        drawn = rng.choice(len(rows), draws, p=chance)
        network.partial_fit(rows[drawn] + noise, classes[drawn], classes=np.arange(len(names)))
        kept.append([array.copy() for array in (*network.coefs_, *network.intercepts_)])
    means = [np.mean(arrays, 0) for arrays in zip(*kept[rounds // 2 :], strict=True)]
    arrays = export.network_arrays(means[: len(means) // 2], means[len(means) // 2 :])
    return Classifier("network", examples.inputs, _outputs(examples), arrays | scaling)
