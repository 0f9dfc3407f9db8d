"""Epochs of ENMO and MAD after automatic calibration, with wear and sleep."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats
from .._base.storage import StrPath
from .._base.units import DAY_S
from ..errors import InputError
from ..timeline import Timeline
from ._calibration import Calibration, resolve_calibration
from ._calibrator import refine_calibration
from ._pipeline import is_wrist
from ._put_down import Temperatures
from ._samples import Samples
from ._sleep import wrist_state
from ._summaries import BLOCK_S, Summaries, Summariser, checked_samples, epoch_starts, joined_summaries, recorded_spans
from ._wear import unmoved_blocks, without_implausible_wear

Device = Literal["wrist", "body", "phone"]

_EPOCHS_S = tuple(seconds for seconds in range(1, 61) if 60 % seconds == 0)
_MOST_KEPT = 1 << 21  # samples: 42 MB, or nearly six hours at 100 Hz
_CALIBRATE_EVERY_S = DAY_S  # a day and a night bring many poses


@dataclass(frozen=True, eq=False)
class Epochs:
    """A recording as epochs of one length. One that holds no sample has no row.

    Attributes
    ----------
    epoch_s : int
        The length of an epoch in seconds. Each starts at a whole multiple of it.
    start, end : array of float
        The seconds on the input's clock between which each epoch was recorded: its edges, except beside a gap.
    recorded_s : array of float
        The seconds recorded, less any gaps within the epoch.
    enmo_mg : array of float
        Euclidean norm minus one: the mean of the acceleration's length less 1 g, or 0 where that is negative, in mg.
    mad_mg : array of float
        Mean amplitude deviation: the mean distance of that length from its mean, in mg.
    worn : array of bool
        False where the device lay unmoved for an hour or more, or a watch was put down for ten minutes or more.
    calibration : Calibration or None
        What was applied, or None if the still poses were too alike to calibrate from.

    Examples
    --------
    >>> epochs = jigsaw.motion.measure_epochs(np.tile([0, 0, 1.02], (500, 1)), rate=50)
    >>> epochs.start.tolist(), epochs.enmo_mg.round().tolist()
    ([0.0, 5.0], [20.0, 20.0])
    """

    epoch_s: int
    start: Floats
    end: Floats
    recorded_s: Floats
    enmo_mg: Floats
    mad_mg: Floats
    worn: NDArray[np.bool_]
    calibration: Calibration | None

    def __len__(self) -> int:
        return len(self.start)


class Actigraphy(NamedTuple):
    """What is kept of one device's acceleration. Only a wrist has `sleep`."""

    device: Device
    epochs: Epochs
    sleep: Timeline | None
    is_geneactiv: bool = False  # which has cut-points of its own


def measure_epochs(
    xyz: ArrayLike,
    t: ArrayLike | None = None,
    *,
    rate: float | None = None,
    epoch_s: int = 5,
    calibration: Calibration | StrPath | None = None,
    position: str | None = None,
) -> Epochs:
    """Find ENMO, MAD and wear for each epoch of a whole recording from a body-worn device.

    Parameters
    ----------
    xyz : array of shape (n, 3)
        Acceleration in g, with gravity; or in any unit that `calibration` turns into g.
    t : array of shape (n,), optional
        Times in seconds, in order.
    rate : float, optional
        Samples a second, where there is no `t`.
    epoch_s : int
        The length of an epoch in seconds, which must divide a minute.
    calibration : Calibration or path, optional
        By default it is found from the times when the device lay still. ``Calibration()`` leaves the values alone.
    position : {"wrist", "other"}, optional
        On a wrist, shorter non-wear is found too, and a very still hour in the middle of sleep counts as worn.

    Returns
    -------
    Epochs

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> epochs = jigsaw.motion.measure_epochs(xyz, t, position="wrist")
    >>> mean_mg = epochs.enmo_mg[epochs.worn].mean()
    """
    device: Device = "wrist" if is_wrist(position) else "body"
    to_g = resolve_calibration(calibration)
    samples = checked_samples(xyz, t, rate, to_g)
    meter = EpochMeter(checked_epoch(epoch_s), to_g, refine=calibration is None)
    meter.push(*samples)
    return meter.finish(device, lambda: [samples]).epochs


