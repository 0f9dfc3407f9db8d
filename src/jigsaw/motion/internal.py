"""What the other packages may use of `motion` beside its public names. Users are promised none of it."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names
from . import _actigraphy as actigraphy

if TYPE_CHECKING:
    from ._advice import ResumableAdvisor
    from ._calibration import resolve_calibration
    from ._calibrator import FOUND_STILLNESS, HELD_STILLNESS
    from ._detector import THRESHOLDS, ResumableDetector
    from ._feature_sets import FeatureSet, columns_of, feature_set
    from ._features import EXTENDED, PAPER, PAPER_MAX_TURN_G, RECENT
    from ._measuring import MeasuringPipeline, join_steps
    from ._pipeline import row_seconds, verdict_names
    from ._rate_replay import power, sampled_at
    from ._reasons import REASONS, ScoredFrames
    from ._samples import FRAME, FRAME_S, RATE_HZ, Clock
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._advice": ["ResumableAdvisor"],
            "._calibration": ["resolve_calibration"],
            "._calibrator": ["FOUND_STILLNESS", "HELD_STILLNESS"],
            "._detector": ["THRESHOLDS", "ResumableDetector"],
            "._feature_sets": ["FeatureSet", "columns_of", "feature_set"],
            "._features": ["EXTENDED", "PAPER", "PAPER_MAX_TURN_G", "RECENT"],
            "._measuring": ["MeasuringPipeline", "join_steps"],
            "._pipeline": ["row_seconds", "verdict_names"],
            "._rate_replay": ["power", "sampled_at"],
            "._reasons": ["REASONS", "ScoredFrames"],
            "._samples": ["FRAME", "FRAME_S", "RATE_HZ", "Clock"],
        },
    )

__all__ = [
    "EXTENDED",
    "FOUND_STILLNESS",
    "FRAME",
    "FRAME_S",
    "HELD_STILLNESS",
    "PAPER",
    "PAPER_MAX_TURN_G",
    "RATE_HZ",
    "REASONS",
    "RECENT",
    "THRESHOLDS",
    "Clock",
    "FeatureSet",
    "MeasuringPipeline",
    "ResumableAdvisor",
    "ResumableDetector",
    "ScoredFrames",
    "actigraphy",
    "columns_of",
    "feature_set",
    "join_steps",
    "power",
    "resolve_calibration",
    "row_seconds",
    "sampled_at",
    "verdict_names",
]
