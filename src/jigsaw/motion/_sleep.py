"""Sleep and waking from a wrist. models/shipped/sleep.md is the model's card."""

import os
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats
from .._base.storage import StrPath, container
from ..models import Classifier
from ..models.internal import SHIPPED
from ..timeline import Timeline
from ._calibration import Calibration
from ._put_down import Temperatures, put_down_blocks
from ._sleep_features import SLEEP_EPOCH_S, SLEEP_FEATURES, sleep_features
from ._summaries import BLOCK_S, Summaries, Summariser, checked_samples, epoch_starts, group_starts, window_sums
from ._wear import Flags, unmoved_blocks, without_implausible_wear

SLEEP_LABELS = ("awake", "asleep")
SLEEP_MODEL_FILE = "sleep-wrist.weights"
_FILE_KIND = "sleep model"
_FILE_VERSION = 1

_CONTEXT_S = 3600  # to each side
_LEAST_CONTEXT_S = 1200
# Deep sleep can be as still as a table, but not for this long. Other sleep adjoins it, and more lies near it.
_LONGEST_STILL_SLEEP_S = 2 * 3600
_ADJOINING_S = 1200
_NEAR_S = 2 * 3600
_LEAST_SLEEP_NEAR_S = 3600


class WristState(NamedTuple):
    worn: Flags  # for each block
    sleep: Timeline


def find_sleep(xyz: ArrayLike, t: ArrayLike | None = None, *, rate: float | None = None) -> Timeline:
    """Tell sleep from waking, every 30 s, in a whole recording from a wrist.

    The model looks two hours back and ahead, so give it whole nights. It learnt from patients of a sleep clinic, and
    takes lying very still for sleep, as all actigraphy does. Do not give it a phone's recording.

    Parameters
    ----------
    xyz : array of shape (n, 3)
        Acceleration in g, with gravity.
    t : array of shape (n,), optional
        Times in seconds, in order.
    rate : float, optional
        Samples a second, where there is no `t`.

    Returns
    -------
    Timeline
        Rows of 30 s, "asleep" or "awake". Time when the device was not worn or not recording has no row, nor has
        rest with under 20 minutes of recording in the two hours around it.

    Examples
    --------
    >>> t, xyz = jigsaw.read("day.csv").accel.arrays()
    >>> sleep = jigsaw.motion.find_sleep(xyz, t)
    >>> hours = sleep.totals().get("asleep", 0) / 3600
    """
    return wrist_state(summarise_whole(xyz, t, rate)).sleep


def summarise_whole(xyz: ArrayLike, t: ArrayLike | None, rate: float | None = None) -> Summaries:
    """The blocks of a recording, with no calibration."""
    summariser = Summariser(BLOCK_S, Calibration())
    summariser.push(*checked_samples(xyz, t, rate, Calibration()))
    return summariser.summaries()


def wrist_state(
    blocks: Summaries, model: Classifier | None = None, temperatures: Temperatures | None = None
) -> WristState:
    """Wear and sleep are settled together, so that no time is both asleep and off the wrist."""
    put_down = put_down_blocks(blocks, temperatures) if len(blocks) else None
    if put_down is None or put_down.sure.all():
        return WristState(np.zeros(len(blocks), bool), Timeline([], [], [], [], SLEEP_LABELS))
    worn = ~put_down.sure
    # The model reads the hours around each moment, where a watch on its charger would speak for sleep.
    start, features = sleep_features(blocks, worn)
    scores = (model or shipped_sleep_model()).scores(features, SLEEP_FEATURES)
    asleep = scores[:, 1] > scores[:, 0]
    epoch_of_block = epoch_starts(blocks, SLEEP_EPOCH_S)
    firsts = epoch_of_block.searchsorted(start)
    unmoved = _without_deep_sleep(start, (unmoved_blocks(blocks) | put_down.likely)[firsts], asleep)
    worn[worn] = ~unmoved[start.searchsorted(epoch_of_block[worn])]
    worn = without_implausible_wear(blocks, worn)
    scored = worn[firsts] & (~asleep | _has_context(blocks, start))
    begin = np.maximum(start, blocks["first"][0])
    end = np.minimum(start + SLEEP_EPOCH_S, blocks["last"][-1])
    return WristState(worn, Timeline(begin[scored], end[scored], asleep[scored], scores.max(1)[scored], SLEEP_LABELS))


def _has_context(blocks: Summaries, start: Floats) -> Flags:
    """For each epoch: enough was recorded around it to tell sleep from a quiet moment."""
    first = blocks["first"].searchsorted(start - _CONTEXT_S)
    stop = blocks["first"].searchsorted(start + _CONTEXT_S)
    return window_sums(blocks["last"] - blocks["first"] - blocks["gap_s"], first, stop) >= _LEAST_CONTEXT_S


def _without_deep_sleep(start: Floats, unmoved: Flags, asleep: Flags) -> Flags:
    runs = group_starts(unmoved)
    lengths = np.diff(runs, append=len(unmoved))
    begin = start[runs]
    end = start[runs + lengths - 1]

    def other_sleep_s(after: Floats, before: Floats) -> Floats:
        return SLEEP_EPOCH_S * window_sums(asleep & ~unmoved, start.searchsorted(after), start.searchsorted(before))

    adjoining_s = np.maximum(other_sleep_s(begin - _ADJOINING_S, begin), other_sleep_s(end, end + _ADJOINING_S))
    deep_sleep = (end - begin < _LONGEST_STILL_SLEEP_S) & (adjoining_s >= _ADJOINING_S / 2)
    deep_sleep &= other_sleep_s(begin - _NEAR_S, end + _NEAR_S) >= _LEAST_SLEEP_NEAR_S
    return unmoved & ~np.repeat(deep_sleep, lengths)


@cache
def shipped_sleep_model() -> Classifier:
    contents = container.load(os.path.join(SHIPPED, SLEEP_MODEL_FILE), _FILE_KIND, _FILE_VERSION)
    return Classifier("network", contents.fields["inputs"], SLEEP_LABELS, contents.arrays)


def save_sleep_model(model: Classifier, path: StrPath) -> None:
    container.save(path, _FILE_KIND, _FILE_VERSION, {"inputs": model.inputs}, model.arrays)
