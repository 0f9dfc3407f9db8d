"""What the other packages may use of `io` beside its public names. Users are promised none of it."""

from ._clock import LATEST_S, find_zone
from ._log import REPAIRS, Log, Progress, ReadingWarning, listing, share
from ._options import PER_G, checked
from ._pooled import Piece, kind_of_file, split
from ._recording import read_parts, sound_labels
from ._results import SUMMARY, SUMMARY_FORMAT, EarlierResults, text_cell, write_csv
from ._sports import DETAILS, Way, way_of
from ._table.names import is_sensor_folder
from ._typed_cells import respellings
from ._typed_table import RowError, TypedRow, TypedTable
from ._walk import files_under, is_clutter, unpacked
