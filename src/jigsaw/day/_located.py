"""When the position counts as recorded."""

import numpy as np

from .._base.arrays import Floats
from ..location.internal import RECORD_S, SCHEDULE_TOLERANCE, SLOWEST_SCHEDULE_S
from ._bursts import count_alike
from ._spans import Spans

# A pause is on a schedule if at least half of the six nearest are about as long.
_ALIKE = 3
_SAME_WAKING_S = 120.0


def located_spans(t: Floats) -> Spans:
    """`t` holds the rising times of the fixes."""
    wakings = Spans(t, t).joined(bridge_s=_SAME_WAKING_S)
    pauses = wakings.start[1:] - wakings.end[:-1]
    if not len(pauses):
        return wakings
    on_schedule = (count_alike(pauses, SCHEDULE_TOLERANCE * pauses) >= _ALIKE) & (pauses <= SLOWEST_SCHEDULE_S)
    breaks = (pauses > RECORD_S) & ~on_schedule
    return Spans(wakings.start[np.append(True, breaks)], wakings.end[np.append(breaks, True)])
