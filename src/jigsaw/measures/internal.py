"""What the other packages may use of `measures` beside its public names. Users are promised none of it."""

from ._cadence import mean_of_highest
from ._conversation import LONGEST_PAUSE_S
from ._imputation import LEAST_MISSING_S, Imputer, usual_rates
from ._intensity import INTENSITIES, intensity_codes, published_name, resolve_cut_points
from ._mobility import MobilityMeter
from ._nights import DividedSleep, divide_sleep
from ._wall_clock import zone_offsets
