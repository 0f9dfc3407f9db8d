"""Tells a clock that was set back from rows that came late or twice: only its new rows collide with the old ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats

Places = NDArray[np.intp]
# Gets earlier rows and the later rows that claim the same moments, and says whether they disagree.
Conflict = Callable[[Places, Places], bool]

_LEAST_STEP_BACK_S = 0.5
MOST_STEPS_BACK = 100  # more than this is a shuffled file, or two sensors that take turns
_FEWEST_ROWS = 8


def set_backs(t: Floats, conflict: Conflict) -> Places:
    """The rows after which the clock was set back."""
    steps = np.diff(t)
    back = np.flatnonzero(steps < -_LEAST_STEP_BACK_S)
    if len(back) > MOST_STEPS_BACK:
        return back[:0]
    edges = [0, *(back + 1).tolist(), len(t)]
    resets = [
        middle - 1
        for first, middle, stop in zip(edges, edges[1:], edges[2:], strict=False)
        if _collide(t, first, middle, stop, conflict)
    ]
    return np.array(resets, np.intp)


def _collide(t: Floats, first: int, middle: int, stop: int, conflict: Conflict) -> bool:
    if min(middle - first, stop - middle) < _FEWEST_ROWS:
        return False
    later = np.maximum.accumulate(t[middle:stop])
    steps = np.diff(later[:1000])
    usual = np.median(steps[steps > 0]) if steps.any() else 0.0
    earlier = first + np.flatnonzero((t[first:middle] >= later[0]) & (t[first:middle] <= later[-1]))
    after = np.searchsorted(later, t[earlier])
    # A late batch fills a hole, and then leaves one where the rows that overtook it belong.
    covered = (later[after] == t[earlier]) | (later[after] - later[np.maximum(after - 1, 0)] <= 1.6 * usual)
    stamps = len(np.unique(t[earlier[covered]]))  # batches may share a coarse stamp where they meet
    return stamps >= _FEWEST_ROWS and conflict(earlier[covered], middle + after[covered])
