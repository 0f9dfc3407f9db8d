"""Admission and features on their own, for input that is already at 8 kHz."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import backends
from .._base.checks import number
from .._native import sound as native
from ..errors import InputError
from ._samples import as_mono, as_pcm, checked

_MFCC = tuple(f"mfcc{index}" for index in range(13))
_SPECTRAL = ("centroid", "bandwidth", "rolloff", "flux", "relative_entropy")

FRAME_FEATURES = (*_MFCC, *_SPECTRAL)
"""The columns of `frame_features`."""

FEATURES = native.FEATURES
"""The columns of `Windows.features`. 37 are those of Lu et al., 204 describe texture (rhythm, roughness and pitch),
and 76 physical signs such as steady tones, resonances and bubbles. Only the groups that a model reads are computed."""

THRESHOLD_DBFS = native.THRESHOLD_DBFS
HOLD_S = native.HOLD_S


def frame_features(samples: ArrayLike) -> NDArray[np.float32]:
    """Compute the features of Lu et al. for each whole frame of 512 samples. None of them depends on the level.

    The 13 MFCCs use a Hann window and 26 HTK mel filters from 32 Hz to 4 kHz.

    Parameters
    ----------
    samples : array_like, shape (n,)
        Sound at 8 kHz, as floats from -1 to 1 or int16.

    Returns
    -------
    ndarray, shape (frames, 18)
        The columns are `FRAME_FEATURES`.

    Examples
    --------
    >>> jigsaw.sound.frame_features(0.1 * np.sin(np.arange(1024))).shape
    (2, 18)
    """
    kernels = backends.kernels()
    pcm = as_pcm(samples)
    features = native.frame_features(kernels, as_mono(kernels, pcm))
    if features is None:
        native.check_values(kernels, pcm)
        raise InputError("the samples changed while they were being read")
    return features


def admit(samples: ArrayLike, *, threshold_dbfs: float = THRESHOLD_DBFS, hold_s: float = HOLD_S) -> NDArray[np.bool_]:
    """Decide which frames are loud enough to classify.

    Parameters
    ----------
    samples : array_like, shape (n,)
        Sound at 8 kHz, as floats from -1 to 1 or int16.
    threshold_dbfs : float
        A frame with a higher RMS level than this, in dBFS, is loud.
    hold_s : float
        Quiet frames are still admitted for this many seconds after a loud one.

    Returns
    -------
    ndarray of bool
        One value for each whole frame of 512 samples.

    Examples
    --------
    >>> silence_then_tone = np.r_[np.zeros(512), 0.1 * np.sin(np.arange(512))]
    >>> jigsaw.sound.admit(silence_then_tone).tolist()
    [False, True]
    """
    kernels = backends.kernels()
    mono = checked(kernels, samples)
    return native.admit(kernels, mono, number("threshold_dbfs", threshold_dbfs), number("hold_s", hold_s))
