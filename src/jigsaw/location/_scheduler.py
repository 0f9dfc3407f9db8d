"""Tells the host when to ask for a position fix."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, Self

import numpy as np

from .._base.checks import number
from .._base.storage import StrPath
from .._base.storage.state import State, match_options
from .._native.gps import SchedulerKernel, mobility_of
from ..errors import InputError
from ._activity import ACTIVITIES, SPEEDS_MPS
from ._habits import GpsHabits
from ._policy import GpsPolicy
from ._settings import GpsPower, Settings

_LEVEL_OF = {label: mobility_of(label or "") for label in (None, *ACTIVITIES)}


class GpsScheduler:
    """Decides when to request a GPS fix, so that an energy budget lasts and the position error stays small.

    Call `should_fix` every few seconds. Use one scheduler per device and thread.

    Parameters
    ----------
    budget_j : float
        The most energy to spend, in joules.
    duration_s : float
        How long the budget must last, in seconds.
    power : GpsPower, optional
        The receiver's energy model.
    weekend : bool
        Whether to plan with the weekend's habits.
    habits : GpsHabits, optional
        How much this person usually moves.
    model : {"default", "paper"}
        "paper" is the Markov decision process of Lu et al.
    safety_s : float or None
        The seconds between fixes at rest, in case the activity label is wrong. None takes no such fixes. Only the
        default model uses it.
    speeds_mps : sequence of 3 floats
        The assumed speeds of walking, cycling and a vehicle, in m/s.
    penalty, discount : float
        The paper model's penalty for running out of energy, and its discount factor.

    Examples
    --------
    >>> gps = jigsaw.GpsScheduler(budget_j=3164, duration_s=10 * 3600)
    >>> gps.should_fix(elapsed_s=0, activity="walking", spent_j=0)
    True
    >>> gps.should_fix(elapsed_s=5, activity="walking", spent_j=1.75)
    False
    """

    _policy: GpsPolicy | None  # copied out of the kernel when it is first asked for

    def __init__(
        self,
        budget_j: float,
        duration_s: float,
        *,
        power: GpsPower | None = None,
        weekend: bool = False,
        habits: GpsHabits | None = None,
        model: str = "default",
        safety_s: float | None = 3600.0,
        speeds_mps: Sequence[float] = SPEEDS_MPS,
        penalty: float = 100.0,
        discount: float = 1.0,
    ) -> None:
        power, habits = GpsPower() if power is None else power, GpsHabits() if habits is None else habits
        self._plan(
            Settings(budget_j, duration_s, power, weekend, habits, model, safety_s, speeds_mps, penalty, discount)
        )

    @property
    def budget_j(self) -> float:
        """The energy budget, in joules."""
        return self._settings.budget_j

    @property
    def duration_s(self) -> float:
        """How long the budget must last, in seconds."""
        return self._settings.duration_s

    @property
    def habits(self) -> GpsHabits:
        """The habits that the plan assumes."""
        return self._settings.habits

    @property
    def policy(self) -> GpsPolicy:
        """The look-up table in use."""
        if self._policy is None:
            share, left_j, interval_s, closing_m_s = self._kernel.policy()
            elapsed_s = np.arange(len(interval_s), dtype=np.float64) * (self.duration_s / len(interval_s))
            self._policy = GpsPolicy(elapsed_s, share, left_j, interval_s, closing_m_s)
        return self._policy

    def should_fix(self, elapsed_s: float, activity: str | None, spent_j: float) -> bool:
        """Return whether to request a fix now. After True, the scheduler assumes that you requested one.

        The answer is False whenever a fix could exceed the budget, and after the duration has passed.

        Parameters
        ----------
        elapsed_s : float
            The time since the day began, in seconds.
        activity : str or None
            The latest motion label, or None if there is none.
        spent_j : float
            The energy that the receiver has used since the day began, in joules.
        """
        try:
            mobility = _LEVEL_OF[activity]
        except (KeyError, TypeError):
            raise InputError(f"activity must be one of {', '.join(ACTIVITIES)} or None, got {activity!r}") from None
        return self._kernel.should_fix(_amount("elapsed_s", elapsed_s), mobility, _amount("spent_j", spent_j))

    def fix_failed(self) -> None:
        """Report that the last request gave no position. It is tried again, less often while it keeps failing."""
        self._kernel.fix_failed()

    def reset(self) -> None:
        """Start a new day."""
        self._kernel.reset()

    def replan(
        self,
        *,
        budget_j: float | None = None,
        duration_s: float | None = None,
        weekend: bool | None = None,
        habits: GpsHabits | None = None,
    ) -> None:
        """Change some settings and continue the day. Settings that you omit stay as they are.

        Parameters
        ----------
        budget_j : float, optional
            The new budget in joules, counted from the start of the day.
        duration_s : float, optional
            The new duration in seconds, counted from the start of the day.
        weekend : bool, optional
            Whether to plan with the weekend's habits.
        habits : GpsHabits, optional
            The new habits.
        """
        old = self._settings
        day = self._kernel.save()
        self._plan(
            replace(
                old,
                budget_j=old.budget_j if budget_j is None else budget_j,
                duration_s=old.duration_s if duration_s is None else duration_s,
                weekend=old.weekend if weekend is None else weekend,
                habits=old.habits if habits is None else habits,
            )
        )
        self._kernel.restore(day)

    def save(self, path: StrPath) -> None:
        """Write the settings and habits to `path`. The progress of the current day is not saved."""
        self._settings.save(path)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Return a scheduler, at the start of a day, from the file that `save` wrote to `path`."""
        return cls(**vars(Settings.load(path)))

    def save_state(self) -> dict[str, Any]:
        """Return the progress of the current day, as plain values. `Engine.save` stores them."""
        return {**self._options(), "day": self._kernel.save()}

    def restore_state(self, state: State) -> None:
        """Go on from the `state` that `save_state` returned. Only the habits and `weekend` may have changed."""
        match_options(state, self._options())
        self._kernel.restore(state["day"])

    def _options(self) -> dict[str, Any]:
        settings = self._settings
        names = ("budget_j", "duration_s", "model", "safety_s", "penalty", "discount")
        plain = {name: getattr(settings, name) for name in names}
        return {**plain, **asdict(settings.power), "speeds_mps": list(settings.speeds_mps)}

    def __getstate__(self) -> tuple[Settings, bytes]:
        return self._settings, self._kernel.save()

    def __setstate__(self, state: tuple[Settings, bytes]) -> None:
        settings, day = state
        self._plan(settings)
        self._kernel.restore(day)

    def _plan(self, settings: Settings) -> None:
        self._kernel = SchedulerKernel(settings)
        self._settings = settings
        self._policy = None


def _amount(name: str, value: float) -> float:
    """`number` for the hot path: plain floats and ints skip its slow type checks."""
    if (type(value) is float or type(value) is int) and 0 <= value < 1e300:
        return value
    return number(name, value, 0)
