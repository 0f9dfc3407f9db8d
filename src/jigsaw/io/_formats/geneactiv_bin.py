"""GENEActiv's .bin: a header of text, then pages with a time and 300 samples in hexadecimal."""

import binascii
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._native import io as native
from ...errors import InputError
from .. import _limits as limits
from .. import _text as text
from .._log import Damaged, Log
from .._options import Options
from .._source import Source
from .._table.base import Facts, number
from .._table.title import with_title
from .._thermometer import Thermometer
from .._track import AccelRows, AccelTrack
from .wearable import wearable_track

_HEADER_BYTES = 1 << 14
_BLOCK_BYTES = 1 << 19
_PAGE_MARK = b"Recorded Data"
_BREAK = b"?" + _PAGE_MARK  # ends a page at a hole, so that it cannot get the samples of a later one
_PAGE_TIME = re.compile(rb"Page Time: *([^\r\n]{10,40})")
_PAGE_TEMPERATURE = re.compile(rb"Temperature: *(-?\d{1,3}(?:[.,]\d+)?)")
_PAGE_SAMPLES = 300
_SAMPLE_BYTES = 6  # x, y and z in 12 bits each, then the light and the button
_PAGE_DIGITS = 2 * _SAMPLE_BYTES * _PAGE_SAMPLES
_MOST_DRIFT = 0.2  # page times are rounded to half a second
_YEAR_FIRST = 2


class _Page(NamedTuple):
    start: float
    samples: bytes
    celsius: float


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

    def rows(log: Log) -> Iterator[AccelRows]:
        for pages, next_start in _batches(source, log):
            thermometer.note(np.array([page.start for page in pages]), np.array([page.celsius for page in pages]))
            counts = native.unpack_12_bits(np.frombuffer(b"".join(page.samples for page in pages), np.uint8)[None])
            xyz = native.scale_counts(counts.reshape(-1, 4), (0, 1, 2), g_per_count, zeros_g)
            yield _times([*(page.start for page in pages), next_start], rate), xyz

    return wearable_track(
        source,
        "GENEActiv BIN",
        rows,
        options,
        zone=facts.zone,
        on_wrist=facts.position is not None,
        thermometer=thermometer,
    )


def _times(starts: list[float], rate: float) -> Floats:
    """The sensor's own clock drifts, so a page's samples are spread up to the start of the next."""
    measured = np.diff(starts) / _PAGE_SAMPLES
    steps = np.where(np.abs(measured * rate - 1) < _MOST_DRIFT, measured, 1 / rate)
    return np.ravel(np.array(starts[:-1])[:, None] + steps[:, None] * np.arange(_PAGE_SAMPLES))


def _batches(source: Source, log: Log) -> Iterator[tuple[list[_Page], float]]:
    """Intact pages, with the start of the one after them."""
    pages: list[_Page] = []
    for texts in _page_texts(source, log):
        parsed = [_parse(page) for page in texts]
        log.repair("damaged_blocks", parsed.count(None))
        pages += filter(None, parsed)
        if len(pages) > 1:
            yield pages[:-1], pages[-1].start
            pages = pages[-1:]
    if pages:
        yield pages, math.nan


def _page_texts(source: Source, log: Log) -> Iterator[list[bytes]]:
    rest = b""
    in_header = True
    for block in text.blocks(source, _BLOCK_BYTES, log):
        data = rest + block
        samples_from = data.find(_PAGE_MARK) + 1 if in_header else 0  # the header's own fields are padded with zeros
        if samples_from or not in_header:
            data = data[:samples_from] + text.shrunk_holes(data[samples_from:], _BREAK)
        *whole, rest = data.split(_PAGE_MARK)
        if len(rest) > limits.LINE_BYTES:
            raise InputError(f"{source.name} has a page over {limits.LINE_BYTES >> 20} MB long, the limit")
        yield whole[1:] if in_header else whole
        in_header = in_header and not whole
    yield [] if in_header else [rest]


def _parse(page: bytes) -> _Page | None:
    time = _PAGE_TIME.search(page)
    start = native.parse_stamp(time[1].strip(), _YEAR_FIRST) if time else None
    digits = page.rstrip()[-_PAGE_DIGITS - 1 :]
    if not start or len(digits) <= _PAGE_DIGITS or digits[0] not in b"\r\n":
        return None
    temperature = _PAGE_TEMPERATURE.search(page, 0, len(page) - _PAGE_DIGITS)
    celsius = native.parse_number(temperature[1]) if temperature else math.nan
    try:
        return _Page(start[0], binascii.unhexlify(digits[1:]), celsius)
    except binascii.Error:
        return None
