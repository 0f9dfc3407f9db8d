"""The fixes of a whole recording that are fit to draw."""

from numpy.typing import ArrayLike

from .._base.arrays import Floats
from ._fixes import XYZ, Cleaner, T, checked, path_degrees

_WORST_ACCURACY_M = 100.0


def usable_fixes(latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None) -> tuple[Floats, Floats]:
    """Their degrees and times, without the impossible, the inaccurate and the spikes."""
    fixes = Cleaner(_WORST_ACCURACY_M).process(*checked(latlon, t, accuracy_m), final=True)
    return path_degrees(fixes[:, XYZ]), fixes[:, T].copy()
