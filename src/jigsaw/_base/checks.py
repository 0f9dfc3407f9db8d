"""Argument checks shared by the public classes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral, Real

from ..errors import InputError


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` if it is a finite number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, (float, int, Real)) or not _is_finite(value):
        raise InputError(f"{name} must be a finite number, got {value!r}")
    if not low <= float(value) <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {allowed}, got {float(value):g}")
    return float(value)


def _is_finite(value: float | Real) -> bool:
    try:
        return math.isfinite(value)
    except OverflowError:  # an integer beyond all floats
        return False


def integer(name: str, value: object, low: int, high: int) -> int:
    """Return `value` if it is a whole number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high}, got {value!r}")
    return int(value)


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Put a file's name in front of the errors of code that does not know where its input came from."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
