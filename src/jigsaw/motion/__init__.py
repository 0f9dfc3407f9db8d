"""The accelerometer pipeline, and each of its stages on its own."""

from ._calibration import Calibration
from ._calibrator import Calibrator, calibrate
from ._features import FEATURES, admit, frame_features, project
from ._pipeline import Frames, MotionPipeline
from ._resampler import Resampler

__all__ = [
    "FEATURES",
    "Calibration",
    "Calibrator",
    "Frames",
    "MotionPipeline",
    "Resampler",
    "admit",
    "calibrate",
    "frame_features",
    "project",
]
