"""The accelerometer pipeline, and each of its stages on its own."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names

if TYPE_CHECKING:
    from ._advice import RateAdvisor, RatePlan, Sampling
    from ._calibration import Calibration
    from ._calibrator import Calibrator, calibrate
    from ._detector import Detections, MotionDetector
    from ._detector_threshold import threshold_robustness, train_threshold
    from ._epochs import Epochs, measure_epochs
    from ._feature_sets import FEATURE_SETS, window_features
    from ._features import FEATURES, admit, frame_features, project
    from ._pipeline import Frames, MotionPipeline
    from ._rate_replay import RateReplay, replay_rates
    from ._resampler import Resampler
    from ._sleep import find_sleep
    from ._steps import StepCounter, Steps, count_steps
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._advice": ["RateAdvisor", "RatePlan", "Sampling"],
            "._calibration": ["Calibration"],
            "._calibrator": ["Calibrator", "calibrate"],
            "._detector": ["Detections", "MotionDetector"],
            "._detector_threshold": ["threshold_robustness", "train_threshold"],
            "._epochs": ["Epochs", "measure_epochs"],
            "._feature_sets": ["FEATURE_SETS", "window_features"],
            "._features": ["FEATURES", "admit", "frame_features", "project"],
            "._pipeline": ["Frames", "MotionPipeline"],
            "._rate_replay": ["RateReplay", "replay_rates"],
            "._resampler": ["Resampler"],
            "._sleep": ["find_sleep"],
            "._steps": ["StepCounter", "Steps", "count_steps"],
        },
    )

__all__ = [
    "FEATURES",
    "FEATURE_SETS",
    "Calibration",
    "Calibrator",
    "Detections",
    "Epochs",
    "Frames",
    "MotionDetector",
    "MotionPipeline",
    "RateAdvisor",
    "RatePlan",
    "RateReplay",
    "Resampler",
    "Sampling",
    "StepCounter",
    "Steps",
    "admit",
    "calibrate",
    "count_steps",
    "find_sleep",
    "frame_features",
    "measure_epochs",
    "project",
    "replay_rates",
    "threshold_robustness",
    "train_threshold",
    "window_features",
]
