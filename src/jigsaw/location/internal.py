"""What the other packages may use of `location` beside its public names. Users are promised none of it."""

from ._activity import ACTIVITIES, MOBILITY, MODES, activity_of, as_activities, has_travel_modes
from ._journey.evidence import Evidence, LabelLog
from ._journey.history import infer_whole
from ._journey.presence import Presence
from ._journey.saving import from_plain, restored_stream, to_plain
from ._journey.states import (
    LONGEST_SILENCE_S,
    RECORD_S,
    StayRules,
    diary_rules,
    is_record,
    spans_where,
    stay_rules,
    top_speed_mps,
)
from ._journey.stream import TravelStream
from ._paths import metres_apart, metres_to_path, middle, path_between, segments_m, smoothed_path, timed_path
from ._places import group_stays, nearest_place, places_of_stays
from ._replay import Comparison, compare, interval_name, play
from ._track import GAP_S, TICK_S, Session, Track
