"""The measures that a study publishes, as plain functions of what the pipelines return."""

from typing import TYPE_CHECKING

from .._base.lazy import lazy_names

if TYPE_CHECKING:
    from ._cadence import peak_cadence
    from ._conversation import find_conversations
    from ._intensity import CutPoints, classify_intensity, find_bouts
    from ._mobility import Mobility, measure_mobility
    from ._nights import Night, find_nights
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._cadence": ["peak_cadence"],
            "._conversation": ["find_conversations"],
            "._intensity": ["CutPoints", "classify_intensity", "find_bouts"],
            "._mobility": ["Mobility", "measure_mobility"],
            "._nights": ["Night", "find_nights"],
        },
    )

__all__ = [
    "CutPoints",
    "Mobility",
    "Night",
    "classify_intensity",
    "find_bouts",
    "find_conversations",
    "find_nights",
    "measure_mobility",
    "peak_cadence",
]
