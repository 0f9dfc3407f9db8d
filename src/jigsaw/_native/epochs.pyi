from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

SUMMARY: np.dtype[np.void]

class SummaryKernel:
    def __init__(
        self, epoch_s: float, max_gap_s: float, gain: Sequence[float], offset: Sequence[float], vectors: int
    ) -> None: ...
    def push(self, xyz: NDArray[np.float32], t: NDArray[np.float64]) -> None: ...
    def summaries(self) -> NDArray[np.void]: ...
