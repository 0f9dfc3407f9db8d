"""What the other packages may use of `training` beside its public names. Users are promised none of it."""

from ._data.load import load_clips
from ._motion.detectors import (
    draw_distributions,
    in_both_states,
    pair_accuracies,
    pooled,
    require_both_states,
    samples_by_subject,
)

__all__ = [
    "draw_distributions",
    "in_both_states",
    "load_clips",
    "pair_accuracies",
    "pooled",
    "require_both_states",
    "samples_by_subject",
]
