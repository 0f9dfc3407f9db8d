"""What the other packages may use of `apps` beside its public names. Users are promised none of it."""

from ._analysis.labelling import label_motion
from ._history.file import STEP, Block, HistoryFile
from ._history.labelling import motion_options, passages
from ._history.passages import Passage, clipped
from ._history.readings import KINDS, Readings, distinct
from ._history.results import Results
from .simulation.day import MORNING
from .simulation.day import record as record_morning
