"""What the other packages may use of `day` beside its public names. Users are promised none of it."""

from . import _greensaw as greensaw
from . import _wording as wording
from ._bursts import held
from ._calendar import LONGEST_BREAK_DAYS, Day
from ._columns.table import EPOCH_S, VALID_HOURS, MeasureOptions
from ._daily import day_rows, part_rows
from ._day_parts import DayPartsOption
from ._diary import notable, ranked, write_diary
from ._episode import COLUMNS, Episode, table_row
from ._fusion import fused, infer_story, with_story
from ._motion_correction import Stretch, correct_motion
from ._observations import Carried, Observations
from ._places.given import NamedPlace, PlacesOption, checked_name, places_as_mapping, read_places
from ._places.names import KnownPlaces
from ._profile import Profile, profile_from_keys
from ._spans import Spans, rows_within, seconds_by_label, sum_within
from ._story import LEARNED, Correction, Story, located_spans
