"""The settings and versions that are needed to repeat a run."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from ..._base import backends
from ..._base.storage.atomic import atomic_write
from ..._base.version import __version__
from .settings import Settings, shipped_digests

_FORMAT = "jigsaw-study-settings"
_FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "pyarrow", "soundfile", "soxr", "av", "tzdata")


def write_settings(
    path: Path,
    study: Path,
    usual: Settings,
    own: Mapping[str, Settings],
    input_bytes: Mapping[str, int],
    least_days: int,
) -> None:
    """`options` are the keywords of `batch`, and `overrides` holds what differs for single participants."""
    options = usual.as_options()
    everyone = [usual, *own.values()]
    record = {
        "format": _FORMAT,
        "format_version": _FORMAT_VERSION,
        "study": str(study),
        "options": options | {"min_valid_days": least_days},
        "overrides": {
            name: {key: value for key, value in settings.as_options().items() if value != options.get(key)}
            for name, settings in sorted(own.items())
        },
        "versions": {"jigsaw": __version__, "python": platform.python_version(), **_library_versions()},
        "machine": {"system": platform.system(), "processor": platform.machine(), "simd": backends.simd_path()},
        "model_sha256": shipped_digests()
        | {path: sha for settings in everyone for path, sha in settings.model_digests().items()},
        "input_bytes": dict(input_bytes),
    }
    with atomic_write(path) as file:
        file.write(json.dumps(record, indent=2, default=_plain).encode() + b"\n")


def _plain(value: object) -> object:
    """A zone is written as its name, and a time in ISO 8601."""
    return dict(value) if isinstance(value, Mapping) else str(value)


def _library_versions() -> dict[str, str]:
    versions = {}
    for name in _LIBRARIES:
        try:
            versions[name] = version(name)
        except PackageNotFoundError:
            continue
    return versions
