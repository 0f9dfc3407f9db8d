"""What the other packages may use of `location` beside its public names. Users are promised none of it."""

from ._activity import ACTIVITIES, MOBILITY, MODES, has_travel_modes
from ._journey.evidence import Evidence
from ._journey.history import infer_whole
from ._journey.presence import Presence
from ._journey.saving import from_plain, to_plain
from ._journey.states import (
    LONGEST_SILENCE_S,
    RECORD_S,
    SCHEDULE_TOLERANCE,
    SLOWEST_SCHEDULE_S,
    StayRules,
    diary_rules,
    stay_rules,
    top_speed_mps,
)
from ._journey.stream import TravelStream
from ._label_log import LabelLog
from ._label_names import activity_of, as_activities
from ._places import group_stays
from ._replay import Comparison, compare, interval_name, play
from ._track import GAP_S, STEP_S, Session, Track
from ._usable import usable_fixes
