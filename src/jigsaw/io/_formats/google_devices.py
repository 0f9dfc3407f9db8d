"""A location history holds every device of an account. This picks the one that was carried."""

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.units import DAY_S
from .._log import Log, Unsupported, listing

UNTAGGED = -1
_WEEK_S = 7 * DAY_S
_CELL_DEGREES = 0.002
_MOST_DEVICES = 16  # in one week
_NEAR_S = 3600.0
_LONGEST_SILENCE_S = DAY_S


def of_device(devices: NDArray[np.int32], tags: list[str], wanted: str, name: str) -> NDArray[np.bool_]:
    if wanted not in tags:
        raise Unsupported(f"{name} has no device {wanted!r}; give --device one of {listing(list(map(repr, tags)), 8)}")
    return np.asarray(devices == tags.index(wanted))


def carried(fixes: Floats, devices: NDArray[np.int32], tags: list[str], name: str, log: Log) -> NDArray[np.bool_]:
    """Which fixes to keep. Each week, the device that was in most places stands for the person while it reports."""
    keep = np.ones(len(devices), bool)
    tagged = np.flatnonzero((devices != UNTAGGED) & (np.abs(fixes[:3]) < 1e11).all(axis=0))
    tagged = tagged[np.argsort(fixes[0, tagged], kind="stable")]
    for week in np.split(tagged, np.flatnonzero(np.diff(fixes[0, tagged] // _WEEK_S)) + 1):
        if len(week) and np.ptp(devices[week]):
            keep[week] = _carried_in_week(fixes[:3, week], devices[week])
    if dropped := np.count_nonzero(~keep):
        log.repair("other_devices", dropped)
        log.warn(
            f"{name} mixes several devices ({listing(list(map(repr, tags)), 8)}). Where they report at the same time, "
            "the one that moved most is used; pick one with --device"
        )
    return keep


def _carried_in_week(fixes: Floats, devices: NDArray[np.int32]) -> NDArray[np.bool_]:
    t, lat, lon = fixes
    cells = np.floor(lat / _CELL_DEGREES) * 1e6 + np.floor(lon / _CELL_DEGREES)
    order = np.argsort(devices, kind="stable")
    each = np.split(order, np.flatnonzero(np.diff(devices[order])) + 1)
    each.sort(key=lambda own: (len(np.unique(cells[own])), len(own)), reverse=True)
    keep = np.zeros(len(t), bool)
    for own in each[:_MOST_DEVICES]:
        covered = np.r_[-np.inf, t[keep], np.inf]
        after = np.searchsorted(covered, t[own])
        since, until = t[own] - covered[after - 1], covered[after] - t[own]
        keep[own] = (np.minimum(since, until) > _NEAR_S) & (since + until > _LONGEST_SILENCE_S)
    return keep
