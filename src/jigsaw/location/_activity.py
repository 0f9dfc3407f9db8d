"""The motion labels as the location code sees them."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._base.units import INSTANT_S
from ..errors import InputError
from ..timeline import Timeline

ACTIVITIES = ("stationary", "walking", "running", "cycling", "vehicle", "extraneous")
STATIONARY, WALKING, RUNNING, CYCLING, VEHICLE, UNKNOWN = range(len(ACTIVITIES))
MODES = ("walking", "running", "cycling", "vehicle", "unknown")

# The paper's mobility levels, in which running counts as cycling.
MOBILITY = ("stationary", "walking", "cycling", "vehicle")
MOBILITY_OF = {"stationary": 0, "walking": 1, "running": 2, "cycling": 2, "vehicle": 3}

# Assumed: 5, 14 and 36 km/h, the last for town traffic with its stops.
SPEEDS_MPS = (1.4, 4.0, 10.0)
# The same for each of `ACTIVITIES`. Someone whose activity is unknown may at least be walking.
USUAL_MPS = np.array([0.0, 1.4, 3.0, 4.0, 10.0, 1.4])

# The year 33,000 in epoch seconds; today's epoch milliseconds are beyond it.
MAX_TIME_S = 1e12

# Any motion model's labels are read as these activities, in which trips, calories and carbon are reckoned.
_OTHER_NAMES = {
    "stationary": ("still", "idle", "resting", "sit", "sitting", "stand", "standing", "lying", "laying", "sleeping"),
    "walking": ("walk", "stairs", "upstairs", "downstairs", "walking upstairs", "walking downstairs", "hiking"),
    "running": ("run", "jog", "jogging"),
    "cycling": ("bike", "biking", "bicycle", "bicycling"),
    "vehicle": ("car", "driving", "bus", "train", "tram", "subway", "metro"),
}
_ACTIVITY_OF = {name: activity for activity, names in _OTHER_NAMES.items() for name in (activity, *names)}


@lru_cache(maxsize=1024)
def activity_of(label: str) -> str:
    """The label itself, if it is none of them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    return _ACTIVITY_OF.get(" ".join(re.findall(r"[^\W_]+", spaced.lower())), label)


def travel_activities(motion: Timeline) -> Timeline | None:
    """With each label read as its activity. None for a user's model of other things than getting about."""
    names = [activity_of(label) for label in motion.labels]
    if {"stationary", "walking", "vehicle"}.isdisjoint(names):
        return None
    if tuple(names) == motion.labels:
        return motion
    labels = list(dict.fromkeys(names))
    codes = np.array([*map(labels.index, names)], np.int32)[motion.codes]
    return Timeline(motion.start, motion.end, codes, motion.confidence, labels)


def activity_codes(motion: Timeline) -> NDArray[np.intp]:
    """Check `motion` and return each row's index into `ACTIVITIES`. A label of a user's own model is unknown."""
    if not isinstance(motion, Timeline):
        raise InputError(f"motion must be a jigsaw.Timeline, got {type(motion).__name__}")
    if len(motion) and not set(motion.labels) & set(ACTIVITIES):
        raise InputError(f"this is not a motion timeline: its labels are {', '.join(motion.labels)}")
    if not ((abs(motion.start) < MAX_TIME_S) & (abs(motion.end) < MAX_TIME_S)).all():
        raise InputError("the motion timeline's times must be finite and in seconds")
    if (motion.end < motion.start).any() or (motion.start[1:] < motion.end[:-1] - INSTANT_S).any():
        raise InputError("the motion timeline's rows must be in time order and must not overlap")
    known = [ACTIVITIES.index(label) if label in ACTIVITIES else UNKNOWN for label in motion.labels]
    return np.array(known, np.intp)[motion.codes]
