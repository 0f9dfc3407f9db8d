"""What the other packages may use of `location` beside its public names. Users are promised none of it."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names
from ._activity import ACTIVITIES, MOBILITY, MODES, activity_of, travel_activities
from ._fixes import smoothed_path, timed_path
from ._journey.states import LONGEST_SILENCE_S, RECORD_S, StayRules, located_spans, top_speed_mps
from ._places import group_stays, nearest_place, places_of_stays

# These bring the decoder and the scheduler, which a recording without fixes never needs.
if TYPE_CHECKING:
    from ._journey.evidence import Evidence
    from ._journey.history import infer_whole
    from ._journey.live import LiveTravel
    from ._replay import Comparison, compare, interval_name, play
    from ._track import Track
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._journey.evidence": ["Evidence"],
            "._journey.history": ["infer_whole"],
            "._journey.live": ["LiveTravel"],
            "._replay": ["Comparison", "compare", "interval_name", "play"],
            "._track": ["Track"],
        },
    )
