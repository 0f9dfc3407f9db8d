from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .models import ModelKernel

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
WANT_VOTES: int

SLOW_SLACK: float
FOUND_STILLNESS: float
FEATURES: tuple[str, ...]
PAPER_FEATURES: tuple[str, ...]
EXTENDED_FEATURES: tuple[str, ...]
RECENT_FEATURES: tuple[str, ...]
WINDOW_FEATURES: dict[str, tuple[str, ...]]

def is_ready(xyz: object, t: object) -> bool: ...
def describe_frames(kernels: object, xyz: _Xyz, as_features: bool) -> NDArray[np.float32]: ...
def default_rates() -> tuple[float, list[float], int, int]: ...
def describe_windows(kernels: object, framing: object, xyz: _Xyz) -> NDArray[np.float32]: ...
def fit_poses(readings: NDArray[np.float64], trust: NDArray[np.float64]) -> _Fitted | None: ...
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
    recent_times: list[float]
    streaming: bool
    def __init__(
        self,
        model: ModelKernel,
        *,
        backend: object,
        smoothing: object,
        rate_hz: float,
        max_gap_s: float,
        max_turn_g: float,
        gain: _Three,
        offset: _Three,
        auto_calibrate: bool,
        on_wrist: bool,
    ) -> None: ...
    def push_for_rows(self, xyz: _Xyz, t: _Times) -> list[tuple[float, float, int, float]]: ...
    def use_stage(self, stage: int) -> None: ...
    def save(self) -> bytes: ...
    def restore(self, saved: bytes) -> None: ...
    def reset(self) -> None: ...
    def set_handled(self, start: _Times, end: _Times) -> None: ...
    def push(
        self, xyz: _Xyz, t: _Times | None, last: bool, wanted: int
    ) -> tuple[_Columns, NDArray[np.int32] | None, _Columns, _Columns, _Columns]: ...

class RatesKernel:
    advice: int
    def __init__(
        self, unsure_hz: float, steps: list[tuple[int, float]], rows: int, confirm: int, min_confidence: float
    ) -> None: ...
    def push_codes(self, code: NDArray[np.int32]) -> None: ...
    def push_rows(
        self, start: _Times, end: _Times, code: NDArray[np.int32], confidence: NDArray[np.float32]
    ) -> None: ...
    def summed_rates_hz(self, code: NDArray[np.int32], repeats: NDArray[np.int64], top_hz: float) -> float: ...
    def reset(self) -> None: ...
    def save(self) -> bytes: ...
    def restore(self, saved: bytes) -> None: ...

class WrongUnitError(InputError): ...
