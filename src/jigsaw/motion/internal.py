"""What the other packages may use of `motion` beside its public names. Users are promised none of it."""

from . import _actigraphy as actigraphy
from ._advice import ResumableAdvisor
from ._calibration import resolve_calibration
from ._calibrator import HELD_STILLNESS
from ._detector import THRESHOLDS, ResumableDetector
from ._feature_sets import FeatureSet, columns_of, feature_set
from ._features import EXTENDED, PAPER, PAPER_MAX_TURN_G, RECENT
from ._measuring import MeasuringPipeline, ScoredFrames, join_steps
from ._pipeline import row_seconds, verdict_names
from ._rate_replay import power, sampled_at
from ._samples import FRAME, FRAME_S, RATE_HZ, Clock
