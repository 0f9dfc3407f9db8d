"""What a pipeline knows of its frames beside their smoothed labels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..models.internal import kernel_timeline
from ..timeline import Timeline
from ._pipeline import VERDICTS

REASONS = ("moving_about", "too_slow", "handled", "out_of_range", "weightless")
# A frame that was classified and is still extraneous held movement of another kind.
_REASON_OF = {"admitted": "moving_about", "turned": "handled"}
_REASON_CODES = np.array([REASONS.index(_REASON_OF.get(verdict, verdict)) for verdict in VERDICTS], np.int32)


class ScoredFrames(NamedTuple):
    """Frames before smoothing. `best` indexes the pipeline's labels."""

    start: NDArray[np.float64]
    end: NDArray[np.float64]
    verdict: NDArray[np.int32]
    best: NDArray[np.int32]
    confidence: NDArray[np.float32]


def reasons_for(rows: Timeline, verdicts: NDArray[np.int32]) -> Timeline | None:
    """The extraneous rows, each labelled with one of REASONS; None if there are none."""
    (chosen,) = (rows.codes == len(rows.labels) - 1).nonzero()
    if not len(chosen):
        return None
    columns = rows.start[chosen], rows.end[chosen], _REASON_CODES[verdicts[chosen]], rows.confidence[chosen]
    return kernel_timeline(columns, REASONS)
