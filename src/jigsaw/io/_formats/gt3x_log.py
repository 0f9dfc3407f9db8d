"""The records of a .gt3x file's log.bin. While the device lies still it may sleep, and then it writes no samples."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._native import io as native
from .. import _limits as limits
from .. import _text as text
from .._clean.resting import at_rest
from .._log import Log
from .._source import Source
from .._track import AccelRows, Samples

_DAMAGED = -1
_ACTIVITY = 0  # 12-bit values, y first
_EVENT = 3
_METADATA = 6
_PARAMETERS = 21
_ACTIVITY_2 = 26  # 16-bit values, x first
_ACTIVITY_3 = 27  # of an .agdc; ActiGraph has published no layout for it
_FALLS_ASLEEP = 8  # events
_WAKES = 9
_ACCEL_SCALE = 55 << 16  # keys of parameters
_FEATURES = 2 << 16 | 1
_SLEEP_FEATURE = 1 << 2
_BLOCK_BYTES = 1 << 20
_FILLED_ROWS = 1 << 16


@dataclass(frozen=True)
class Setup:
    """What the first records say."""

    counts_per_g: float = math.nan
    sleeps: bool = True
    subject: str = ""
    is_undocumented: bool = False


def read_setup(source: Source) -> Setup:
    head = source.head(1 << 14)
    parameters: dict[int, int] = {}
    subject = ""
    records = native.index_gt3x(head, True)[0]
    for kind, _, offset, size in records.tolist():
        if kind == _METADATA:
            subject += head[offset : offset + size].decode(errors="replace")
        elif kind == _PARAMETERS:
            parameters.update(np.frombuffer(head, "<u4", size // 8 * 2, offset).reshape(-1, 2).tolist())
    sleeps = bool(parameters.get(_FEATURES, _SLEEP_FEATURE) & _SLEEP_FEATURE)
    kinds = {*records[records[:, 3] > 1, 0].tolist()}
    is_undocumented = _ACTIVITY_3 in kinds and kinds.isdisjoint((_ACTIVITY, _ACTIVITY_2))
    return Setup(_as_float(parameters.get(_ACCEL_SCALE, 0)), sleeps, subject, is_undocumented)


def _as_float(word: int) -> float:
    """A signed fraction of 23 bits below a signed power of two."""
    stored = word.to_bytes(4, "little")
    fraction = int.from_bytes(stored[:3], "little", signed=True)
    return math.ldexp(fraction, int.from_bytes(stored[3:], "little", signed=True) - 23)


def unpacked(payloads: NDArray[np.uint8], counts_per_g: float) -> Samples:
    """The samples in rows of 12-bit values."""
    return native.unpack_12_bits(payloads, (1, 0, 2), [1 / counts_per_g] * 3, [0, 0, 0])


class LogReader:
    """One pass over a log. The seconds that it leaves out in idle sleep are filled with the last pose."""

    def __init__(self, rate: int, counts_per_g: float, sleeps: bool, log: Log) -> None:
        self._rate = rate
        self._counts_per_g = counts_per_g
        self._sleeps = sleeps
        self._log = log
        self._packed_bytes = (9 * rate + 1) // 2
        self._pose: Floats | None = None
        self._next_second = 0
        self._asleep = False  # as an event said
        self._interrupted = False  # by damage or a cable, so that a gap is no sign of sleep
        self._latest = 0
        self._sleep_left_s = limits.SILENT_SLEEP_S

    def rows(self, source: Source) -> Iterator[AccelRows]:
        rest = b""
        for block in text.blocks(source, _BLOCK_BYTES, self._log):
            data = rest + block
            records, used = native.index_gt3x(data, False)
            yield from self._records(data, records)
            rest = data[used:]
        yield from self._records(rest, native.index_gt3x(rest, True)[0])
        if self._asleep:
            yield from self._rest_until(self._latest)

    def _records(self, data: bytes, records: NDArray[np.int64]) -> Iterator[AccelRows]:
        if not len(records):
            return
        kinds, seconds, _, sizes = records.T
        self._sleep_left_s += limits.SLEEP_A_RECORD_S * len(records)
        self._latest = max(self._latest, int(seconds.max()))
        is_packed = (kinds == _ACTIVITY) & (sizes == self._packed_bytes)
        is_sampled = is_packed | ((kinds == _ACTIVITY_2) & (sizes == 6 * self._rate))
        is_sign = (kinds == _DAMAGED) | (kinds == _EVENT) | (kinds == _ACTIVITY) | (kinds == _ACTIVITY_2)
        places = np.flatnonzero(is_sampled | is_sign)
        # Runs of samples in consecutive seconds, and each other record alone.
        follows = is_sampled[places][1:] & is_sampled[places][:-1]
        follows &= (np.diff(seconds[places]) == 1) & (np.diff(kinds[places]) == 0)
        for run in np.split(records[places], np.flatnonzero(~follows) + 1) if len(places) else ():
            kind, second, offset, size = run[0].tolist()
            if (kind, size) in ((_ACTIVITY, self._packed_bytes), (_ACTIVITY_2, 6 * self._rate)):
                yield from self._samples(data, run)
            else:
                yield from self._sign(kind, second, data[offset : offset + size])

    def _sign(self, kind: int, second: int, payload: bytes) -> Iterator[AccelRows]:
        if kind == _EVENT and payload == bytes([_FALLS_ASLEEP]):
            self._asleep = True
        elif kind == _EVENT and payload != bytes([_WAKES]):
            return
        else:
            if self._asleep and kind != _DAMAGED:
                yield from self._rest_until(second)
                self._asleep = False
            is_damage = kind != _EVENT and len(payload) != 1  # a record of one byte marks a cable being plugged in
            self._log.repair("damaged_blocks", is_damage and not self._interrupted)
            self._interrupted = kind != _EVENT

    def _samples(self, data: bytes, run: NDArray[np.int64]) -> Iterator[AccelRows]:
        kind, first_second, _, size = run[0].tolist()
        if self._asleep or (self._sleeps and not self._interrupted):
            yield from self._rest_until(first_second)
        payloads = sliding_window_view(np.frombuffer(data, np.uint8), size)[run[:, 2]]
        if kind == _ACTIVITY:
            xyz = unpacked(payloads, self._counts_per_g)
        else:
            counts = payloads.view("<i2").astype(np.int16, copy=False).reshape(-1, 3)
            xyz = native.scale_counts(counts, (0, 1, 2), [1 / self._counts_per_g] * 3, [0, 0, 0])
        self._pose = xyz[-1].astype(np.float64)
        self._next_second = first_second + len(run)
        self._asleep = False
        self._interrupted = False
        yield self._times(first_second, self._next_second), xyz

    def _rest_until(self, stop: int) -> Iterator[AccelRows]:
        seconds = stop - self._next_second
        if self._pose is None or not 0 < seconds <= self._sleep_left_s:
            return
        self._sleep_left_s -= seconds
        self._log.repair("idle_sleep", seconds * self._rate)
        second_of_rest = np.tile(at_rest(self._pose).astype(np.float32), (self._rate, 1))
        step = _FILLED_ROWS // self._rate
        for first in range(self._next_second, stop, step):
            t = self._times(first, min(first + step, stop))
            yield t, np.tile(second_of_rest, (len(t) // self._rate, 1))
        self._next_second = stop

    def _times(self, first: int, stop: int) -> Floats:
        return native.even_times(np.arange(first, stop, dtype=np.float64), 1 / self._rate, self._rate)
