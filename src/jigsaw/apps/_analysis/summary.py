"""The content of summary.json. docs/reference/outputs.md describes each key."""

from typing import Any, TypedDict

from ...day.internal import Observations
from ...timeline import Timeline
from .measures import MeasuresSummary
from .travel import TravelSummary

SUMMARY_VERSION = 1  # rises when a key changes its meaning or goes


class LabelSummary(TypedDict):
    seconds: dict[str, float]
    segments: int


class MotionSummary(LabelSummary):
    steps: int
    model: str | None  # the server's history records neither this nor `gravity`
    gravity: bool | None
    calibrated: bool
    counters: dict[str, int]
    steps_estimated: int
    accelerometer_seconds: dict[str, float]


class SoundSummary(LabelSummary):
    model: str | None
    counters: dict[str, int]


class OptionalParts(TypedDict, total=False):
    """Each is there only if its stream, a profile or a title was given."""

    motion: MotionSummary
    sound: SoundSummary
    travel: TravelSummary
    greensaw: dict[str, float]
    title: str


class Summary(OptionalParts):
    format: str
    format_version: int
    jigsaw_version: str
    input: dict[str, Any]
    savings: dict[str, dict[str, Any]]
    measures: MeasuresSummary
    coordinates: bool
    days: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]
    outputs: list[str]


def summarise_labels(segments: Timeline) -> LabelSummary:
    seconds = {label: round(total, 3) for label, total in segments.totals().items()}
    return {"seconds": seconds, "segments": len(segments)}


def summarise_motion(
    observed: Observations, model: str | None, gravity: bool | None, calibrated: bool, counters: dict[str, int]
) -> MotionSummary:
    assert observed.motion is not None
    assert observed.sensed is not None
    return {
        **summarise_labels(observed.motion),
        "steps": len(observed.step_times),
        "model": model,
        "gravity": gravity,
        "calibrated": calibrated,
        "counters": counters,
        "steps_estimated": round(float(observed.step_weights.sum())),
        "accelerometer_seconds": summarise_labels(observed.sensed)["seconds"],
    }
