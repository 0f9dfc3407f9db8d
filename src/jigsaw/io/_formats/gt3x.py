"""ActiGraph's .gt3x: a zip of info.txt and log.bin, which has a record for each second, or of activity.bin."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import tzinfo

import numpy as np

from ...errors import InputError
from .. import _text as text
from .._clock import DOTNET_TICKS_1970, find_zone
from .._log import Damaged, Log, Unsupported
from .._options import Options
from .._source import Source
from .._table.base import number
from .._table.title import states_wrist
from .._track import AccelRows, AccelTrack
from . import gt3x_log
from .wearable import wearable_track

FORMAT = "ActiGraph GT3X"
_INFO_BYTES = 1 << 14
_HIGHEST_RATE_HZ = 512
_SIX_G_SERIALS = ("NEO", "CLE", "MRA")
_PAIR_BYTES = 9  # two samples of three 12-bit values
_BLOCK_BYTES = _PAIR_BYTES << 14


def open_gt3x(source: Source, options: Options) -> AccelTrack:
    archive = replace(source, name=source.name.rpartition("/")[0]) if source.packed else source
    is_log = source.path.name == "log.bin"
    setup = gt3x_log.read_setup(source) if is_log else gt3x_log.Setup()
    if setup.is_undocumented or not source.sibling("info.txt"):
        raise Unsupported(
            f"{archive.name} is in the .agdc format of ActiGraph's CentrePoint, which is not supported; "
            "export the raw data as CSV"
        )
    info_text = _beside(source, "info.txt")
    info = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in info_text.splitlines())}
    rate = number(info.get("Sample Rate", ""))
    if not (1 <= rate <= _HIGHEST_RATE_HZ and rate.is_integer()):
        raise Damaged(f"{archive.name} states no sample rate in info.txt; download it from the device again")
    by_model = 341.0 if info.get("Serial Number", "").startswith(_SIX_G_SERIALS) else 256.0
    scales = (number(info.get("Acceleration Scale", "")), setup.counts_per_g, by_model)
    counts_per_g = next(scale for scale in scales if 1 <= scale <= 1e5)

    def rows(log: Log) -> Iterator[AccelRows]:
        if is_log:
            return gt3x_log.LogReader(int(rate), counts_per_g, setup.sleeps, log).rows(source)
        start = (number(info.get("Start Date", "")) - DOTNET_TICKS_1970) / 1e7
        return _unframed_rows(source, start, rate, counts_per_g, log)

    on_wrist = states_wrist(info_text) or states_wrist(setup.subject)
    track = wearable_track(archive, FORMAT, rows, options, zone=_zone(info), on_wrist=on_wrist)
    if re.search(r'"isCalibrated"\s*:\s*false', _beside(source, "calibration.json")):
        track.log.warn(f"{archive.name} has not been calibrated, so its scale is nominal; give --calibration")
    return replace(track, sleeps=True)


def _beside(source: Source, name: str) -> str:
    file = source.sibling(name)
    return text.unmarked(file).head(_INFO_BYTES).decode(errors="replace") if file else ""


def _zone(info: dict[str, str]) -> tzinfo | None:
    if offset := re.match(r"([+-]?)(\d+:\d\d)", info.get("TimeZone", "")):
        with suppress(InputError):
            return find_zone(f"{offset[1] or '+'}{offset[2]}")
    return None


def _unframed_rows(source: Source, start: float, rate: float, counts_per_g: float, log: Log) -> Iterator[AccelRows]:
    """The format of firmware before 3.0: one run of packed samples, with y first."""
    done = 0
    for block in text.blocks(source, _BLOCK_BYTES, log):
        xyz = gt3x_log.unpacked(np.frombuffer(block, np.uint8)[None], counts_per_g)
        if len(xyz):
            yield start + np.arange(done, done + len(xyz)) / rate, xyz
        done += len(xyz)
