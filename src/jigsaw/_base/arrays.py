"""The arrays that packages pass around, and how a user's values become one."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

Floats = NDArray[np.float64]


def real_array(name: str, values: ArrayLike) -> NDArray[Any]:
    """Return `values` as an array of integers or floats, without copying an array."""
    if type(values) is not np.ndarray and hasattr(values, "filled") and np.ma.is_masked(values):
        raise InputError(f"{name} has masked values; drop them first")
    try:
        array = np.asarray(values)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be a rectangular array of numbers: {error}") from error
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must hold real numbers, got dtype {array.dtype}")
    return array


def for_kernel(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    """Return `array` contiguous, aligned and of `dtype`. Values too large for it become infinite."""
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    with np.errstate(over="ignore", invalid="ignore", under="ignore"):
        return np.array(array, dtype, order="C")


def ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where `bottom` is zero."""
    return np.asarray(np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0))
