"""Brings a host's samples into the form that the kernels read."""

from typing import TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import for_kernel, real_array
from .._native.sound import MAX_CHANNELS, check_values, is_ready, mix_down
from ..errors import InputError

Pcm: TypeAlias = NDArray[np.float32 | np.int16]

RATE_HZ = 8000
FRAME = 512
FRAME_S = FRAME / RATE_HZ
WINDOW_S = 20 * FRAME_S
LOUDEST = 32.0  # JG_LOUDEST: decoders and filters overshoot full scale, but never this far


def as_pcm(values: ArrayLike) -> Pcm:
    """Contiguous float32 or int16, from floats or int16 of shape (n,) or (n, channels). No value is checked."""
    if is_ready(values):
        return cast(Pcm, values)
    samples = real_array("samples", values)
    if samples.ndim not in (1, 2) or (samples.ndim == 2 and not 0 < samples.shape[1] <= MAX_CHANNELS):
        hint = "; transpose it" if samples.ndim == 2 and len(samples) <= MAX_CHANNELS else ""
        raise InputError(f"samples must have shape (n,) or (n, channels), got {samples.shape}{hint}")
    is_int16 = samples.dtype.kind == "i" and samples.itemsize == 2
    if samples.dtype.kind != "f" and not is_int16:
        raise InputError(f"samples must be floats from -1 to 1, or int16; the full scale of {samples.dtype} is unknown")
    dtype = np.int16 if is_int16 else np.float32
    return for_kernel(samples, dtype).view(dtype)  # the view drops a byte order that is spelt out


def as_mono(kernels: object, pcm: Pcm) -> NDArray[np.float32]:
    """The mean of the channels, with full scale at 1."""
    if pcm.ndim == 1 and pcm.itemsize == 4:
        return cast(NDArray[np.float32], pcm)
    return mix_down(kernels, pcm)


def checked_pcm(kernels: object, values: ArrayLike) -> Pcm:
    pcm = as_pcm(values)
    check_values(kernels, pcm)
    return pcm


def checked(kernels: object, values: ArrayLike) -> NDArray[np.float32]:
    """One channel of floats within `LOUDEST`."""
    return as_mono(kernels, checked_pcm(kernels, values))
