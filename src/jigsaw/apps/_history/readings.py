"""Raw readings, as the server holds and stores them."""

import numpy as np
from numpy.typing import NDArray

Readings = NDArray[np.void]  # a time `t` in seconds since 1970, and values `v`

# These are also the layouts on disk.
KINDS: dict[str, np.dtype[np.void]] = {
    "total": np.dtype([("t", "<f8"), ("v", "<f4", 3)]),  # acceleration in g
    "linear": np.dtype([("t", "<f8"), ("v", "<f4", 3)]),  # the same without gravity
    "touch": np.dtype([("t", "<f8"), ("v", "<f8", 1)]),  # the start and end of an interaction
    "fix": np.dtype([("t", "<f8"), ("v", "<f8", 3)]),  # latitude, longitude and accuracy
}


def distinct(readings: Readings) -> Readings:
    """In time order, with one reading for each time. Which one does not depend on the order that they came in."""
    if (readings["t"][1:] > readings["t"][:-1]).all():
        return readings
    ordered = readings[np.lexsort((*-readings["v"].T, readings["t"]))]
    return ordered[np.diff(ordered["t"], prepend=-np.inf) > 0]
