"""What the other packages may use of `training` beside its public names. Users are promised none of it."""

from ._data.load import load_clips
from ._motion.detectors import compare_detectors, detector_samples
