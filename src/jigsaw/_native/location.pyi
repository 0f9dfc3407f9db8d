import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

EARTH_RADIUS_M: float
MDP_LEVELS: int
PACING_SHARES: int
PACING_LEVELS: int
PROGRESS_LEVELS: int

def solve_paper_mdp(
    transition: _Floats, drain: _Floats, reward: _Floats, *, ticks: int, penalty: float, discount: float
) -> NDArray[np.uint8]: ...
def solve_pacing(
    transition: _Floats,
    share: _Floats,
    energy: _Floats,
    speed: _Floats,
    *,
    ticks: int,
    tick_s: float,
    prior_s: float,
    cycle_s: float,
    stay_on_s: float,
    still_duty: float,
) -> NDArray[np.float32]: ...

class Screen:
    def __init__(self, max_accuracy_m: float) -> None: ...
    @property
    def dropped(self) -> tuple[int, int, int]: ...
    def process(self, t: _Floats, degrees: _Floats, accuracy: _Floats | None) -> _Floats: ...

class Spikes:
    @property
    def dropped(self) -> int: ...
    def process(self, fixes: _Floats, final: bool) -> tuple[_Floats, int]: ...

class Stays:
    def __init__(self, radius_m: float, min_stay_s: float, gap_radius_m: float, excursion_s: float) -> None: ...
    @property
    def strays(self) -> int: ...
    @property
    def candidate(self) -> tuple[float, float]: ...
    def process(self, fixes: _Floats, final: bool) -> tuple[_Floats, int]: ...

def average_path(fixes: _Floats, slot_s: float) -> _Floats: ...
def path_progress(fixes: _Floats, min_step_m: float) -> _Floats: ...
def decode_modes(cost: _Floats, change_cost: float) -> NDArray[np.uint8]: ...
def decode_itinerary(
    *,
    cost: NDArray[np.float32],
    change: NDArray[np.float32],
    boarding: NDArray[np.float32],
    gap: NDArray[np.int32],
    advance: NDArray[np.uint8],
    arrival: NDArray[np.float32],
    excess: NDArray[np.float32],
) -> NDArray[np.uint8]: ...
