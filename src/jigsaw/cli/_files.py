"""Reads a command's inputs, and keeps its results from replacing them."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._base.storage import StrPath
from ..errors import InputError
from ..io import ReadOptions, read
from ..io.internal import listing


def outputs_beside(inputs: Iterable[StrPath], *outputs: StrPath) -> list[Path]:
    """Return `outputs`, unless one is an input, or a file in a folder that is."""
    taken = [Path(os.path.realpath(path)) for path in inputs]
    for output in outputs:
        if os.path.isfile(output) and any(map(Path(os.path.realpath(output)).is_relative_to, taken)):
            raise InputError(f"{os.fspath(output)} is one of the inputs; choose another place with -o")
    return list(map(Path, outputs))


def acceleration_in(paths: list[str], reading: ReadOptions) -> tuple[NDArray[np.float32], NDArray[np.float64], bool]:
    """A recording's samples in g, their times, and whether they hold gravity."""
    stream = read(paths, **reading).accel
    if stream is None or stream.gravity_only:
        raise InputError(f"{listing(paths)} holds no acceleration")
    if stream.unit != "g":
        raise InputError(f"{listing(paths)} holds raw counts; convert them to g, or give --unit")
    t, xyz = stream.arrays()
    return xyz, t, stream.gravity