def checked_epoch(seconds: object) -> int:
    if isinstance(seconds, bool) or seconds not in _EPOCHS_S:
        allowed = ", ".join(map(str, _EPOCHS_S))
        raise InputError(f"an epoch (--epoch, epoch_s) must be one of {allowed} seconds, got {seconds!r}")
    return _EPOCHS_S[_EPOCHS_S.index(seconds)]


class EpochMeter:
    """Measures one stream, whose times are finite and in order.

    With `refine`, the calibration is fitted after each day until that succeeds, or else at the end. ENMO cannot be
    corrected afterwards, so `finish` reads the part before that again: usually the first day. A short stream is
    kept instead, so its chunks must not be changed once they are pushed.
    """

    def __init__(self, epoch_s: int, calibration: Calibration, *, refine: bool, may_be_short: bool = True) -> None:
        self._epoch_s = epoch_s
        self._calibration = calibration
        self._calibrated = not refine
        self._calibrated_from = -np.inf
        self._next_fit: float | None = None
        self._summarisers = self._new_summarisers()
        self._kept: list[Samples] | None = [] if refine and may_be_short else None
        self._kept_count = 0

    def push(self, xyz: NDArray[np.float32], t: Floats) -> None:
        if self._kept is not None:
            self._kept.append((xyz, t))
            self._kept_count += len(t)
            if self._kept_count > _MOST_KEPT:
                self._kept = None
        while len(t) and not self._calibrated:
            if self._next_fit is None:
                self._next_fit = np.floor(t[0] / 60) * 60 + _CALIBRATE_EVERY_S
            due = int(t.searchsorted(self._next_fit))
            if due == len(t):
                break
            _push_all(self._summarisers, xyz[:due], t[:due])
            self._fit(self._next_fit)
            self._next_fit = None
            xyz = xyz[due:]
            t = t[due:]
        _push_all(self._summarisers, xyz, t)

    def finish(
        self,
        device: Device,
        read_again: Callable[[], Iterable[Samples]],
        temperatures: tuple[Floats, Floats] | None = None,
    ) -> Actigraphy:
        """`read_again` gives the same samples from their start. `temperatures` are times and degrees Celsius."""
        if not self._calibrated:
            self._fit(np.inf)
        summaries = self._calibrated_summaries(read_again)
        blocks = summaries[BLOCK_S]
        sleep = None
        if device == "wrist":
            worn, sleep = wrist_state(blocks, temperatures=temperatures and Temperatures(*temperatures))
        elif device == "body":
            worn = without_implausible_wear(blocks, ~unmoved_blocks(blocks))
        else:
            worn = ~unmoved_blocks(blocks)
        rows = summaries[self._epoch_s]
        start, end = recorded_spans(rows, self._epoch_s)
        epochs = Epochs(
            epoch_s=self._epoch_s,
            start=start,
            end=end,
            recorded_s=np.maximum(end - start - rows["gap_s"], 0),
            enmo_mg=1000 * np.maximum(rows["enmo"], 0, dtype=np.float64),
            mad_mg=1000 * rows["mad"].astype(np.float64),
            worn=worn[epoch_starts(blocks, 60).searchsorted(epoch_starts(rows, 60))],  # wear changes on the minute
            calibration=self._calibration if self._calibrated else None,
        )
        return Actigraphy(device, epochs, sleep)

    def _new_summarisers(self) -> list[Summariser]:
        return [Summariser(seconds, self._calibration) for seconds in dict.fromkeys((BLOCK_S, self._epoch_s))]

    def _fit(self, now: float) -> None:
        refined = refine_calibration(self._summarisers[0].summaries(), self._calibration)
        if refined is None:
            return
        self._calibration = refined
        self._calibrated = True
        self._calibrated_from = now
        self._summarisers = self._new_summarisers()

    def _calibrated_summaries(self, read_again: Callable[[], Iterable[Samples]]) -> dict[int, Summaries]:
        earlier = self._new_summarisers()
        if self._calibrated_from > -np.inf:
            for xyz, t in read_again() if self._kept is None else self._kept:
                stop = int(t.searchsorted(self._calibrated_from))
                _push_all(earlier, xyz[:stop], t[:stop])
                if stop < len(t):
                    break
        return {
            before.epoch_s: joined_summaries([before.summaries(), after.summaries()])
            for before, after in zip(earlier, self._summarisers, strict=True)
        }


def _push_all(summarisers: list[Summariser], xyz: NDArray[np.float32], t: Floats) -> None:
    for summariser in summarisers:
        summariser.push(xyz, t)
