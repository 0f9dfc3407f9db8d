"""The features of Yang, of Vo, Hoang and Choi, and of Garakani: their names, framings and named subsets."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import backends
from .._native import motion as native
from ..errors import InputError
from ..models import Framing
from ._features import FEATURES, PAPER
from ._samples import FRAME_S, as_xyz

_N95_COUNTS_A_G = 290
YANG = Framing("yang", 32, 320, 320, dejitter_g=5 / _N95_COUNTS_A_G, dejitter_span=5)
VO = Framing("vo", 50, 320, 128, wavelet_levels=2)
GARAKANI = Framing("garakani", 25, 128, 64)


def _of(signals: str, *statistics: str) -> tuple[str, ...]:
    return tuple(f"{signal}_{statistic}" for signal in signals.split() for statistic in statistics)


_SIDES = "vertical horizontal"
_SIMPLE, _QUARTILES, _SPECTRAL = ("mean", "std"), ("quartile_3", "quartile_range"), ("centroid_hz", "entropy")
_IN_TIME = (*_SIMPLE, "crossing_rate", *_QUARTILES)
_YANG = (*_of(_SIDES, *_IN_TIME, *_SPECTRAL), "correlation")
_MAGNITUDE = _of("magnitude", *_IN_TIME, *_SPECTRAL)
_POSTURE = ("upright", "flat")  # the size of the direction of gravity's y and z

_COLUMNS = native.WINDOW_FEATURES
_VO_FFT = tuple(name for name in _COLUMNS["vo"] if "amplitude" in name)
_VO_TIME = tuple(name for name in _COLUMNS["vo"] if name not in _VO_FFT)


class FeatureSet(NamedTuple):
    framing: Framing | None  # None for the 4 s frames at 32 Hz
    names: tuple[str, ...]


FEATURE_SETS: Mapping[str, FeatureSet] = {
    "paper": FeatureSet(None, PAPER),
    "yang": FeatureSet(YANG, _YANG),
    "yang-vertical": FeatureSet(YANG, _YANG[:7]),
    "yang-horizontal": FeatureSet(YANG, _YANG[7:14]),
    "yang-time": FeatureSet(YANG, (*_of(_SIDES, *_IN_TIME), "correlation")),
    "yang-selected": FeatureSet(
        YANG,
        (*_of("vertical", *_SIMPLE, *_QUARTILES, *_SPECTRAL), *_of("horizontal", "mean", "entropy"), "correlation"),
    ),
    "yang-simplified": FeatureSet(
        YANG, (*_of("vertical", *_SIMPLE, *_QUARTILES), *_of("horizontal", *_SIMPLE), "correlation")
    ),
    "yang-simple": FeatureSet(YANG, _of(_SIDES, *_SIMPLE)),
    "yang-magnitude": FeatureSet(YANG, _MAGNITUDE),
    "yang-magnitude-time": FeatureSet(YANG, _of("magnitude", *_SIMPLE, *_QUARTILES)),
    "yang-magnitude-simple": FeatureSet(YANG, _of("magnitude", *_SIMPLE)),
    "yang-posture": FeatureSet(YANG, (*_YANG, *_POSTURE)),
    "vo": FeatureSet(VO, _COLUMNS["vo"]),
    "vo-time": FeatureSet(VO, _VO_TIME),
    "vo-fft": FeatureSet(VO, _VO_FFT),
    "garakani": FeatureSet(GARAKANI, _COLUMNS["garakani"]),
}
"""The feature sets that training accepts, by name. Each has its windows as `framing`, and its features' `names`."""


def feature_set(name: str) -> FeatureSet:
    if not (isinstance(name, str) and name in FEATURE_SETS):
        raise InputError(f"the features must be one of {', '.join(FEATURE_SETS)}, got {name!r}")
    return FEATURE_SETS[name]


def columns_of(framing: Framing | None) -> tuple[str, ...]:
    """All that the kernel computes under a framing, in its order."""
    return FEATURES if framing is None else _COLUMNS[framing.family]


def row_seconds(framing: Framing | None) -> float:
    """The time from one of a model's rows to the next."""
    return framing.hop / framing.rate_hz if framing else FRAME_S


def shortest_seconds(framing: Framing | None) -> float:
    """The least unbroken time that gives a row."""
    return framing.shortest / framing.rate_hz if framing else FRAME_S


def window_features(xyz: ArrayLike, features: str, *, framing: Framing | None = None) -> NDArray[np.float32]:
    """Compute a named set of features for each whole window.

    Parameters
    ----------
    xyz : array_like, shape (n, 3)
        Acceleration in g, already at the set's rate.
    features : str
        A key of `FEATURE_SETS`.
    framing : Framing, optional
        Replaces the set's own windows. It must be of the same family.

    Returns
    -------
    ndarray, shape (windows, features)
        The columns are `FEATURE_SETS[features].names`.

    Notes
    -----
    - "yang": windows of 10 s at 32 Hz, after rounding to 0.017 g and averaging over 5 samples. 15 features describe the
      vertical and horizontal components, and 7 the magnitude. "yang-posture" adds the direction of gravity.
    - "vo": windows of 5.12 s at 50 Hz, one every 2.56 s, less two levels of db6 wavelet detail. Each starts at a
      footfall, a deep trough on the y axis, so the phone must be upright. "vo-time" has 11 features, Hjorth's among
      them, and "vo-fft" has 40 amplitudes each for y and z.
    - "garakani": windows of 128 samples at 25 Hz. Each axis has 5 features of its values, 10 bins and 7 bands of a
      256-point spectrum, and the energy and bin of its peak.

    Examples
    --------
    >>> at_25_hz = np.random.default_rng(0).normal([0, 0, 1], 0.01, (128, 3))
    >>> jigsaw.motion.window_features(at_25_hz, "garakani").shape
    (1, 72)
    """
    own, names = feature_set(features)
    if own is None:
        raise InputError(f"the features {features!r} come from frame_features")
    if framing is not None and not (isinstance(framing, Framing) and framing.family == own.family):
        raise InputError(f"the features {features!r} need a Framing of the family {own.family!r}")
    described, columns = native.describe_windows(backends.kernels(), framing or own, as_xyz(xyz)), columns_of(own)
    return described if names == columns else described[:, [columns.index(name) for name in names]]
