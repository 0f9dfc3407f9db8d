"""Correlation-based feature selection (Hall 1999), which Yang takes from Weka."""

import heapq

import numpy as np
from numpy.typing import NDArray
from scipy.stats import entropy

from .fitting import Examples

_BINS = 10
_PATIENCE = 5  # expansions without a better subset


def _symmetric_uncertainty(one: NDArray[np.intp], other: NDArray[np.intp], weights: NDArray[np.float64]) -> float:
    apart = entropy(np.bincount(one, weights)) + entropy(np.bincount(other, weights))
    together = entropy(np.bincount(one * (other.max() + 1) + other, weights))
    return float(2 * (apart - together) / apart) if apart > 0 else 0.0


def selected(examples: Examples) -> tuple[str, ...]:
    """The inputs that say most about the class and least about each other, by a best-first search from none."""
    edges = np.quantile(examples.rows, np.arange(1, _BINS) / _BINS, axis=0)
    binned = [np.searchsorted(own, column) for own, column in zip(edges.T, examples.rows.T, strict=True)]
    classes = np.unique(examples.classes, return_inverse=True)[1]
    relevance = np.array([_symmetric_uncertainty(column, classes, examples.weights) for column in binned])
    redundancy = np.eye(len(binned))
    for i, j in zip(*np.triu_indices(len(binned), 1), strict=True):
        redundancy[i, j] = redundancy[j, i] = _symmetric_uncertainty(binned[i], binned[j], examples.weights)

    def merit(subset: tuple[int, ...]) -> float:
        return float(relevance[list(subset)].sum() / np.sqrt(redundancy[np.ix_(subset, subset)].sum()))

    best: tuple[int, ...] = (int(relevance.argmax()),)
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    seen: set[tuple[int, ...]] = {()}
    stale = 0
    while waiting and stale < _PATIENCE:
        subset, stale = heapq.heappop(waiting)[1], stale + 1
        for larger in sorted({tuple(sorted({*subset, added})) for added in range(len(binned))} - seen):
            seen.add(larger)
            heapq.heappush(waiting, (-(own := merit(larger)), larger))
            if own > merit(best) + 1e-5:
                best, stale = larger, 0
    return tuple(examples.inputs[column] for column in best)
