from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

EARTH_RADIUS_M: float
FASTEST_MPS: float
LINK_FEATURES: int
MEMORY_S: float
PROGRESS_LEVELS: int
SUSTAINED_M: float
TRACKED_S: float
WIDEST_S: float

def distances(xyz: _Floats, point: _Floats) -> _Floats: ...
def screen(
    last: _Floats, t: _Floats, degrees: _Floats, accuracy: _Floats | None, max_accuracy_m: float
) -> tuple[_Floats, dict[str, int]]: ...
def drop_spikes(last: _Floats, fixes: _Floats, final: bool) -> tuple[_Floats, int]: ...
def average_path(fixes: _Floats, slot_s: float, first: bool, final: bool) -> tuple[_Floats, int]: ...
def path_progress(fixes: _Floats, least_progress_m: float) -> _Floats: ...
def link_features(links: _Floats, first: int, stop: int) -> tuple[NDArray[np.float32], _Floats]: ...
def bends(links: _Floats) -> _Floats: ...
def measure_legs(course: NDArray[np.uint8], detour: float) -> list[tuple[dict[str, Any], _Floats]]: ...
def box_diagonals(points: _Floats, firsts: NDArray[np.intp]) -> _Floats: ...
def stay_positions(course: NDArray[np.uint8], start: float, every_s: float, first: int, stop: int) -> _Floats: ...
def stay_centre(xyz: _Floats) -> tuple[_Floats, float]: ...
def decode(
    links: _Floats,
    cells: _Floats,
    *,
    change: _Floats,
    excess: _Floats,
    min_stay_s: float,
    stride_s: float,
    horizon_s: float,
    state: int,
    stay_s: float,
    final: bool,
) -> tuple[NDArray[np.uint8], int, float]: ...
