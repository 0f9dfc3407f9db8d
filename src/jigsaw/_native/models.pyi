from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION: int
LANES: int
MAX_STAGES: int
MAX_OUTPUTS: int
MAX_WIDTH: int
MAX_LABELS: int
MOST_VOTERS: int

def list_records(data: bytes) -> list[tuple[bytes, str, tuple[int, ...], int, int]]: ...
def check_classifier(data: bytes, labels: int) -> None: ...
def check_smoothing(smoothing: object, labels: int, may_know_other: bool) -> None: ...

class _Info(TypedDict):
    fft_length: int
    min_rate_hz: float
    rest_rate_hz: float

class ModelKernel:
    info: _Info
    def __init__(self, file: bytes, simd: str) -> None: ...

class ClassifierKernel:
    def __init__(self, kernels: object, data: bytes, labels: int, features: list[bytes]) -> None: ...
    def run(self, rows: NDArray[np.float32], log_likelihood: bool = ...) -> NDArray[np.float32]: ...

class SmootherKernel:
    states: int
    def __init__(self, smoothing: object, labels: int, bridge: bool) -> None: ...
    def push(
        self, start: NDArray[np.float64], end: NDArray[np.float64], scores: NDArray[np.float32]
    ) -> list[NDArray[Any]] | None: ...
    def flush(self) -> list[NDArray[Any]] | None: ...

def count_transitions(
    transition: NDArray[np.float64], emission: NDArray[np.float64], seen: NDArray[np.int32]
) -> tuple[NDArray[np.float64], float]: ...
