"""What every format module returns: one sensor's data in one file, not yet cleaned."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import IntEnum
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from ._claims import Claims
from ._clock import Clock
from ._log import Log
from ._modes import ModeSpan
from ._source import Source

# Times in seconds, and contiguous columns: x, y, z as stored, or latitude, longitude, accuracy, speed.
Rows = tuple[Floats, Sequence[Floats]]
Samples = NDArray[np.float32]
# A wearable's reader gives rows of x, y and z in g instead, which need no packing.
AccelRows = tuple[Floats, Sequence[Floats] | Samples]
Sound = NDArray[np.float32] | NDArray[np.int16]  # (frames, channels); 16-bit PCM stays as it is stored
_PLAUSIBLE_C = (-20, 60)  # anything else is in another unit, or no reading


class Thermometer:
    """A wearable's temperature, a reading a minute, noted as its rows are read so that it needs no pass of its own.

    `offset_s` is how far the times that it is given are ahead of the track's.
    """

    def __init__(self) -> None:
        self.offset_s = 0.0
        self._by_minute: dict[float, float] = {}

    def note(self, t: Floats, celsius: Floats) -> None:
        known = (celsius > _PLAUSIBLE_C[0]) & (celsius < _PLAUSIBLE_C[1]) & np.isfinite(t)
        minutes = np.floor(t[known] / 60) * 60
        firsts = np.flatnonzero(np.diff(minutes, prepend=-np.inf))
        self._by_minute.update(zip(minutes[firsts].tolist(), celsius[known][firsts].tolist(), strict=True))

    def readings(self) -> list[tuple[float, float]]:
        return [(minute - self.offset_s, celsius) for minute, celsius in self._by_minute.items()]


class Gap(NamedTuple):
    """Sound that is lost, where the file says when it goes on."""

    seconds: float


class Label(NamedTuple):
    start: float
    end: float
    name: str
    confidence: float


def columns_of(axes: Sequence[Floats] | Samples) -> Sequence[Floats]:
    return list(np.ascontiguousarray(axes.T, np.float64)) if isinstance(axes, np.ndarray) else axes


class Decoder(NamedTuple):
    """A sound file, ready to be decoded any number of times."""

    format: str
    rate: int
    channels: int
    blocks: Callable[[Log], Iterator[Sound | Gap]]


class Signal(IntEnum):
    """What three axes measure, most useful first."""

    TOTAL = 0
    UNCALIBRATED = 1
    LINEAR = 2
    GRAVITY = 3


@dataclass(frozen=True, eq=False)
class Track:
    _: KW_ONLY
    source: Source
    name: str
    format: str
    clock: Clock
    start: float  # orders the pieces of a stream
    localised: bool = False  # its stamps are of a wall clock, and were turned into UTC by the zone
    log: Log = field(default_factory=Log)  # what was assumed to open it
    claims: Claims = field(default_factory=dict)  # and where each fact came from

    @property
    def short_name(self) -> str:
        return PurePath(self.source.name).name + self.name.removeprefix(self.source.name)


@dataclass(frozen=True, eq=False)
class AccelTrack(Track):
    _: KW_ONLY
    rows: Callable[[Log], Iterator[AccelRows]]
    signal: Signal
    unit: str
    table: str = ""  # the name of the table that it came from, which may hold others
    unit_guessed: bool = False
    counts_per_g: float | None = None  # as the values suggest, if the unit is counts
    preferred: bool = True  # false if nothing shows that it is the phone's acceleration
    position: str | None = None  # where the file says that the device was worn
    body_worn: bool = False  # from a wearable, not a phone
    thermometer: Thermometer | None = None  # filled as the rows are read
    sleeps: bool = False  # its zeros stand for rest
    may_hold: bool = False  # an app may have written old values again
    stated_signal: Signal | None = None  # what its names or format say, even if the values overruled that
    as_told: "AccelTrack | None" = None  # the same under the user's word on gravity, if that differs
    gravity: "AccelTrack | None" = None  # to be added to a linear signal

    @property
    def has_gravity(self) -> bool:
        return self.signal is not Signal.LINEAR or self.gravity is not None


@dataclass(frozen=True, eq=False)
class PositionTrack(Track):
    _: KW_ONLY
    rows: Callable[[Log], Iterator[Rows]]
    modes: Sequence[ModeSpan] = ()
    known_rows: int = 0  # their number, if they have been counted


@dataclass(frozen=True, eq=False)
class AudioTrack(Track):
    _: KW_ONLY
    blocks: Callable[[Log], Iterator[Sound | Gap]]
    rate: int
    channels: int


@dataclass(frozen=True, eq=False)
class SoundLabelTrack(Track):
    _: KW_ONLY
    rows: Sequence[Label]
