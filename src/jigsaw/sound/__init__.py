"""The microphone pipeline, and each of its stages on its own."""

from ._features import FEATURES, FRAME_FEATURES, admit, frame_features
from ._pipeline import SoundPipeline, Windows
from ._resampler import Resampler

__all__ = ["FEATURES", "FRAME_FEATURES", "Resampler", "SoundPipeline", "Windows", "admit", "frame_features"]
