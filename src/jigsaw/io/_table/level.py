"""What the values of three axes show: their size, whether gravity is in them, and in which unit."""

import math
from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats
from .._options import PER_G

USUAL_UNITS = ("g", "m/s2", "mg")
_AVERAGED_S = 1.5  # a stride or more, so that movement cancels and gravity stays
_AVERAGED_ROWS = 15
_RHYTHM_WINDOW_S = 4.0
_STRIDE_S = (0.3, 1.4)
_GAIT_HZ = (0.8, 3.2)
_RUNNING_HZ = 2.3
# Nearly all walks and runs stay under these, as RMS in g. In m/s², nearly all are above them.
_HARDEST_WALK_G = 1.2
_HARDEST_RUN_G = 2.7
_GENTLEST_WALK_G = 0.12


@dataclass(frozen=True, eq=False)
class Level:
    """The size of three axes, in their own unit."""

    xyz: Floats  # without all-zero rows
    step_s: float
    size: float = 0.0  # median length of a sample
    size_spread: float = 0.0  # the range of the middle 90% of lengths, over `size`
    lasting: float = 0.0  # median length of a short average: gravity, if there is any
    lasting_spread: float = math.inf  # its interquartile range, over `lasting`
    whole: bool = False
    signed: bool = False
    raised: bool = False  # every axis stays far above zero, as an analogue sensor's counts do
    zeros: float = 1.0  # share of all-zero rows

    @property
    def seconds(self) -> float:
        return len(self.xyz) * self.step_s

    @property
    def steady(self) -> bool:
        return self.lasting > 0.45 * self.size and self.lasting_spread < 0.35

    @property
    def unit(self) -> str | None:
        """The usual unit in which the lasting part is about 1 g."""
        if self.whole and self.raised:
            return None
        return next((unit for unit in USUAL_UNITS if self.steady and 0.6 < self.lasting / PER_G[unit] < 1.5), None)

    @property
    def misfit(self) -> float:
        """How unlike acceleration with gravity the values are."""
        return abs(math.log(self.lasting / PER_G[self.unit])) + self.lasting_spread if self.unit else math.inf


def measure(xyz: Floats, step_s: float) -> Level:
    axes = np.ascontiguousarray(xyz.T)  # reductions across three long rows are much the faster
    finite = (np.abs(axes) < 1e30).all(axis=0)
    live = axes.compress(finite & (axes != 0).any(axis=0), axis=1).T
    if not len(live):
        return Level(live, step_s)
    least, lower, size, upper, most = _percentiles(_lengths(live), 5, 25, 50, 75, 95)
    whole = bool(np.all(live == np.round(live)) and np.abs(live).max() > 16)
    lowest = float(live.min())
    signed = lowest < 0
    # At a few hertz it takes longer for movement to cancel. Counts for each epoch must stay as uneven as they are.
    averaged_s = _AVERAGED_S if whole and not signed else max(_AVERAGED_S, _AVERAGED_ROWS * step_s)
    low, lasting, high = _percentiles(_lengths(_windows(live, step_s, averaged_s).mean(axis=1)), 25, 50, 75)
    if upper - lower < 0.2 * size:  # gravity in a device that turns: its direction averages out, but not its size
        low, lasting, high = lower, size, upper
    return Level(
        live,
        step_s,
        size=size,
        size_spread=(most - least) / max(size, 1e-30),
        lasting=lasting,
        lasting_spread=(high - low) / max(lasting, 1e-30),
        whole=whole,
        signed=signed,
        raised=lowest > 0.25 * size,
        zeros=1 - len(live) / np.count_nonzero(finite),
    )


def resting_size(level: Level) -> float | None:
    """The length of the vector where the device lies still, which is 1 g whatever it does in between."""
    if not len(level.xyz) or level.step_s > _AVERAGED_S / 5:  # too few rows to tell stillness from chance
        return None
    windows = _windows(level.xyz, level.step_s, _AVERAGED_S)
    sizes = _lengths(windows.mean(axis=1))
    wobble = _lengths(windows.std(axis=1))
    still = (wobble > 0) & (wobble < 0.05 * sizes)
    return float(np.median(sizes[still])) if still.any() else None


def counts_per_g(level: Level) -> float | None:
    """Digital accelerometers give a power of two for 1 g. Analogue ones have an unknown zero."""
    resting = resting_size(level)
    gravity = resting or level.lasting
    if level.raised or not gravity or not (resting or level.lasting > 0.35 * level.size):
        return None
    # The swing of a limb can add nearly a half to the average, or take a fifth from it.
    least, most = (0.84, 1.19) if resting or level.size_spread < 0.5 else (0.78, 1.45)
    scale = 2.0 ** math.floor(math.log2(gravity / least))
    return scale if gravity < most * scale else None


def is_gait_in_g(level: Level) -> bool:
    """Whether gravity-free values have the rhythm of a walk or run, at a size that would be too faint in m/s²."""
    if not 1e-4 < level.step_s < 0.15 or level.seconds < 2 * _STRIDE_S[1]:
        return False
    windows = _windows(level.xyz, level.step_s, _RHYTHM_WINDOW_S)
    rows = windows.shape[1]
    windows = windows - windows.mean(axis=1, keepdims=True)
    rms = _lengths(windows.std(axis=1))
    power = (np.abs(np.fft.rfft(windows, 2 * rows, axis=1)) ** 2).sum(axis=2)
    peak_hz = np.fft.rfftfreq(2 * rows, level.step_s)[power.argmax(axis=1)]
    correlation = np.fft.irfft(power, axis=1)[:, :rows] / (rows - np.arange(rows))
    shortest, longest = (round(seconds / level.step_s) for seconds in _STRIDE_S)
    repeats = correlation[:, shortest:longest].max(axis=1) > 0.6 * correlation[:, 0]
    gait = repeats & (peak_hz > _GAIT_HZ[0]) & (peak_hz < _GAIT_HZ[1]) & (rms > _GENTLEST_WALK_G)
    if np.count_nonzero(gait) < min(3, len(gait) / 2) or np.mean(rms > _HARDEST_RUN_G) > 0.05:
        return False
    hardest = np.where(peak_hz > _RUNNING_HZ, _HARDEST_RUN_G, _HARDEST_WALK_G)
    return bool(np.mean((rms < hardest)[gait]) > 0.75)


def _windows(xyz: Floats, step_s: float, seconds: float) -> Floats:
    rows = int(min(max(seconds / max(step_s, 1e-4), 1), len(xyz)))
    return xyz[: len(xyz) // rows * rows].reshape(-1, rows, 3)


def _percentiles(values: Floats, *percents: int) -> list[float]:
    """As `np.percentile`, which takes several times as long as a sort."""
    ordered = np.sort(values)
    places = [divmod((len(values) - 1) * percent, 100) for percent in percents]
    return [float(ordered[at] + (ordered[at + (part > 0)] - ordered[at]) * part / 100) for at, part in places]


def _lengths(xyz: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", xyz, xyz)))
