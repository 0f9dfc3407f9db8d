"""What the steps of `analyze` are given, and what a source gives back."""

from typing import Any, NamedTuple

from ..._base.storage import StrPath
from ...day.internal import (
    MeasureOptions,
    NamedPlace,
    Observations,
    Profile,
)
from ...io.internal import Log
from ...location.internal import StayRules
from ...motion import Calibration
from .summary import OptionalParts


class Settings(NamedTuple):
    calibration: Calibration | None
    motion_model: StrPath
    sound_model: StrPath
    profile: Profile | None
    places: tuple[NamedPlace, ...]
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
