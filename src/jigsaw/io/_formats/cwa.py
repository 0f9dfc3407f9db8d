"""Axivity's CWA: 512-byte blocks of samples, each with one time stamp.

The sensor runs a percent or two off its nominal rate, so samples are timed between the stamps of their blocks.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._native import io as native
from .. import _text as text
from .._log import Log
from .._options import Options
from .._source import Source
from .._thermometer import Thermometer
from .._track import AccelRows, AccelTrack, Samples
from .wearable import wearable_track

_BLOCK = np.dtype(
    [
        ("magic", "S2"),
        ("length", "<u2"),
        ("fraction", "<u2"),  # of a second, in 15 bits, if the top bit is set
        ("session", "<u4"),
        ("sequence", "<u4"),
        ("stamp", "<u4"),
        ("light", "<u2"),  # its top three bits scale the acceleration
        ("temperature", "<u2"),
        ("events", "u1"),
        ("battery", "u1"),
        ("rate", "u1"),
        ("layout", "u1"),  # the number of axes, then the bytes of each; 0 bytes means packed
        ("stamped_sample", "<i2"),
        ("samples", "<u2"),
        ("data", "u1", 480),
        ("checksum", "<u2"),
    ]
)
_SIZE = _BLOCK.itemsize
_MARK = re.compile(rb"AX\xfc\x01(?=.{508})", re.DOTALL)  # the magic and the length, of a block that is all there
_ERASED = b"\xff"  # memory that was never written
_BLOCKS_AT_ONCE = 512
_BLOCKS_A_TEMPERATURE = 6  # under a minute, even at 12.5 Hz
_TIMING = ["fraction", "stamp", "rate", "stamped_sample", "samples"]
_COUNTS_PER_G = 256
_IS_LAYOUT = np.isin(np.arange(256), (0x30, 0x32, 0x62, 0x92))
_MOST_DRIFT = 0.1
_HEADER_BYTES = 1024
_ON_WRIST = re.compile(rb"_p=[\w+%]{0,20}wrist", re.IGNORECASE)  # in the header's URL-encoded notes


def open_cwa(source: Source, options: Options) -> AccelTrack:
    on_wrist = bool(_ON_WRIST.search(source.head(_HEADER_BYTES)))
    thermometer = Thermometer()
    rows = partial(_rows, source, thermometer)
    return wearable_track(source, "Axivity CWA", rows, options, on_wrist=on_wrist, thermometer=thermometer)


def _rows(source: Source, thermometer: Thermometer, log: Log) -> Iterator[AccelRows]:
    """Each batch waits for the next, whose first stamp times its last samples."""
    before, waiting = np.empty(0, _BLOCK), np.empty(0, _BLOCK)
    for blocks in _intact_blocks(source, log):
        some = blocks[::_BLOCKS_A_TEMPERATURE]
        thermometer.note(_unpack_stamps(some["stamp"]), (some["temperature"] & 0x3FF) * (75 / 256) - 50)
        if len(waiting):
            yield _decode(before, waiting, blocks[:1])
        before, waiting = waiting[-1:], blocks
    if len(waiting):
        yield _decode(before, waiting, waiting[:0])


def _intact_blocks(source: Source, log: Log) -> Iterator[NDArray[Any]]:
    """After damage the next block is found by its mark, as a lost byte puts all later ones out of step."""
    layout, rest = None, b""
    skipped = 0
    for data in text.blocks(text.after(source, _HEADER_BYTES), _BLOCKS_AT_ONCE * _SIZE, log):
        data = rest + data
        blocks = np.frombuffer(data, _BLOCK, len(data) // _SIZE)
        starts = np.arange(len(blocks)) * _SIZE
        intact = _are_intact(blocks, layout)
        if not intact.all():
            starts = np.array([found.start() for found in _MARK.finditer(data)], np.intp)
            blocks = sliding_window_view(np.frombuffer(data, np.uint8), _SIZE)[starts].view(_BLOCK)[:, 0]
            intact = _are_intact(blocks, layout)
            blocks, starts = blocks[intact], starts[intact]
        end = 0
        if len(blocks):
            holes = np.diff(starts, prepend=-_SIZE - skipped) - _SIZE
            log.repair("damaged_blocks", np.ceil(holes / _SIZE).sum())
            layout, end, skipped = blocks["layout"][0], int(starts[-1]) + _SIZE, 0
            yield blocks
        undecided = max(end, len(data) - _SIZE + 1)
        skipped += len(data[end:undecided].strip(_ERASED))
        rest = data[undecided:]
    whole, part = divmod(skipped + len(rest.strip(_ERASED)), _SIZE)
    log.repair("damaged_blocks", whole)
    log.repair("cut_off_files", part > 0)


def _are_intact(blocks: NDArray[Any], layout: int | None) -> NDArray[np.bool_]:
    words = blocks.view("<u2").reshape(-1, _SIZE // 2)
    intact = (blocks["magic"] == b"AX") & (words.sum(axis=1, dtype=np.uint16) == 0) & (blocks["samples"] > 0)
    intact &= _IS_LAYOUT[blocks["layout"]]
    if intact.any():
        layout = layout or blocks["layout"][intact][0]
        intact &= (blocks["layout"] == layout) & (blocks["samples"] <= _capacity(int(layout)))
    return np.asarray(intact)


def _capacity(layout: int) -> int:
    return 480 // (2 * (layout >> 4) if layout & 15 else 4)


def _decode(before: NDArray[Any], blocks: NDArray[Any], after: NDArray[Any]) -> AccelRows:
    capacity = _capacity(int(blocks["layout"][0]))
    starts, steps = _timing(np.concatenate([before[_TIMING], blocks[_TIMING], after[_TIMING]]))
    own = slice(len(before), len(before) + len(blocks))
    t = steps[own, None] * np.arange(capacity, dtype=np.float64)
    t += starts[own, None]
    xyz = _samples(blocks, capacity)
    if (blocks["samples"] == capacity).all():
        return t.ravel(), xyz
    filled = np.arange(capacity) < blocks["samples"][:, None]
    return t[filled], xyz[filled.ravel()]


def _samples(blocks: NDArray[Any], capacity: int) -> Samples:
    layout = int(blocks["layout"][0])
    if not layout & 15:
        return native.unpack_10_bits(blocks["data"]).reshape(-1, 3)
    axes = layout >> 4
    first = 0 if axes == 3 else 3  # the gyroscope comes first
    counts = np.ascontiguousarray(blocks["data"].view("<i2")[:, : capacity * axes], np.int16).reshape(-1, axes)
    xyz = native.scale_counts(counts, range(first, first + 3), [1 / _COUNTS_PER_G] * 3, [0, 0, 0])
    by_block = xyz.reshape(len(blocks), -1)
    by_block *= (0.5 ** (blocks["light"] >> 13)).astype(np.float32)[:, None]
    return xyz


def _timing(blocks: NDArray[Any]) -> tuple[Floats, Floats]:
    """The time of each block's first sample, and the step between its samples."""
    rate = 3200.0 / 2.0 ** (15 - (blocks["rate"] & 15).astype(np.int64))
    fraction = np.where(blocks["fraction"] >> 15, (blocks["fraction"] & 0x7FFF) / 32768.0, 0.0)
    # For old readers the firmware moved the stamped sample back to the whole second; this undoes that.
    stamped = blocks["stamped_sample"] + np.floor(fraction * rate)
    seconds, samples = _unpack_stamps(blocks["stamp"]) + fraction, blocks["samples"].astype(np.float64)
    apart = samples[:-1] + np.diff(stamped)
    measured = np.diff(seconds) / np.where(apart > 0, apart, np.nan)
    usable = np.abs(measured * rate[:-1] - 1) < _MOST_DRIFT
    usual = np.full(len(blocks), np.median(measured[usable])) if usable.any() else 1 / rate
    starts = seconds - stamped * usual
    spread = np.diff(starts, append=np.inf) / samples
    return starts, np.where(np.abs(spread * rate - 1) < _MOST_DRIFT, spread, usual)


def _unpack_stamps(packed: NDArray[np.uint32]) -> Floats:
    bits = packed.astype(np.int64)
    months = (30 + (bits >> 26)) * 12 + ((bits >> 22) & 15) - 1
    days = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + ((bits >> 17) & 31) - 1
    seconds = ((bits >> 12) & 31) * 3600 + ((bits >> 6) & 63) * 60 + (bits & 63)
    return np.asarray(days * 86_400 + seconds, np.float64)
