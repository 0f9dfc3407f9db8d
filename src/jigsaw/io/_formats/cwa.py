"""Axivity's CWA: 512-byte blocks of samples, each with one time stamp.

The sensor runs a percent or two off its nominal rate, so samples are timed between the stamps of their blocks.
"""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from .. import _text as text
from .._log import Log
from .._options import Options
from .._source import Source
from .._track import AccelRows, AccelTrack, Samples, Thermometer
from .wearable import wearable_track, with_next

_SIZE = 512
_ERASED = b"\xff"  # memory that was never written
_BLOCKS_AT_ONCE = 2048
_BLOCKS_A_RATE = 512  # the true rate, which drifts with the temperature, is measured over so many
_BLOCKS_A_TEMPERATURE = 6  # under a minute, even at 12.5 Hz
_MOST_DRIFT = 0.1
_NO_BLOCK = np.full(6, np.nan)
_HEADER_BYTES = 1024
_ON_WRIST = re.compile(rb"_p=[\w+%]{0,20}wrist", re.IGNORECASE)  # in the header's URL-encoded notes


def open_cwa(source: Source, options: Options) -> AccelTrack:
    on_wrist = bool(_ON_WRIST.search(source.head(_HEADER_BYTES)))
    thermometer = Thermometer()
    rows = partial(_rows, source, thermometer)
    return wearable_track(source, "Axivity CWA", rows, options, on_wrist=on_wrist, thermometer=thermometer)


def _rows(source: Source, thermometer: Thermometer, log: Log) -> Iterator[AccelRows]:
    before = _NO_BLOCK
    for (blocks, xyz), following in with_next(_intact_blocks(source, log)):
        _, seconds, *_, celsius = blocks[::_BLOCKS_A_TEMPERATURE].T
        thermometer.note(seconds, celsius)
        yield _times(before, blocks, following[0][0] if following else _NO_BLOCK), xyz
        before = blocks[-1]


def _intact_blocks(source: Source, log: Log) -> Iterator[tuple[Floats, Samples]]:
    """Batches of a row of `jg_cwa_block` for each block, with their samples. Counts the blocks between as damaged."""
    layout = skipped = 0
    rest = b""
    for data in text.blocks(text.after(source, _HEADER_BYTES), _BLOCKS_AT_ONCE * _SIZE, log):
        data = rest + data
        blocks, xyz, layout = native.read_cwa(data, layout)
        end = 0
        if len(blocks):
            offsets = blocks[:, 0]
            holes = np.diff(offsets, prepend=-_SIZE - skipped) - _SIZE
            log.repair("damaged_blocks", np.ceil(holes / _SIZE).sum())
            end, skipped = int(offsets[-1]) + _SIZE, 0
            yield blocks, xyz
        undecided = max(end, len(data) - _SIZE + 1)
        skipped += len(data[end:undecided].strip(_ERASED))
        rest = data[undecided:]
    whole, part = divmod(skipped + len(rest.strip(_ERASED)), _SIZE)
    log.repair("damaged_blocks", whole)
    log.repair("cut_off_files", part > 0)


def _times(before: Floats, blocks: Floats, after: Floats) -> Floats:
    """Of the samples in `blocks`, with the help of the blocks on either side."""
    _, seconds, stamped, rate, samples, _ = np.vstack([before, blocks, after]).T
    apart = samples[:-1] + np.diff(stamped)
    measured = np.diff(seconds) / np.where(apart > 0, apart, np.nan)
    usable = np.abs(measured * rate[:-1] - 1) < _MOST_DRIFT
    own = slice(1, -1)
    usual = 1 / rate[own]
    for first in range(0, len(blocks), _BLOCKS_A_RATE):
        near = slice(first, first + _BLOCKS_A_RATE + 1)
        if len(steps := np.sort(measured[near][usable[near]])):
            usual[first : first + _BLOCKS_A_RATE] = (steps[len(steps) // 2] + steps[(len(steps) - 1) // 2]) / 2
    starts = seconds[own] - stamped[own] * usual
    spread = (seconds[2:] - stamped[2:] * usual - starts) / samples[own]
    steps = np.where(np.abs(spread * rate[own] - 1) < _MOST_DRIFT, spread, usual)
    return native.even_times(starts, steps, samples[own])
