"""What the other packages may use of `location` beside its public names. Users are promised none of it."""

from typing import TYPE_CHECKING

from .._base.lazy import lazy_names

if TYPE_CHECKING:
    from ._activity import ACTIVITIES, MOBILITY, MODES, has_travel_modes
    from ._fixes import ACCURACY, XYZ, Cleaner, T, checked, distances, path_degrees
    from ._label_names import activity_of, as_activities
    from ._live import LONGEST_SILENCE_S, LivePipeline
    from ._places import PlaceBook
    from ._replay import BEST_FIXED, DEFAULT, PAPER, WHILE_MOVING, Comparison, compare, interval_name, play
    from ._stays import Stop
    from ._track import GAP_S, STEP_S, Session, Track
    from ._usable import usable_fixes
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._activity": ["ACTIVITIES", "MOBILITY", "MODES", "has_travel_modes"],
            "._fixes": ["ACCURACY", "XYZ", "Cleaner", "T", "checked", "distances", "path_degrees"],
            "._label_names": ["activity_of", "as_activities"],
            "._live": ["LONGEST_SILENCE_S", "LivePipeline"],
            "._places": ["PlaceBook"],
            "._replay": [
                "BEST_FIXED",
                "DEFAULT",
                "PAPER",
                "WHILE_MOVING",
                "Comparison",
                "compare",
                "interval_name",
                "play",
            ],
            "._stays": ["Stop"],
            "._track": ["GAP_S", "STEP_S", "Session", "Track"],
            "._usable": ["usable_fixes"],
        },
    )

__all__ = [
    "ACCURACY",
    "ACTIVITIES",
    "BEST_FIXED",
    "DEFAULT",
    "GAP_S",
    "LONGEST_SILENCE_S",
    "MOBILITY",
    "MODES",
    "PAPER",
    "STEP_S",
    "WHILE_MOVING",
    "XYZ",
    "Cleaner",
    "Comparison",
    "LivePipeline",
    "PlaceBook",
    "Session",
    "Stop",
    "T",
    "Track",
    "activity_of",
    "as_activities",
    "checked",
    "compare",
    "distances",
    "has_travel_modes",
    "interval_name",
    "path_degrees",
    "play",
    "usable_fixes",
]
