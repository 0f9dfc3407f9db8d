"""What the other packages may use of `sound` beside its public names. Users are promised none of it."""

from ._pipeline import MeteredPipeline
from ._resampler import ResumableResampler
from ._samples import FRAME, FRAME_S, LOUDEST, RATE_HZ, WINDOW_S, checked
