"""Everything that a plan is made from, and the file that keeps it."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import Self

import numpy as np

from .._base.arrays import real_array
from .._base.checks import number
from .._base.storage import StrPath, container
from .._native.gps import check_settings
from ..errors import InputError, ModelError
from ._habits import GpsHabits

MODELS = ("default", "paper")
_KIND, _FORMAT = "GPS policy", 1


@dataclass(frozen=True)
class GpsPower:
    """The energy model of a GPS receiver, or of any other source of position.

    Parameters
    ----------
    watts : float
        The power while the receiver is on, in watts.
    lock_s : float
        The time from a cold start to a fix, in seconds.
    lag_s : float
        How long the receiver stays on after a fix, in seconds.

    Examples
    --------
    >>> jigsaw.GpsPower().cycle_s
    45.0
    >>> wifi_scan = jigsaw.GpsPower(watts=0.5, lock_s=2, lag_s=0)
    """

    watts: float = 0.35
    lock_s: float = 15.0
    lag_s: float = 30.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "watts", number("watts", self.watts, 1e-6, 1e3))
        object.__setattr__(self, "lock_s", number("lock_s", self.lock_s, 0, 3600))
        object.__setattr__(self, "lag_s", number("lag_s", self.lag_s, 0, 3600))
        if self.cycle_s < 1e-3:
            raise InputError("lock_s and lag_s must add up to at least 0.001, or a fix would cost nothing")

    @property
    def cycle_s(self) -> float:
        """How long one fix from a cold start keeps the receiver on, in seconds."""
        return self.lock_s + self.lag_s


@dataclass(frozen=True)
class Settings:
    """The arguments of `GpsScheduler`, checked."""

    budget_j: float
    duration_s: float
    power: GpsPower
    weekend: bool
    habits: GpsHabits
    model: str
    safety_s: float | None
    speeds_mps: Sequence[float]
    penalty: float
    discount: float

    def __post_init__(self) -> None:
        for name, kind in (("power", GpsPower), ("habits", GpsHabits)):
            if not isinstance(getattr(self, name), kind):
                raise InputError(f"{name} must be a {kind.__name__}, got {getattr(self, name)!r}")
        if not isinstance(self.weekend, bool | np.bool_):
            raise InputError(f"weekend must be True or False, got {self.weekend!r}")
        if self.model not in MODELS:
            raise InputError(f"model must be 'default' or 'paper', got {self.model!r}")
        speeds = real_array("speeds_mps", self.speeds_mps)
        if speeds.shape != (3,):
            raise InputError("speeds_mps must hold three speeds: walking, cycling and vehicle")
        checked = {
            "budget_j": number("budget_j", self.budget_j),
            "duration_s": number("duration_s", self.duration_s),
            "weekend": bool(self.weekend),
            "safety_s": None if self.safety_s is None else number("safety_s", self.safety_s),
            "speeds_mps": tuple(number("speeds_mps", speed) for speed in speeds.tolist()),
            "penalty": number("penalty", self.penalty),
            "discount": number("discount", self.discount),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        check_settings(self)

    def save(self, path: StrPath) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "habits"}
        container.save(path, _KIND, _FORMAT, values | {"power": asdict(self.power)}, {"habits": self.habits.counts})

    @classmethod
    def load(cls, path: StrPath) -> Self:
        _, values, arrays = container.load(path, _KIND, _FORMAT)
        try:
            values.update(power=GpsPower(**values["power"]), habits=GpsHabits(arrays["habits"]))
            return cls(**values)
        except (InputError, KeyError, TypeError, OverflowError) as error:
            raise ModelError(f"{os.fspath(path)} is not a usable {_KIND} ({error}); make it again") from error
