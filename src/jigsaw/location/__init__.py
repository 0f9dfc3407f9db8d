"""When to ask for a position fix, and the places and trips that fixes show."""

from ._habits import GpsHabits
from ._pipeline import LocationPipeline
from ._policy import GpsPolicy
from ._scheduler import GpsScheduler
from ._settings import GpsPower
from ._travel import Leg, Place, PlaceEvent, Stay, Travel, Trip

__all__ = [
    "GpsHabits",
    "GpsPolicy",
    "GpsPower",
    "GpsScheduler",
    "Leg",
    "LocationPipeline",
    "Place",
    "PlaceEvent",
    "Stay",
    "Travel",
    "Trip",
]
