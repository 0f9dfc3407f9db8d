"""What the sleep model reads: how often the wrist moved, and in what way, before and after each 30 s.

Every threshold lies above a sensor's noise and no axis is special, so that the features carry over between devices.
"""

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from ._summaries import STILL_SD_G, Summaries, epoch_starts, greatest_axis, group_starts, window_sums

SLEEP_EPOCH_S = 30
_REACHES_S = (90, 300, 900, 2700, 7200)
_LONGEST_WAIT_S = 7200
_NOISE_RANGE_SDS = 8

_SIGNS = ("moved", "turn", "active", "vigorous", "shaken", "twitch", "glide", "return", "drift")
_EVENTS = ("moved", "turn", "active", "busy")
SLEEP_FEATURES = (
    *(f"{sign}_{side}_{reach}s" for reach in _REACHES_S for side in ("before", "after") for sign in _SIGNS),
    *(f"{side}_{event}" for event in _EVENTS for side in ("since", "until")),
)


def sleep_features(blocks: Summaries, worn: NDArray[np.bool_] | None = None) -> tuple[Floats, NDArray[np.float32]]:
    """The start of each 30 s that holds a worn block, and its row of SLEEP_FEATURES."""
    epoch_of_block = epoch_starts(blocks, SLEEP_EPOCH_S)
    firsts = group_starts(epoch_of_block)
    start = epoch_of_block[firsts]
    signs = _signs_of_movement(blocks, firsts)
    if worn is not None:
        start = start[worn[firsts]]
        signs = {name: values[worn[firsts]] for name, values in signs.items()}
    shares = np.column_stack([signs[name] for name in _SIGNS])
    columns = []
    for reach in _REACHES_S:
        columns.append(np.sqrt(_mean_around(start, shares, reach, 0)))
        columns.append(np.sqrt(_mean_around(start, shares, 0, reach)))
    events = {
        "moved": signs["moved"] > 0,
        "turn": signs["turn"] > 0,
        "active": signs["active"] >= 0.5,
        "busy": _mean_around(start, signs["active"][:, None], 150, 150)[:, 0] > 0.4,
    }
    columns += [_waits(start, events[name]) for name in _EVENTS]
    return start, np.hstack(columns, dtype=np.float32)


def _signs_of_movement(blocks: Summaries, firsts: NDArray[np.intp]) -> dict[str, Floats]:
    """From 0 to 1 for each epoch. People who lie awake shift a little ("drift"), where sleepers twitch and roll."""
    lengths = np.diff(firsts, append=len(blocks))

    def most(values: NDArray[np.floating]) -> NDArray[np.floating]:
        return np.maximum.reduceat(values, firsts)

    def share(flags: NDArray[np.bool_]) -> Floats:
        return np.asarray(np.add.reduceat(flags, firsts, dtype=np.float64) / lengths)

    spread = np.sqrt(greatest_axis(blocks["variance"]))
    swing = greatest_axis(blocks["high"] - blocks["low"])
    turn = _changes(blocks["mean"])
    drift = _changes(np.add.reduceat(blocks["mean"], firsts) / lengths[:, None])
    noise = min(float(np.percentile(spread, 10)), STILL_SD_G)
    most_spread = most(spread)
    most_turn = most(turn)
    signs = {
        "moved": (most_spread > 0.02) | (most_turn > 0.03),
        "turn": most_turn > 0.15,
        "active": share(spread > 0.04),
        "vigorous": share(spread > 0.12),
        "shaken": share(blocks["mad"] > 0.04),
        "twitch": (most(swing) > max(0.08, _NOISE_RANGE_SDS * noise)) & (most_turn < 0.03),
        "glide": share((turn > 0.1) & (blocks["mad"] < 0.02)),
        "return": (most_turn > 0.15) & (drift < 0.1),
        "drift": (drift > 0.01) & (most_spread < 0.02),
    }
    return {name: np.asarray(values, np.float64) for name, values in signs.items()}


def _changes(poses: Floats) -> Floats:
    """The distance in g of each mean reading from the one before."""
    return np.asarray(np.linalg.norm(np.diff(poses, axis=0, prepend=poses[:1]), axis=1))


def _mean_around(start: Floats, values: Floats, before_s: float, after_s: float) -> Floats:
    """Over the epochs that were recorded."""
    first = start.searchsorted(start - before_s)
    stop = start.searchsorted(start + after_s, "right")
    return np.asarray(np.maximum(window_sums(values, first, stop), 0) / (stop - first)[:, None])


def _waits(start: Floats, happens: NDArray[np.bool_]) -> Floats:
    """The logarithms of the minutes since and until an event. Putting the device on or off is one."""
    times = np.concatenate([start[:1] - SLEEP_EPOCH_S, start[happens], start[-1:] + SLEEP_EPOCH_S])
    since = start - times[times.searchsorted(start, "right") - 1]
    until = times[times.searchsorted(start)] - start
    return np.asarray(np.log1p(np.minimum(np.column_stack([since, until]), _LONGEST_WAIT_S) / 60))
