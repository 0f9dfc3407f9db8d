"""Replays a phone's log of WiFi scans beside what its motion detector said."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ....errors import InputError
from ....indoor import Estimate, Fingerprints, Localiser
from ....io import WifiScan
from ....motion import Detections

COLUMNS = ("time_s", "device", "building", "floor", "room", "confidence", "confident", "scans")
_LONGEST_UNWATCHED_S = 10.0


def with_motion(fingerprints: Fingerprints, scans: Sequence[WifiScan], found: Detections) -> list[Estimate]:
    """Where no acceleration was recorded the phone may have moved, so those scans are not combined either."""
    times = np.array([scan.t for scan in scans], np.float64)
    if np.isnan(times).any() or len({scan.device for scan in scans}) > 1:
        raise InputError("to go with --motion, every scan needs a time, and all must be of one --device")
    if not len(found.end) or times.min() > found.end[-1] or times.max() < found.start[0]:
        raise InputError("no scan was made during the acceleration; are both on one clock (--tz)?")
    breaks = np.diff(found.end, append=np.inf) > _LONGEST_UNWATCHED_S
    states = [
        *zip(found.end.tolist(), found.moving.tolist(), strict=True),
        (float(min(times.min(), found.start[0])), True),
    ]
    states += [(end + _LONGEST_UNWATCHED_S, True) for end in found.end[breaks].tolist()]
    states.sort(reverse=True)
    localiser, estimates = Localiser(fingerprints, auto_bind=False), {}
    for at in times.argsort(kind="stable").tolist():
        while states and states[-1][0] <= times[at]:
            t, moving = states.pop()
            localiser.set_moving(moving, t)
        estimates[at] = localiser.push(scans[at].heard, times[at])
    return [estimates[at] for at in range(len(scans))]


def rows(scans: Sequence[WifiScan], estimates: Sequence[Estimate]) -> Iterator[dict[str, Any]]:
    for scan, found in zip(scans, estimates, strict=True):
        room = (found.room.building, _number_or_text(found.room.floor), found.room.name) if found.room else (None,) * 3
        time = None if scan.t is None else round(scan.t, 3)
        cells = time, scan.device, *room, round(found.confidence, 3), found.confident, found.scans
        yield dict(zip(COLUMNS, cells, strict=True))


def _number_or_text(floor: str) -> int | str:
    """A basement's -1 is no formula, and needs no guard in a spreadsheet."""
    return int(floor) if floor[1:].isdecimal() and floor[0] == "-" and str(int(floor)) == floor else floor
