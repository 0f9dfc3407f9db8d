"""What the other packages may use of `measures` beside its public names. Users are promised none of it."""

from ._cadence import mean_of_highest
from ._conversation import LONGEST_PAUSE_S
from ._gaps import GapImputer
from ._imputation import Imputer
from ._intensity import INTENSITIES, intensity_codes, published_name, resolve_cut_points
from ._mobility import MobilityMeter
from ._nights import DividedSleep
