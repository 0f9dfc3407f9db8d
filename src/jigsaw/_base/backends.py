"""Chooses what the kernels run on: the instruction set, and the FFT."""

import ctypes
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from .._native.models import LANES
from .._native.simd import usable_paths
from ..errors import InputError, JigsawError
from .loading import require

SIMD_PATHS = usable_paths()
_FASTEST = list(SIMD_PATHS)[-1]


def simd_path() -> str:
    """The fastest path that this processor runs, unless JIGSAW_SIMD names another."""
    name = os.environ.get("JIGSAW_SIMD") or _FASTEST
    if name not in SIMD_PATHS:
        raise InputError(f"JIGSAW_SIMD is {name!r}, but this processor runs only {' and '.join(SIMD_PATHS)}")
    return name


def vectors() -> int:
    """The path as a `jg_vectors`, for the kernels that only Python uses."""
    return {"avx2": 1, "avx512": 2}.get(simd_path(), 0)


def kernels() -> object:
    return SIMD_PATHS[simd_path()]


class Fftw:
    """A planned transform of one batch of frames, and the C function that runs it."""

    def __init__(self, length: int) -> None:
        require("fftw", "fft='fftw'", "pyfftw")
        import pyfftw

        self.source = pyfftw.empty_aligned((LANES, length), np.float32)
        self.spectrum = pyfftw.empty_aligned((LANES, length // 2 + 1), np.complex64)
        self._plan = pyfftw.FFTW(self.source, self.spectrum, flags=("FFTW_MEASURE", "FFTW_DESTROY_INPUT"))
        self.context = id(self._plan)
        self.execute = _execute_nogil(pyfftw)


def _execute_nogil(pyfftw: Any) -> int:
    """The address of FFTW.execute_nogil, from pyFFTW's Cython interface.

    Importing that interface at build time would make FFTW, which is GPL, a dependency of every wheel. The
    installed declarations give the method's place in the class's table instead.
    """
    declarations = Path(pyfftw.__file__).with_name("pyfftw.pxd")
    body = declarations.read_text("utf-8").partition("\ncdef class FFTW:")[2] if declarations.is_file() else ""
    methods = re.findall(r"^ +cp?def +(?:\w+ +)*(\w+)\(self", body, re.MULTILINE)
    if "execute_nogil" not in methods or "cdef void execute_nogil(self)" not in body:
        raise JigsawError(f"pyFFTW {pyfftw.__version__} cannot be called from C; install 0.15, or use fft='builtin'")
    pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    table = ctypes.cast(pointer_in(pyfftw.FFTW.__pyx_vtable__, None), ctypes.POINTER(ctypes.c_void_p))
    return int(table[methods.index("execute_nogil")])


def fft_backend(name: str, length: int) -> Fftw | None:
    """None stands for the built-in FFT, which needs no plan."""
    if name not in ("builtin", "fftw"):
        raise InputError(f"fft must be 'builtin' or 'fftw', got {name!r}")
    return Fftw(length) if name == "fftw" else None
