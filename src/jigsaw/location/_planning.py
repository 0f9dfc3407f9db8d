"""Solves settings to a policy: the paper's MDP, or the default, which minimises the expected error in metres."""

import math

import numpy as np
from numpy.typing import NDArray

from .._native import gps as native
from ._habits import rates, transitions
from ._policy import GpsPolicy
from ._settings import Settings

PAPER_INTERVALS_S = np.array([1200.0, 600.0, 300.0, 120.0, 60.0, 5.0])

# Habits count as much as four hours of the day itself in the estimate of how much of it is spent moving.
PRIOR_S = 14400.0
# A stop that has lasted s seconds is taken to end at the rate _STOP_HAZARD / s. A closing fix is worth its
# price once the error of waiting outweighs that chance of having wasted it.
_STOP_HAZARD = 0.25
_MAX_SAFETY_SHARE = 0.25


def solve(settings: Settings) -> GpsPolicy:
    # The paper's 300 ticks, and more on long runs to keep them near its two minutes.
    ticks = min(max(math.ceil(settings.duration_s / 120), 300), 1440)
    return (_paper if settings.model == "paper" else _least_error)(settings, ticks, settings.duration_s / ticks)


def _bounds(width: float, count: int) -> NDArray[np.float64]:
    return np.arange(count, dtype=np.float64) * width


def _paper(settings: Settings, ticks: int, tick_s: float) -> GpsPolicy:
    level_j = settings.budget_j / native.MDP_LEVELS
    tick_j = settings.power.watts * np.minimum(settings.power.cycle_s / PAPER_INTERVALS_S, 1) * tick_s
    speeds = np.array([0, *settings.speeds_mps])
    reward = np.outer(speeds * np.arange(1, len(speeds) + 1), np.arange(1, len(PAPER_INTERVALS_S) + 1))
    actions = native.solve_paper_mdp(
        transitions(rates(settings.habits, settings.weekend), tick_s).ravel(),
        tick_j / np.maximum(level_j, tick_j),
        reward.ravel().astype(np.float64),
        ticks=ticks,
        penalty=settings.penalty,
        discount=settings.discount,
    )
    interval = PAPER_INTERVALS_S.astype(np.float32)[actions[:, None]]
    never = np.full(interval.shape[:-1], np.inf, np.float32)
    return GpsPolicy(_bounds(tick_s, ticks), np.zeros(1), _bounds(level_j, native.MDP_LEVELS), interval, never)


def _least_error(settings: Settings, ticks: int, tick_s: float) -> GpsPolicy:
    power, speeds = settings.power, np.array([0, *settings.speeds_mps])
    budget_s = min(max(settings.budget_j / power.watts, power.cycle_s), 2 * (settings.duration_s + power.cycle_s))
    safety_s = max(settings.safety_s or math.inf, power.cycle_s * settings.duration_s / (_MAX_SAFETY_SHARE * budget_s))
    # Under two cycles, the error that staying on removes is worth more than the time off saves.
    stay_on_s = power.cycle_s * (2 if power.lag_s else 1)
    # Both grids are finest near 0, where the pace changes fastest.
    share_steps, energy_steps = np.arange(native.PACING_SHARES), np.arange(native.PACING_LEVELS)
    shares = ((share_steps + 0.5) / len(share_steps)) ** 2
    pace = native.solve_pacing(
        transitions(_rates_at_shares(settings, shares), tick_s).ravel(),
        shares,
        budget_s * (energy_steps / energy_steps[-1]) ** 2,
        speeds,
        ticks=ticks,
        tick_s=tick_s,
        prior_s=PRIOR_S,
        cycle_s=power.cycle_s,
        stay_on_s=stay_on_s,
        still_duty=min(power.cycle_s / safety_s, 1),
    )
    closing = _STOP_HAZARD / 2 / pace[:, :, 0] ** 2
    interval = pace  # turned in place, as the table is large
    interval[:, :, 1:] = (speeds[1:, None] ** -0.5).astype(np.float32) / pace[:, :, 1:]
    interval *= interval > stay_on_s
    interval[:, :, 0] = safety_s
    left_j = power.watts * budget_s * (np.maximum(energy_steps - 0.5, 0) / energy_steps[-1]) ** 2
    moving_share = (share_steps / len(share_steps)) ** 2
    return GpsPolicy(_bounds(tick_s, ticks), moving_share, left_j, interval.swapaxes(2, 3), closing)


def _rates_at_shares(settings: Settings, shares: NDArray[np.float64]) -> NDArray[np.float64]:
    """The habits on days that move for each of `shares` of the time: trips start more or less often."""
    still = settings.habits.shares(settings.weekend)["stationary"]
    stack = np.tile(rates(settings.habits, settings.weekend), (len(shares), 1, 1))
    stack[:, 0] *= (shares / (1 - shares) * still / (1 - still))[:, None]
    return stack
