"""Reads any supported file, folder, archive or table as clean streams of sensor data."""

from ._clock import Clock
from ._options import ReadOptions
from ._recording import Recording, read
from ._streams import AccelStream, AudioChunk, AudioStream, Fixes, GpsStream
from ._wifi import WifiScan, read_scans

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
