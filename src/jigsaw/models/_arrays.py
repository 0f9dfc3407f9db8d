"""Checks on a classifier's arrays. The kernels trust whatever passes them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native.models import LANES
from ..errors import ModelError

Arrays = Mapping[str, NDArray[Any]]
_LARGEST = 1e15


def require(holds: object, fault: str) -> None:
    if not holds:
        raise ModelError(fault)


def _shaped(arrays: Arrays, name: str, shape: tuple[int | None, ...]) -> NDArray[Any]:
    require(name in arrays, f"the array {name!r} is missing")
    array = arrays[name]
    fits = array.ndim == len(shape) and all(want in (None, got) for want, got in zip(shape, array.shape, strict=True))
    require(fits and array.size, f"the array {name!r} has the wrong shape, {array.shape}")
    return array


def floats(arrays: Arrays, name: str, *shape: int | None) -> NDArray[np.float32]:
    """The named array, of `shape`, in which None is any length but 0."""
    array = _shaped(arrays, name, shape)
    require((np.abs(array) <= _LARGEST).all(), f"the array {name!r} holds NaN or a huge value")
    return array


def integers(arrays: Arrays, name: str, *shape: int | None) -> NDArray[np.int32]:
    array = _shaped(arrays, name, shape)
    require(array.dtype == np.int32, f"the array {name!r} must hold integers")
    return array


def whole_vectors(length: int) -> int:
    return -(-length // LANES) * LANES


def padded(array: NDArray[Any], *shape: int) -> NDArray[np.float32]:
    out = np.zeros(shape, np.float32)
    out[tuple(slice(length) for length in array.shape)] = array
    return out
