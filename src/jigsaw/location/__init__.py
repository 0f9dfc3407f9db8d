"""When to ask for a position fix, and the places and trips that fixes show."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names
from ._travel import Leg, Place, PlaceEvent, Stay, Travel, Trip

if TYPE_CHECKING:
    from ._habits import GpsHabits
    from ._pipeline import LocationPipeline
    from ._policy import GpsPolicy
    from ._scheduler import GpsScheduler
    from ._settings import GpsPower
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._habits": ["GpsHabits"],
            "._pipeline": ["LocationPipeline"],
            "._policy": ["GpsPolicy"],
            "._scheduler": ["GpsScheduler"],
            "._settings": ["GpsPower"],
        },
    )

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
