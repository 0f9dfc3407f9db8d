"""What the chains give out, as pairs of a level and an item."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...timeline import Timeline

Times = NDArray[np.float64]
Results = Iterable[tuple[str, Any]]
BIN_S = 2.0


class Samples(NamedTuple):
    """A chunk of readings, as the levels "raw" and "preprocessed" deliver them.

    Attributes
    ----------
    t : ndarray, shape (n,)
        The time of each reading, in seconds.
    values : ndarray
        One row per reading, in the sensor's unit.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     raw = engine.subscribe("motion", "raw")
    ...     engine.push("motion", [[0, 0, 1], [0, 0, 1]], t=[0, 0.02])
    >>> next(iter(raw)).values.shape
    (2, 3)
    """

    t: Times
    values: NDArray[Any]


class Features(NamedTuple):
    """The features of some frames, as the level "features" delivers them.

    Attributes
    ----------
    start, end : ndarray, shape (n,)
        The bounds of each frame, in seconds.
    values : ndarray, shape (n, len(names))
        One row per frame.
    names : sequence of str
        The name of each column.

    Examples
    --------
    >>> with jigsaw.Engine(motion={"rate": 50}) as engine:
    ...     features = engine.subscribe("motion", "features")
    ...     engine.push("motion", np.random.default_rng(0).normal([0, 0, 1], 0.003, (500, 3)))
    >>> item = next(iter(features))
    >>> item.values.shape[1] == len(item.names)
    True
    """

    start: Times
    end: Times
    values: NDArray[np.float32]
    names: Sequence[str]


def likeliest(start: Times, end: Times, scores: NDArray[np.float32], labels: Sequence[str]) -> Timeline:
    """Each row's best label before smoothing. A row with no scores takes the last label, with no confidence."""
    unscored = np.isnan(scores[:, 0])
    known = np.nan_to_num(scores)
    return Timeline(start, end, np.where(unscored, len(labels) - 1, known.argmax(1)), known.max(1), labels)


class Levels(NamedTuple):
    """The standard deviation of the signal in the `BIN_S` from each `start`."""

    start: Times
    level: NDArray[np.float32]


def pool_levels(t: Times, rms: NDArray[np.float32]) -> Levels:
    """From the levels of short frames at times `t`. A bin that two chunks share gets a row from each."""
    bins = np.floor(t / BIN_S)
    edges = np.concatenate(([0], np.flatnonzero(bins[1:] != bins[:-1]) + 1, [len(t)]))
    first = edges[:-1]
    power = np.add.reduceat(np.square(rms), first) / (edges[1:] - first)
    return Levels(bins[first] * BIN_S, np.sqrt(power, dtype=np.float32))
