"""What the other packages may use of `motion` beside its public names. Users are promised none of it."""

from ._advice import ResumableAdvisor
from ._calibration import resolve_calibration
from ._detector import THRESHOLDS, ResumableDetector
from ._epochs import Actigraphy, EpochMeter, checked_epoch
from ._feature_sets import columns_of, feature_set, row_seconds, shortest_seconds
from ._features import PAPER_MAX_TURN_G
from ._measuring import MeasuringPipeline, join_steps
from ._rate_replay import power, sampled_at
from ._samples import FRAME_S, Clock
