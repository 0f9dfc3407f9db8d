"""The measures that a study publishes, as plain functions of what the pipelines return."""

from ._cadence import peak_cadence
from ._conversation import find_conversations
from ._imputation import impute_daily_totals
from ._intensity import CutPoints, classify_intensity, find_bouts
from ._mobility import Mobility, measure_mobility
from ._nights import Night, find_naps, find_nights
from ._profile import ActivityProfile, profile_days
from ._regularity import interdaily_stability, intradaily_variability, routine_index, sleep_regularity

__all__ = [
    "ActivityProfile",
    "CutPoints",
    "Mobility",
    "Night",
    "classify_intensity",
    "find_bouts",
    "find_conversations",
    "find_naps",
    "find_nights",
    "impute_daily_totals",
    "interdaily_stability",
    "intradaily_variability",
    "measure_mobility",
    "peak_cadence",
    "profile_days",
    "routine_index",
    "sleep_regularity",
]
