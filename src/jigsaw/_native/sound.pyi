from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .models import ClassifierKernel

_Floats: TypeAlias = NDArray[np.float32]
_Columns: TypeAlias = list[NDArray[Any]] | None

def all_within(kernels: object, samples: _Floats, limit: float) -> bool: ...
def frame_features(kernels: object, samples: _Floats) -> _Floats | None: ...
def admit(kernels: object, samples: _Floats, threshold: float, hold: int) -> NDArray[np.bool_]: ...
def cosine_distances(rows: _Floats) -> _Floats: ...

class PipelineKernel:
    sleep_s: float
    counts: dict[str, int]
    def __init__(
        self,
        kernels: object,
        backend: object,
        stages: Sequence[ClassifierKernel],
        wanted: Sequence[int],
        smoothing: object,
        labels: int,
        fallback: int,
        similar_within: float,
        threshold: float,
        hold: int,
        longest_sleep_s: float,
    ) -> None: ...
    def reset(self) -> None: ...
    def wake(self) -> None: ...
    def push(self, samples: _Floats, tapped: bool, resume_s: float | None = ...) -> tuple[_Columns, _Columns]: ...
