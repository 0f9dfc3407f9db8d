"""The pipeline that also gives scores, reasons, steps and levels, from its one pass over the samples."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.storage.state import State
from .._native.motion import WANT_LEVELS, WANT_NOTES, WANT_SCORES, WANT_STEPS
from ..models.internal import kernel_timeline
from ..timeline import Timeline
from ._pipeline import VERDICTS, Columns, MotionPipeline, verdict_names

RIDES = ("cycling", "vehicle")

REASONS = ("moving_about", "too_slow", "handled", "out_of_range", "weightless")
# A frame that was classified and is still extraneous held movement of another kind.
_REASON_OF = {"admitted": "moving_about", "turned": "handled"}
_REASON_CODES = np.array([REASONS.index(_REASON_OF.get(verdict, verdict)) for verdict in VERDICTS], np.int32)


class Steps(NamedTuple):
    """The steps that a `StepCounter` found.

    Attributes
    ----------
    t : ndarray
        The time of each step, in seconds on the input's clock.
    cadence : ndarray
        The steps per minute, over the stride that ends with each step.

    Examples
    --------
    >>> bounce = 1 + 0.3 * np.sin(2 * np.pi * 2 * np.arange(1500) / 50)  # twice a second, for 30 s
    >>> steps = jigsaw.motion.StepCounter(rate=50, model=None).process(np.outer(bounce, [0, 0.6, 0.8]))
    >>> round(float(np.median(steps.cadence)))
    120
    """

    t: NDArray[np.float64]
    cadence: NDArray[np.float32]


NO_STEPS = Steps(np.empty(0), np.empty(0, np.float32))


def join_steps(*parts: Steps) -> Steps:
    t, cadence = zip(NO_STEPS, *parts, strict=True)
    return Steps(np.concatenate(t), np.concatenate(cadence))


def reasons_for(rows: Timeline, verdicts: NDArray[np.int32]) -> Timeline | None:
    """The extraneous rows, each labelled with one of REASONS; None if there are none."""
    (chosen,) = (rows.codes == len(rows.labels) - 1).nonzero()
    if not len(chosen):
        return None
    columns = rows.start[chosen], rows.end[chosen], _REASON_CODES[verdicts[chosen]], rows.confidence[chosen]
    return kernel_timeline(columns, REASONS)


class MeasuringPipeline(MotionPipeline):
    """Also gives what `request` names. Each attribute holds the latest push's share, or None."""

    def __init__(self, rate: float | None = None, **options: Any) -> None:
        super().__init__(rate, **options)
        self.request()

    def request(
        self, *, scores: bool = False, reasons: bool = False, steps: bool = False, levels: bool = False
    ) -> None:
        """From the next frame on. Steps and levels need a model without windows of its own."""
        flags = {WANT_SCORES: scores, WANT_NOTES: reasons, WANT_STEPS: steps, WANT_LEVELS: levels}
        self._wanted = sum(flag for flag, is_wanted in flags.items() if is_wanted)
        self._scored: Columns = None
        self.reasons: Timeline | None = None
        self.steps: Steps | None = None
        self.levels: Columns = None  # each 2 s's start, and the spread of the acceleration in it

    def instant(self) -> Timeline | None:
        """The latest push's frames, with their best labels before smoothing. It needs `scores`."""
        if self._scored is None:
            return None
        start, end, _, best, confidence = self._scored[:5]
        return kernel_timeline((start, end, best, confidence), self.labels)

    def verdicts(self) -> NDArray[np.str_] | None:
        """Those of the same frames."""
        return None if self._scored is None else verdict_names(self._scored[2])

    def trust_times(self) -> None:
        """For times that are known to be in seconds: a very slow stream then gets a warning, and no error."""
        self._clock.doubts_unit = False

    def push_for_rows(self, xyz: NDArray[np.float32], t: NDArray[np.float64]) -> list[tuple[float, float, int, float]]:
        """`push` in mid-stream, for a sole user who has checked the arrays and wants nothing but the rows."""
        rows = self._kernel.push_for_rows(xyz, t)
        if rows and not self._warned and self._kernel.has_trouble:
            self._warn_of_unusable_input(t)
        return rows

    def state(self) -> dict[str, Any]:
        with self._lock:
            return {"kernel": self._kernel.save(), "handled": self._interactions.spans, "warned": self._warned}

    def restore(self, state: State) -> None:
        with self._lock:
            self._kernel.restore(state["kernel"])
            self._kernel.set_handled(*self._interactions.add(state["handled"], None))
            self._warned = state["warned"]

    def _take_extras(
        self, rows: Timeline, notes: NDArray[np.int32] | None, tapped: Columns, steps: Columns, levels: Columns
    ) -> None:
        self._scored = tapped
        self.reasons = None if notes is None else reasons_for(rows, notes)
        self.steps = None if steps is None else Steps(*steps)
        self.levels = levels
