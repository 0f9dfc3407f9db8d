"""A Gaussian mixture for every output but the last, which takes the rows that the likeliest mixture rejects.

Mixture m owns `components[m]` consecutive rows of `log_weight`, `mean` and `whitener`, and rejects a log likelihood
under `cutoff[m]`. A whitener is the inverse standard deviations, or the precision's upper Cholesky factor.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native.models import LANES, MAX_WIDTH, WHITENED_ROWS, ClassifierKernel
from ._arrays import Arrays, floats, integers, padded, require, whole_vectors

NO_CUTOFF = -1e14


def check(arrays: Arrays, inputs: int, outputs: int) -> None:
    count = len(floats(arrays, "log_weight", None))
    components = integers(arrays, "components", outputs - 1)
    require(count <= MAX_WIDTH, f"there are over {MAX_WIDTH} mixture components")
    require((components > 0).all() and components.sum(dtype=np.int64) == count, "the components are miscounted")
    floats(arrays, "cutoff", outputs - 1)
    floats(arrays, "mean", count, inputs)
    full = "whitener" in arrays and arrays["whitener"].ndim == 3
    whitener = floats(arrays, "whitener", count, *[inputs] * (2 if full else 1))
    require((_diagonal(whitener) > 0).all(), "a covariance is not positive")
    require(not full or not np.tril(whitener, -1).any(), "a whitener is not upper-triangular")


def _diagonal(whitener: NDArray[Any]) -> NDArray[Any]:
    return whitener if whitener.ndim == 2 else np.diagonal(whitener, axis1=1, axis2=2)


def _full_order(inputs: int) -> tuple[list[int], list[int]]:
    """The rows and columns that the kernel reads in turn, where row -1 is the shift."""
    spare = inputs % WHITENED_ROWS
    groups = [range(first, first + 1) for first in range(spare)]
    groups += [range(first, first + WHITENED_ROWS) for first in range(spare, inputs, WHITENED_ROWS)]
    pairs = [(row, column) for group in groups for row in range(-1, group.stop) for column in group if row <= column]
    return [row for row, _ in pairs], [column for _, column in pairs]


def set_gaussians(kernel: ClassifierKernel, constant: NDArray[Any], mean: NDArray[Any], whitener: NDArray[Any]) -> None:
    """Give the kernel the log densities `constant - |(x - mean) whitener|² / 2`, a component a lane."""
    mean = mean.astype(np.float64)
    if whitener.ndim == 2:
        weights = np.stack([-mean * whitener, whitener], 2).reshape(len(mean), -1)
    else:
        shift = -np.einsum("ci,cij->cj", mean, whitener)
        rows, columns = _full_order(mean.shape[1])
        weights = np.concatenate([whitener, shift[:, None]], 1)[:, rows, columns]
    table = np.column_stack([constant, weights])
    table = padded(table, whole_vectors(len(table)), table.shape[1])
    kernel.set_gaussians(table.reshape(-1, LANES, table.shape[1]).transpose(0, 2, 1), whitener.ndim == 3)


def bind(arrays: Arrays, kernel: ClassifierKernel) -> None:
    mean, whitener = arrays["mean"], arrays["whitener"]
    volume = np.log(_diagonal(whitener).astype(np.float64)).sum(1) - mean.shape[1] / 2 * np.log(2 * np.pi)
    set_gaussians(kernel, arrays["log_weight"] + volume, mean, whitener)
    kernel.set_mixtures(np.r_[0, np.cumsum(arrays["components"])], arrays["cutoff"])
