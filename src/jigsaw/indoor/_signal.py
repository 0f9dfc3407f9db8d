"""A room's signal model: how often each access point is heard there, and how strongly.

The constants were chosen by cross-validation within the training split.
docs/background/accuracy-location.md has the method.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native.indoor import MapKernel, RoomKernel

_STRONGEST_DBM = -25.0  # some phones report up to 0, which no radio hears
_FLOOR_DBM = -100.0
_HEARD_PRIOR, _SCANS_PRIOR = 0.15, 0.5  # added to the counts behind each rate
_HEARD_WEIGHT, _UNHEARD_WEIGHT = 0.7, 0.5  # access points come and go together, so each counts for less
_PRIOR_VARIANCE, _PRIOR_READINGS = 40.0, 3.0
_NOISE_VARIANCE, _NOISE_AT_DBM, _NOISE_GROWTH_DB = 3.0, -80.0, 40.0
_OWN_SHARE, _OWN_VARIANCE_SHARE = 0.7, 0.3  # of a scan's template: its own readings' part, and the spread left
_GAIN_VARIANCE = 16.0
_WORST_MISFIT = 8.0
_STRANGER_DBM, _STRANGER_VARIANCE = -88.0, 50.0  # of an access point never heard in the room


class Templates(NamedTuple):
    """The fields of `jg_room`."""

    point: NDArray[np.int32]
    expected: NDArray[np.float32]
    silent: NDArray[np.float32]
    stranger: float


def templates(point: NDArray[np.int32], dbm: NDArray[np.float64]) -> Templates:
    """`dbm` has a row for each of a room's scans and a column for each `point`, with NaN where it was not heard."""
    heard = ~np.isnan(dbm)
    dbm = np.where(heard, np.minimum(dbm, _STRONGEST_DBM), 0)
    count = heard.sum(0)
    rate, mean = (count + _HEARD_PRIOR) / (len(dbm) + _SCANS_PRIOR), dbm.sum(0) / count
    own = (dbm - mean) * heard
    spread = ((own * own).sum(0) + _PRIOR_READINGS * _PRIOR_VARIANCE) / (count + _PRIOR_READINGS)
    noise = _NOISE_VARIANCE * np.exp((mean - _NOISE_AT_DBM) / _NOISE_GROWTH_DB)

    # The first template is the whole room's, and each other leans from it toward one scan.
    rates = np.vstack([rate, rate + _OWN_SHARE * (heard - rate)])
    variances = np.vstack([spread, np.where(heard, _OWN_VARIANCE_SHARE, 1) * spread]) + noise
    unheard = _UNHEARD_WEIGHT * np.log1p(-rates)
    expected = np.empty((*rates.shape, 3), np.float32)
    expected[..., 0] = np.vstack([mean, mean + _OWN_SHARE * own])
    expected[..., 1] = 1 / variances
    expected[..., 2] = _HEARD_WEIGHT * np.log(rates) - unheard - np.log(variances) / 2
    stranger = _HEARD_WEIGHT * math.log(_HEARD_PRIOR / (len(dbm) + _SCANS_PRIOR)) - math.log(_STRANGER_VARIANCE) / 2
    silent = unheard.sum(1).astype(np.float32)
    return Templates(point, expected, silent, stranger)


def loudness(dbm: NDArray[np.float64]) -> NDArray[np.float64]:
    """How much of each access point a room hears, from the same matrix."""
    above = np.nan_to_num(np.clip(dbm, _FLOOR_DBM, _STRONGEST_DBM) - _FLOOR_DBM)
    return np.asarray((above * above).sum(0), np.float64)


def matcher(rooms: Iterable[RoomKernel]) -> MapKernel:
    return MapKernel(
        rooms,
        gain_precision=1 / _GAIN_VARIANCE,
        worst_misfit=_WORST_MISFIT,
        strongest_dbm=_STRONGEST_DBM,
        stranger_dbm=_STRANGER_DBM,
        stranger_precision=1 / _STRANGER_VARIANCE,
    )
