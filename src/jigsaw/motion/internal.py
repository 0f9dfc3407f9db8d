"""What the other packages may use of `motion` beside its public names. Users are promised none of it."""

from ._advice import ResumableAdvisor
from ._calibration import resolve_calibration
from ._calibrator import HELD_STILLNESS
from ._detector import THRESHOLDS, ResumableDetector
from ._epochs import Actigraphy, Device, EpochMeter, checked_epoch
from ._feature_sets import FeatureSet, columns_of, feature_set, row_seconds, shortest_seconds
from ._features import EXTENDED, PAPER, PAPER_MAX_TURN_G, RECENT
from ._measuring import MeasuringPipeline, ScoredFrames, join_steps
from ._pipeline import verdict_names
from ._put_down import Temperatures
from ._rate_replay import power, sampled_at
from ._samples import FRAME, FRAME_S, RATE_HZ, Clock
