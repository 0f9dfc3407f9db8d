"""Activities, sounds, places and trips from a phone's accelerometer, microphone and GPS."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._base.loading import lazy_names
from ._base.version import __version__ as __version__
from .errors import CalibrationError, InputError, JigsawError, JigsawWarning, ModelError, OutputError

if TYPE_CHECKING:
    from .apps import analyze, batch
    from .engine import Engine
    from .io import read
    from .location import GpsPower, GpsScheduler
    from .motion import Calibration, MotionPipeline, calibrate, count_steps
    from .sound import SoundPipeline
    from .timeline import Timeline

__all__ = [
    "Calibration",
    "CalibrationError",
    "Engine",
    "GpsPower",
    "GpsScheduler",
    "InputError",
    "JigsawError",
    "JigsawWarning",
    "ModelError",
    "MotionPipeline",
    "OutputError",
    "SoundPipeline",
    "Timeline",
    "analyze",
    "batch",
    "calibrate",
    "count_steps",
    "read",
]

# Loaded on first use, so that a host pays only for the parts that it embeds.
_PACKAGES = (
    "apps",
    "engine",
    "indoor",
    "io",
    "location",
    "measures",
    "models",
    "motion",
    "service",
    "sound",
    "training",
)
_fetch, _ = lazy_names(
    __name__,
    {
        ".apps": ["analyze", "batch"],
        ".engine": ["Engine"],
        ".io": ["read"],
        ".location": ["GpsPower", "GpsScheduler"],
        ".motion": ["Calibration", "MotionPipeline", "calibrate", "count_steps"],
        ".sound": ["SoundPipeline"],
        ".timeline": ["Timeline"],
    },
)


def __getattr__(name: str) -> Any:
    return import_module(f".{name}", __name__) if name in _PACKAGES else _fetch(name)


def __dir__() -> list[str]:
    # help() fetches every name listed here, and training raises without its extra.
    return sorted({*__all__, *_PACKAGES, "__version__"} - {"training"})
