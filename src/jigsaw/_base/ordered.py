"""Stand-ins for NumPy's median, percentile and unique, whose first use imports `numpy.ma` and slows a short run."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def percentiles(values: NDArray[Any], *shares: float) -> list[float]:
    """As `np.percentile` for values with no NaN."""
    ordered = np.sort(values)
    places = np.array(shares) / 100 * (len(values) - 1)
    below = ordered[np.floor(places).astype(np.intp)]
    above = ordered[np.ceil(places).astype(np.intp)]
    return [float(value) for value in below + (above - below) * (places % 1)]


def median(values: NDArray[Any]) -> float:
    return percentiles(values, 50)[0]


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """As `np.unique`."""
    ordered = np.sort(values)
    return np.asarray(ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]])
