"""What the other packages may use of `day` beside its public names. Users are promised none of it."""

from . import _wording as wording
from ._calendar import Day
from ._columns.table import MeasureOptions
from ._daily import day_rows, part_rows
from ._diary import sounds_by_place, write_diary
from ._episode import Episode
from ._fusion import fused, infer_story, with_story
from ._greensaw import totals as greensaw_totals
from ._motion_correction import Stretch, correct_motion
from ._observations import Carried, Observations
from ._places.given import checked_name
from ._places.names import KnownPlaces
from ._profile import Profile, profile_from_keys
from ._story import Correction, Story
