"""From each row's scores to a label that its neighbours have a say in."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import for_kernel, real_array
from .._base.checks import integer, number
from .._native.models import MAX_LABELS, MOST_VOTERS, SmootherKernel, check_smoothing
from ..errors import InputError
from ..timeline import Timeline

Matrix = Sequence[Sequence[float]]
_METHODS = ("average", "viterbi", "vote")


class Votes(NamedTuple):
    """The vote counts behind some rows that were smoothed by vote.

    Attributes
    ----------
    start, end : ndarray
        The bounds of each row, in seconds.
    counts : ndarray of int
        One column for each of the timeline's labels.

    Examples
    --------
    >>> votes = []
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> timeline = jigsaw.MotionPipeline(model="garakani", on_votes=votes.append).process(xyz, t)
    >>> timeline.labels[votes[0].counts[-1].argmax()]
    'running'
    """

    start: NDArray[np.float64]
    end: NDArray[np.float64]
    counts: NDArray[np.int32]


def _probabilities(name: str, values: Matrix) -> Matrix:
    matrix = real_array(name, values)
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1] or not ((matrix >= 0) & (matrix <= 1)).all():
        raise InputError(f"{name} must be a square matrix of probabilities")
    # Nothing is impossible, or one odd row could leave no explanation at all.
    return tuple(map(tuple, np.maximum(matrix, 1e-9).tolist()))


def _weights(values: Sequence[float], count: int) -> tuple[float, ...]:
    weights = real_array("initial", values)
    if weights.shape != (count,) or not ((weights >= 0) & (weights <= 1)).all():
        raise InputError(f"initial must hold a probability for each of the {count} states")
    return tuple(np.maximum(weights, 1e-9).tolist())


def _lines(values: Matrix) -> Matrix:
    pairs = real_array("label_confidence", values)
    if pairs.shape[1:] != (2,) or not 0 < len(pairs) <= MAX_LABELS or not (np.abs(pairs) <= 100).all():
        raise InputError("label_confidence must hold a slope and a shift for each label, from -100 to 100")
    return tuple(map(tuple, pairs.astype(float).tolist()))


@dataclass(frozen=True)
class Smoothing:
    """How a classifier's scores are smoothed over time.

    By default, a row takes the label with the best mean score from `lag` rows before it to `lag` rows after it. With a
    `transition` matrix, it takes the most likely label of a hidden Markov model instead.

    For motion, the matrices may have one more state than there are labels. That state takes the probability that the
    scores leave over, and its rows are labelled `extraneous`.

    Parameters
    ----------
    lag : int
        A row is labelled once this many more rows have arrived.
    transition : matrix, optional
        The probability of moving from each label to each other, from one row to the next.
    emission : matrix, optional
        `emission[true][scored]` is how often one label is scored as another.
    confidence : pair of floats
        The slope and shift that calibrate the log odds of the winning label.
    method : {"average", "viterbi", "vote"}
        "viterbi" follows the hidden Markov model's single most likely path, using only each row's best label. "vote"
        takes the majority of `2 * lag` rows, gives one row for those that are new, and drops the older half.
    memory_s : float
        A gap restarts the smoothing unless it lasts at most this many seconds, as between bursts.
    initial : sequence of float, optional
        The weight of each label at the start of a stream.
    label_confidence : sequence of pairs, optional
        A further slope and shift for each label in turn, applied after `confidence`.

    Examples
    --------
    >>> jigsaw.MotionPipeline(smoothing=jigsaw.models.Smoothing(lag=2)).lag_s
    8.0
    """

    lag: int = 1
    transition: Matrix | None = None
    emission: Matrix | None = None
    confidence: tuple[float, float] = (1.0, 0.0)
    _: KW_ONLY
    method: str = "average"
    memory_s: float = 0.0
    initial: Sequence[float] | None = None
    label_confidence: Matrix | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.method, str) and self.method in _METHODS):
            raise InputError(f"the smoothing's method must be one of {', '.join(_METHODS)}, got {self.method!r}")
        settled: dict[str, Any] = {
            "lag": integer("lag", self.lag, 0, MOST_VOTERS),
            "memory_s": number("memory_s", self.memory_s, 0),
        }
        if np.shape(self.confidence) != (2,):
            raise InputError("confidence must be a slope and a shift")
        settled["confidence"] = tuple(number("confidence", value) for value in self.confidence)
        if self.label_confidence is not None:
            settled["label_confidence"] = _lines(self.label_confidence)
        if self.transition is not None:
            transition = settled["transition"] = _probabilities("transition", self.transition)
            emission = np.eye(len(transition)).tolist() if self.emission is None else self.emission
            settled["emission"] = _probabilities("emission", emission)
            if len(settled["emission"]) != len(transition):
                raise InputError("transition and emission must be of one size")
            if self.initial is not None:
                settled["initial"] = _weights(self.initial, len(transition))
        elif self.emission is not None or self.initial is not None:
            raise InputError(f"{'initial' if self.emission is None else 'emission'} needs a transition matrix")
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        check_smoothing(self, len(self.transition or ()) or 1, False)


def report_votes(columns: Sequence[Any] | None, on_votes: Callable[[Votes], object] | None) -> Sequence[Any] | None:
    """Hand a kernel's fifth column, if it has one, to `on_votes`, and return the four of a timeline."""
    if columns is not None and len(columns) > 4 and on_votes is not None:
        on_votes(Votes(columns[0], columns[1], columns[4]))
    return columns and columns[:4]


