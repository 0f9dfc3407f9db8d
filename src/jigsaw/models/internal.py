"""What the other packages may use of `models` beside its public names. Users are promised none of it."""

from ._model import SHIPPED, model_rate_hz, native_model, resolve_model, row_labels, shipped_names
from ._pipeline import Pipeline, kernel_timeline
from ._smoothing import report_votes
