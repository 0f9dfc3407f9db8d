"""Labelled stretches of time: what every pipeline returns."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._base.drawing.palette import Picture
from ._base.loading import naming_missing_packages
from ._base.units import INSTANT_S
from .errors import InputError, JigsawError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Timeline:
    """Labelled intervals in time order, as the motion and sound pipelines return them.

    Time that has no row was not recorded. Each parameter is also an attribute.

    Parameters
    ----------
    start, end : array_like, shape (n,)
        The bounds of each row, in seconds on the input's clock.
    codes : array_like of int, shape (n,)
        Each row's index into `labels`.
    confidence : array_like, shape (n,)
        The confidence in each row's label, from 0 to 1.
    labels : sequence of str
        All the labels that can occur.

    Examples
    --------
    >>> timeline = jigsaw.Timeline([0, 4, 8], [4, 8, 12], [0, 0, 1], [0.9, 0.9, 0.8], ["walking", "running"])
    >>> timeline.totals()
    {'walking': 8.0, 'running': 4.0}
    >>> timeline.segments().end
    array([ 8., 12.])
    """

    __slots__ = ("codes", "confidence", "end", "labels", "start")

    def __init__(
        self, start: ArrayLike, end: ArrayLike, codes: ArrayLike, confidence: ArrayLike, labels: Sequence[str]
    ) -> None:
        self.start: NDArray[np.float64] = np.asarray(start, np.float64)
        self.end: NDArray[np.float64] = np.asarray(end, np.float64)
        self.codes: NDArray[np.int32] = np.asarray(codes, np.int32)
        self.confidence: NDArray[np.float32] = np.asarray(confidence, np.float32)
        self.labels: tuple[str, ...] = tuple(labels)
        if self.start.ndim != 1 or not self.start.shape == self.end.shape == self.codes.shape == self.confidence.shape:
            raise InputError("start, end, codes and confidence must be one-dimensional and of one length")
        # Seen as unsigned, a negative code is a huge one.
        if len(self.codes) and self.codes.view(np.uint32).max() >= len(self.labels):
            raise InputError(f"codes must be indices into the {len(self.labels)} labels")

    @classmethod
    def concatenate(cls, parts: Iterable["Timeline"]) -> Self:
        """Join the parts that `push` and `flush` returned.

        Parameters
        ----------
        parts : iterable of Timeline
            Timelines with the same `labels`, in time order.
        """
        found = list(parts)
        if not found:
            return cls([], [], [], [], ())
        if any(part.labels != found[0].labels for part in found):
            raise InputError("timelines with different label sets cannot be joined")
        start, end, codes, confidence = (
            np.concatenate([getattr(part, name) for part in found]) for name in ("start", "end", "codes", "confidence")
        )
        return cls(start, end, codes, confidence, found[0].labels)

    @property
    def label(self) -> NDArray[np.str_]:
        """Each row's label as a string. The array is built from `codes` on each access."""
        return np.array(self.labels, np.str_)[self.codes]

    def __len__(self) -> int:
        return len(self.start)

    def __repr__(self) -> str:
        totals = ", ".join(f"{label} {seconds:g} s" for label, seconds in self.totals().items())
        return f"<Timeline of {len(self)} rows{': ' if totals else ''}{totals}>"

    def segments(self) -> "Timeline":
        """Merge adjacent rows that have the same label. A segment's confidence is the time-weighted mean."""
        if not len(self):
            return self
        breaks = (np.diff(self.codes) != 0) | (self.start[1:] - self.end[:-1] > INSTANT_S)
        first = np.concatenate(([True], breaks)).nonzero()[0]
        last = np.concatenate((first[1:], [len(self)])) - 1
        seconds = np.maximum(self.end - self.start, 1e-9)
        confidence = np.add.reduceat(self.confidence * seconds, first) / np.add.reduceat(seconds, first)
        return Timeline(self.start[first], self.end[last], self.codes[first], confidence, self.labels)

    def totals(self) -> dict[str, float]:
        """Return the seconds spent on each label that occurs, longest first."""
        seconds = np.bincount(self.codes, self.end - self.start, len(self.labels))
        order = np.argsort(-seconds, kind="stable")
        return {self.labels[code]: round(float(seconds[code]), 6) for code in order if seconds[code] > 0}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw one lane for each label, and return the Matplotlib axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure is made.
        """
        with naming_missing_packages():
            from ._base.drawing.plot import draw

        return draw(self._picture(), ax)

    def _picture(self) -> Picture:
        rows = self.segments()
        return Picture(rows.start, rows.end, rows.codes, rows.labels)

    def _repr_png_(self) -> bytes:
        from ._base.drawing.plot import png

        return png(self._picture())

    def to_arrow(self) -> Any:
        """Return a `pyarrow.Table` with the columns `start_s`, `end_s`, `label` and `confidence`."""
        with naming_missing_packages():
            import pyarrow as pa

        label = pa.DictionaryArray.from_arrays(self.codes, pa.array(self.labels, pa.string()))
        return pa.table({"start_s": self.start, "end_s": self.end, "label": label, "confidence": self.confidence})

    def to_pandas(self) -> Any:
        """Return a `pandas.DataFrame` with the columns `start_s`, `end_s`, `label` and `confidence`."""
        try:
            import pandas as pd
        except ImportError as error:
            raise JigsawError("to_pandas needs pandas: pip install pandas") from error
        label = pd.Categorical.from_codes(self.codes, self.labels)
        return pd.DataFrame({"start_s": self.start, "end_s": self.end, "label": label, "confidence": self.confidence})