class Smoother:
    """Smooths the scores of any classifier over time, and turns them into a timeline.

    Parameters
    ----------
    labels : sequence of str
        The label of each column of scores.
    smoothing : Smoothing
        The method and its settings.
    unscored : str
        The label for a row of NaN, which has no scores.
    bridge : bool
        Whether such a row takes its neighbours' label instead, if at least half of them have scores.
    on_votes : callable, optional
        Called with the `Votes` of smoothing by vote.

    Examples
    --------
    >>> from jigsaw.models import Smoother, Smoothing
    >>> smoother = Smoother(["rest", "walk"], Smoothing(lag=1))
    >>> parts = [smoother.push([0, 4, 8], [4, 8, 12], [[0.9, 0.1], [0.4, 0.6], [0.9, 0.1]]), smoother.flush()]
    >>> jigsaw.Timeline.concatenate(parts).totals()
    {'rest': 12.0}
    """

    def __init__(
        self,
        labels: Sequence[str],
        smoothing: Smoothing,
        *,
        unscored: str = "extraneous",
        bridge: bool = True,
        on_votes: Callable[[Votes], object] | None = None,
    ) -> None:
        self._labels = (*labels, unscored)
        self._on_votes = on_votes
        self._kernel = SmootherKernel(smoothing, len(labels), bridge)
        self._lock = threading.RLock()

    def _timeline(self, columns: Sequence[Any] | None) -> Timeline:
        start, end, codes, confidence = report_votes(columns, self._on_votes) or ([], [], [], [])
        return Timeline(start, end, codes, confidence, self._labels)

    def push(self, start: ArrayLike, end: ArrayLike, scores: ArrayLike) -> Timeline:
        """Add rows in time order, and return those that are now final.

        Parameters
        ----------
        start, end : array_like, shape (n,)
            The bounds of each row, in seconds.
        scores : array_like, shape (n, labels)
            The probability of each label.
        """
        first, last = for_kernel(real_array("start", start), np.float64), for_kernel(real_array("end", end), np.float64)
        shares = for_kernel(real_array("scores", scores), np.float32)
        if first.ndim != 1 or last.shape != first.shape or shares.shape != (len(first), len(self._labels) - 1):
            raise InputError(f"scores must have a row for each start and end, and {len(self._labels) - 1} columns")
        if not (((shares >= 0) & (shares <= 1.001)).all(1) | np.isnan(shares).all(1)).all():
            raise InputError("each row of scores must hold probabilities, or only NaN")
        if self._kernel.states > shares.shape[1]:
            shares = np.column_stack([shares, np.maximum(1 - shares.sum(1), 0)])
        with self._lock:
            return self._timeline(self._kernel.push(first, last, shares))

    def flush(self) -> Timeline:
        """Return the rows still held, and start a fresh stream."""
        with self._lock:
            return self._timeline(self._kernel.flush())
