import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

MDP_LEVELS: int
PACING_SHARES: int
PACING_LEVELS: int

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
