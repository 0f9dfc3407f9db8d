"""A stretch of recording with one label, and the checks that a set of them can be learned from."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from ..._native.models import MAX_LABELS
from ...errors import InputError

FEWEST_ROWS = 5
_ROWS = {"motion": "usable frames of 4 s", "sound": "audible windows of 1.28 s"}


@dataclass(frozen=True, eq=False)
class Labelled:
    """A recording of one activity or sound, for training or evaluation.

    Parameters
    ----------
    label : str
        The activity or sound.
    samples : array_like
        Acceleration in g with shape (n, 3), or mono sound at 8 kHz from -1 to 1.
    t : array_like, shape (n,), optional
        The times of the acceleration, in seconds. Omit it for sound.
    subject : str
        The person or source. Evaluation holds out whole subjects.
    position : str
        Where the device was worn, such as "wrist".
    gravity : bool
        Whether the acceleration includes gravity.

    Examples
    --------
    >>> t = np.arange(1500) / 50
    >>> jigsaw.training.Labelled("resting", np.tile([0, 0, 1], (1500, 1)), t, subject="p01").sensor
    'motion'
    """

    label: str
    samples: NDArray[np.float32]
    t: NDArray[np.float64] | None = None
    _: KW_ONLY
    subject: str = ""
    position: str = ""
    gravity: bool = True

    def __post_init__(self) -> None:
        if not (isinstance(self.label, str) and self.label and self.label.isprintable()):
            raise InputError(f"a label must be a printable name, got {self.label!r}")
        samples = np.asarray(self.samples)
        if self.t is None:
            if samples.ndim != 1 or samples.dtype.kind != "f":
                raise InputError("sound must be one channel of floats; acceleration needs its times, t")
        else:
            object.__setattr__(self, "t", np.asarray(self.t, np.float64))
            if samples.shape != (*np.shape(self.t), 3) or samples.ndim != 2:
                raise InputError(f"acceleration must have shape (n, 3) and a time for each row, got {samples.shape}")
        object.__setattr__(self, "samples", samples.astype(np.float32, copy=False))

    @property
    def sensor(self) -> str:
        """The kind of model that the recording is for: "motion", "linear-motion" or "sound"."""
        return "sound" if self.t is None else "motion"


def labels_of(data: Sequence[Labelled], *, learns_extraneous: bool = False) -> list[str]:
    """The sorted labels of recordings that one model can learn, but for "extraneous" where it may be taught."""
    if len({(one.sensor, one.gravity) for one in data}) > 1:
        raise InputError("the recordings must all be sound, all acceleration with gravity, or all without it")
    labels = sorted({one.label for one in data})
    if learns_extraneous and data and data[0].sensor == "motion":
        labels = [label for label in labels if label != "extraneous"]
    if len(labels) < 2:
        found = f"only {labels[0]!r}" if labels else "none"
        raise InputError(f"training needs at least two labels, and found {found}; add recordings of something else")
    if len(labels) >= MAX_LABELS:
        raise InputError(f"there are {len(labels)} labels, and at most {MAX_LABELS - 1} can be learned; merge some")
    own = "silence" if data[0].sensor == "sound" else "extraneous"
    if own in labels:
        raise InputError(f"the pipeline gives the label {own!r} by itself; rename or leave out those recordings")
    return labels


def require_enough(sensor: str, labels: Iterable[str], row_labels: Iterable[str], *, rows: str = "") -> None:
    counts = Counter(row_labels)
    if short := [f"{label!r} has {counts[label]}" for label in labels if counts[label] < FEWEST_ROWS]:
        raise InputError(
            f"too little data: a label needs {FEWEST_ROWS} {rows or _ROWS[sensor]}, and {', '.join(short)}; record more"
        )
