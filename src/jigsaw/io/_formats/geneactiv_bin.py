"""GENEActiv's .bin: a header of text, then pages with a time and 300 samples in hexadecimal."""

import math
from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from .. import _limits as limits
from .. import _text as text
from .._log import Damaged, Log
from .._options import Options
from .._source import Source
from .._table.base import Facts, number
from .._table.title import with_title
from .._track import AccelRows, AccelTrack, Samples, Thermometer
from .wearable import wearable_track, with_next

_HEADER_BYTES = 1 << 14
_BLOCK_BYTES = 1 << 21
_PAGE_MARK = b"Recorded Data"
_BREAK = b"?" + _PAGE_MARK  # ends a page at a hole, so that it cannot get the samples of a later one
_PAGE_SAMPLES = 300
_MOST_DRIFT = 0.2  # page times are rounded to half a second


def open_geneactiv(source: Source, options: Options) -> AccelTrack:
    lines = source.head(_HEADER_BYTES).partition(_PAGE_MARK)[0].decode("latin-1").splitlines()
    facts = with_title(Facts(), lines)
    header = {key.strip().lower(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    gains, offsets = ([number(header.get(f"{axis} {part}", "")) for axis in "xyz"] for part in ("gain", "offset"))
    rate = facts.rate or math.nan
    if not (1 <= rate <= 10_000 and all(1 <= abs(gain) < 1e9 for gain in gains) and np.all(np.abs(offsets) < 1e9)):
        raise Damaged(f"{source.name} has no rate or no calibration in its header; download it from the device again")
    g_per_count = [100 / gain for gain in gains]
    zeros_g = [-offset / gain for offset, gain in zip(offsets, gains, strict=True)]
    thermometer = Thermometer()

    def batches(log: Log) -> Iterator[tuple[Floats, Samples]]:
        for pages in _whole_pages(source, log):
            starts, celsius, xyz, damaged = native.read_geneactiv(pages, g_per_count, zeros_g)
            log.repair("damaged_blocks", damaged)
            if len(starts):
                thermometer.note(starts, celsius)
                yield starts, xyz

    def rows(log: Log) -> Iterator[AccelRows]:
        for (starts, xyz), following in with_next(batches(log)):
            yield _times(starts, following[0][0] if following else math.nan, rate), xyz

    return wearable_track(
        source,
        "GENEActiv BIN",
        rows,
        options,
        zone=facts.zone,
        on_wrist=facts.position is not None,
        thermometer=thermometer,
    )


def _times(starts: Floats, next_start: float, rate: float) -> Floats:
    """The sensor's own clock drifts, so a page's samples are spread up to the start of the next."""
    measured = np.diff(starts, append=next_start) / _PAGE_SAMPLES
    steps = np.where(np.abs(measured * rate - 1) < _MOST_DRIFT, measured, 1 / rate)
    return native.even_times(starts, steps, _PAGE_SAMPLES)


def _whole_pages(source: Source, log: Log) -> Iterator[memoryview]:
    rest = b""
    for block in text.blocks(source, _BLOCK_BYTES, log):
        data = rest + block
        first = data.find(_PAGE_MARK)  # the header's own fields are padded with zeros
        if first >= 0:
            data = text.shrunk_holes(data[first:], _BREAK)
        cut = max(data.rfind(_PAGE_MARK), 0)
        rest = data[cut:]
        limits.check_length(source.name, "page", len(rest))
        yield memoryview(data)[:cut]
    yield memoryview(rest)
