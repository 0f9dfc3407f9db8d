"""Reads any supported file, folder, archive or table as clean streams of sensor data."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names
from ._clock import Clock
from ._options import ReadOptions
from ._recording import Recording, read
from ._streams import AccelStream, AudioChunk, AudioStream, Fixes, GpsStream

if TYPE_CHECKING:
    from ._wifi import WifiScan, read_scans
else:
    __getattr__, __dir__ = lazy_names(__name__, {"._wifi": ["WifiScan", "read_scans"]})

__all__ = [
    "AccelStream",
    "AudioChunk",
    "AudioStream",
    "Clock",
    "Fixes",
    "GpsStream",
    "ReadOptions",
    "Recording",
    "WifiScan",
    "read",
    "read_scans",
]
