"""A device's gains and offsets, and their file."""

import json
import os
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import real_array
from .._base.checks import integer, number
from .._base.storage import StrPath
from .._base.storage.atomic import atomic_write
from ..errors import InputError, ModelError

FORMAT_VERSION = 1
_KIND = "jigsaw-calibration"
_KEYS = ("gain", "offset", "error", "poses", "outliers")  # the fields, as the file names them
_MAX_BYTES = 1 << 16


@dataclass(frozen=True)
class Calibration:
    """The correction of an accelerometer: on each axis, the acceleration in g is `gain * reading + offset`.

    Parameters
    ----------
    gain : three floats
        For x, y and z, in g per unit of the reading.
    offset : three floats
        For x, y and z, in g.
    error_g : float
        How far the calibrated poses are from 1 g, in g.
    poses, outliers : int
        The number of still poses that were fitted, and the number left out.

    Examples
    --------
    >>> calibration = jigsaw.Calibration(gain=(1 / 256,) * 3)  # for a sensor with 256 counts per g
    >>> calibration.apply([[0, 128, 256]]).tolist()
    [[0.0, 0.5, 1.0]]
    """

    gain: tuple[float, float, float] = (1.0, 1.0, 1.0)
    offset: tuple[float, float, float] = (0.0, 0.0, 0.0)
    error_g: float = 0.0
    poses: int = 0
    outliers: int = 0

    def __post_init__(self) -> None:
        for name, low in (("gain", 1e-12), ("offset", -1e6)):
            values = real_array(name, getattr(self, name))
            if values.shape != (3,):
                raise InputError(f"{name} must hold three numbers, one an axis")
            object.__setattr__(self, name, tuple(number(name, value, low, 1e6) for value in values))
        object.__setattr__(self, "error_g", number("error_g", self.error_g, 0))
        for name in ("poses", "outliers"):
            object.__setattr__(self, name, integer(name, getattr(self, name), 0, 10**9))

    def apply(self, xyz: ArrayLike) -> NDArray[np.floating[Any]]:
        """Convert the readings `xyz`, whose last axis is x, y and z, to g."""
        readings = real_array("xyz", xyz)
        if readings.shape[-1:] != (3,):
            raise InputError(f"xyz must have shape (n, 3), a row a sample, got {readings.shape}")
        dtype = np.float32 if readings.dtype == np.float32 else np.float64
        in_g: NDArray[np.floating[Any]] = readings * np.array(self.gain, dtype) + np.array(self.offset, dtype)
        return in_g

    def save(self, path: StrPath) -> None:
        """Write the calibration to `path`, as a small JSON file."""
        fields = {"kind": _KIND, "version": FORMAT_VERSION, **dict(zip(_KEYS, astuple(self), strict=True))}
        with atomic_write(path) as file:
            file.write(json.dumps(fields, indent=2).encode() + b"\n")

    @staticmethod
    def load(path: StrPath) -> "Calibration":
        """Read the calibration that `save` or `jigsaw calibrate` wrote to `path`."""
        name = os.fspath(path)
        try:
            with open(path, "rb") as file:
                fields = json.loads(file.read(_MAX_BYTES))
        except OSError as error:
            raise ModelError(f"cannot read the calibration {name}: {error.strerror or error}") from error
        except (ValueError, RecursionError) as error:
            raise ModelError(f"{name} is damaged, or is not a calibration; make one with `jigsaw calibrate`") from error
        if not isinstance(fields, dict) or fields.get("kind") != _KIND or type(fields.get("version")) is not int:
            raise ModelError(f"{name} is not a calibration; make one with `jigsaw calibrate`")
        if fields["version"] > FORMAT_VERSION:
            raise ModelError(
                f"{name} has calibration format {fields['version']}, and this Jigsaw reads up to {FORMAT_VERSION}; "
                "upgrade Jigsaw"
            )
        try:
            return Calibration(*map(fields.get, _KEYS))  # type: ignore[arg-type]
        except InputError as error:
            raise ModelError(f"{name} is damaged: {error}") from error


_IDENTITY = Calibration()


def resolve_calibration(calibration: "Calibration | StrPath | None") -> Calibration:
    """The calibration that a `calibration` option means."""
    if calibration is None or isinstance(calibration, Calibration):
        return calibration or _IDENTITY
    if not isinstance(calibration, str | os.PathLike):
        raise InputError(f"calibration must be a Calibration or a path, got {calibration!r}")
    return Calibration.load(calibration)
