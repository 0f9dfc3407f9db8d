from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .models import ClassifierKernel

_Xyz: TypeAlias = NDArray[np.float32]
_Times: TypeAlias = NDArray[np.float64]
_Three: TypeAlias = tuple[float, float, float]
_Fitted: TypeAlias = tuple[_Three, _Three, float, int, int]
_Columns: TypeAlias = tuple[Any, ...] | None

WANT_SCORES: int
WANT_FEATURES: int
WANT_NOTES: int
WANT_STEPS: int
WANT_LEVELS: int

SLOW_SLACK: float

def describe_frames(kernels: object, xyz: _Xyz, as_features: bool) -> NDArray[np.float32]: ...
def transform_length(framing: object) -> int: ...
def describe_windows(kernels: object, framing: object, xyz: _Xyz) -> NDArray[np.float32]: ...
def admit(gravity: _Xyz, max_turn: float) -> NDArray[np.int32]: ...

class ResamplerKernel:
    def __init__(self, kernels: object, max_step_s: float) -> None: ...
    def push(self, xyz: _Xyz, t: _Times, last: bool) -> tuple[_Xyz, _Times]: ...

class CalibratorKernel:
    pose_count: int
    def __init__(self, kernels: object, max_step_s: float, stillness: float) -> None: ...
    def push(self, xyz: _Xyz, t: _Times, last: bool) -> None: ...
    def fit(self) -> tuple[int, _Fitted | None]: ...

class StepKernel:
    def __init__(self, kernels: object, max_step_s: float, has_gravity: bool) -> None: ...
    def push(
        self, xyz: NDArray[np.float32], t: NDArray[np.float64], last: bool
    ) -> tuple[NDArray[np.float64], NDArray[np.float32]]: ...

class PipelineKernel:
    newest: float | None
    calibration: _Fitted
    counts: list[int]
    has_trouble: bool
    def __init__(
        self,
        kernels: object,
        backend: object,
        framing: object,
        smoothing: object,
        labels: int,
        states: int,
        knows_other: bool,
        max_step_s: float,
        has_gravity: bool,
        on_wrist: bool,
        max_turn: float,
        min_rate: float,
        gain: _Three,
        offset: _Three,
        stillness: float,
        rate: float,
    ) -> None: ...
    def set_classifier(self, classifier: ClassifierKernel, wanted: int) -> None: ...
    def tell_rest(self, label: int, from_rate: float) -> None: ...
    def set_footing(self, on_foot: set[int], riding: set[int]) -> None: ...
    def reset(self) -> None: ...
    def set_handled(self, start: _Times, end: _Times) -> None: ...
    def push(
        self, xyz: _Xyz, t: _Times | None, first: int, last: bool, wanted: int
    ) -> tuple[_Columns, NDArray[np.int32] | None, _Columns, _Columns, _Columns]: ...

class WrongUnitError(InputError): ...
