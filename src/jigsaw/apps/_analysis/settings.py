"""What the steps of `analyze` are given, and what a source gives back."""

from typing import Any, NamedTuple

from ..._base.checks import number
from ..._base.storage import StrPath
from ...day.internal import KnownPlaces, MeasureOptions, Observations, Profile
from ...io.internal import Log
from ...location.internal import StayRules
from ...motion import Calibration
from .summary import OptionalParts


class Settings(NamedTuple):
    calibration: Calibration | None
    motion_model: StrPath
    sound_model: StrPath
    profile: Profile | None
    places: KnownPlaces
    stays: StayRules
    measures: MeasureOptions
    coordinates: bool
    title: str | None


class SourceResults(NamedTuple):
    """The streams on each clock with their story told, and the parts of the summary that depend on the source."""

    parts: list[Observations]
    streams: dict[str, Any]
    sensors: OptionalParts
    savings: dict[str, dict[str, Any]]
    log: Log


def diary_rules(stay_radius_m: float, min_stay_s: float) -> StayRules:
    """From the options of `analyze`."""
    return StayRules.checked(
        radius_m=number("the radius of a stay (--stay-radius, stay_radius_m)", stay_radius_m, 1, 1e5),
        min_stay_s=number("the shortest stay (--min-stay, min_stay_s)", min_stay_s, 1),
    )
