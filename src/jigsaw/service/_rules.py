"""What the server and the uploader both hold names, results and fixes to."""

import re

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import real_array
from .._base.checks import number
from .._base.units import DAY_S
from ..engine import Inference
from ..errors import InputError

# The bounds of `io.clock`, which the uploader does not load: dates outside 1980 to 2200 come from an unset clock.
EARLIEST_S, LATEST_S = 315_532_800.0, 7_258_118_400.0
LONGEST_ROW_S = DAY_S
_LONGEST_NAME = 100


def checked_name(role: str, name: object) -> str:
    if not isinstance(name, str) or not name.strip() or len(name) > _LONGEST_NAME or not name.isprintable():
        raise InputError(f"{role} must be 1 to {_LONGEST_NAME} printable characters, got {name!r:.60}")
    return name


def checked_token(token: str) -> str:
    """Only characters that need no escape, since a phone sends it in a URL."""
    if not isinstance(token, str) or not re.fullmatch(r"[A-Za-z0-9._~-]{12,200}", token):
        raise InputError("the token must be 12 to 200 letters, digits or any of . _ ~ -")
    return token


def checked_row(row: Inference, latest: float = LATEST_S) -> Inference:
    start = number("a result's start", row.start)
    if not EARLIEST_S <= start <= latest:
        raise InputError(f"a result starts at {start:g}; times must be seconds since 1970, by a clock that is set")
    end = number("a result's end", row.end)
    number("a result's length in seconds", end - start, 1e-3, LONGEST_ROW_S)
    sensor, label = checked_name("a result's sensor", row.sensor), checked_name("a result's label", row.label)
    return Inference(sensor, start, end, label, number("a result's confidence", row.confidence, 0, 1))


def checked_fixes(latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None) -> list[list[float]]:
    """Rows of time, latitude, longitude and accuracy, which is NaN where it is unknown."""
    pairs, times = real_array("latlon", latlon), real_array("t", t)
    metres = np.full(times.shape, np.nan) if accuracy_m is None else real_array("accuracy_m", accuracy_m)
    if not (pairs.size or times.size):
        return []
    if times.ndim != 1 or pairs.shape != (len(times), 2) or metres.shape != times.shape:
        shapes = f"{pairs.shape}, {times.shape} and {metres.shape}"
        raise InputError(f"latlon, t and accuracy_m must have the shapes (n, 2), (n,) and (n,), got {shapes}")
    if not ((times >= EARLIEST_S) & (times <= LATEST_S)).all():
        raise InputError("the times of fixes must be seconds since 1970, by a clock that is set")
    if not (np.abs(pairs) <= (90, 180)).all():
        raise InputError("a latitude must be from -90 to 90, and a longitude from -180 to 180")
    if ((metres < 0) | np.isinf(metres)).any():
        raise InputError("accuracy_m must be finite and at least 0, or NaN where it is unknown")
    rows: list[list[float]] = np.column_stack([times, pairs, metres]).astype(float).tolist()
    return rows
