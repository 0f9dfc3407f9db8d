"""Sensor Logger's HTTP push: times in epoch nanoseconds, and acceleration in m/s² on both platforms.

iOS has the opposite sign on all three axes. That needs no mending, since the pipeline finds which way is down.
"""

from typing import Generic, TypeVar

import msgspec
import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...io.internal import PER_G, listing
from .._message import Message

_Table = NDArray[np.float64]  # rows of a time in seconds and three values
_Form = TypeVar("_Form")
_GRAVITY_REACH_S = 0.5
_SI_PER_G = PER_G["m/s2"]
_BETWEEN_UNITS = 3.5  # between gravity in g and in m/s², with room for a run on both sides
_ACCELERATIONS = ("totalacceleration", "accelerometer", "gravity", "accelerometeruncalibrated")


class _Values(msgspec.Struct, gc=False, rename="camel"):
    x: float | None = None
    y: float | None = None
    z: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    horizontal_accuracy: float | None = None


class _Reading(msgspec.Struct, Generic[_Form], gc=False):
    name: str = ""
    time: float | None = None
    values: _Form | None = None


class _Push(msgspec.Struct, Generic[_Form]):
    payload: list[_Reading[_Form]] | None = None


_USUAL = msgspec.json.Decoder(_Push[_Values], strict=False)
_ANY = msgspec.json.Decoder(_Push[object], strict=False)
_NO_VALUES = _Values()


def decode(device: str, body: bytes) -> Message:
    """Readings are known by their times, so `messageId` and `sessionId` are not needed to order them."""
    readings = _readings(body)
    total, linear, gravity, uncalibrated, fixes = _tables(readings)
    message = Message(device)
    if len(total):  # Android only
        _add(message, "total", total)
    elif len(linear) and len(gravity):
        _add_with_gravity(message, linear, gravity)
    elif len(uncalibrated):
        _add(message, "total", _in_g(uncalibrated))
    else:
        _add(message, "linear", linear)
    _add(message, "fix", fixes)
    if not len(message) and not message.dropped:
        _check_is_test(readings)
    return message


def _check_is_test(readings: list[_Reading[_Values]]) -> None:
    if sensors := sorted({reading.name[:30] or "nameless readings" for reading in readings} - {"test"}):
        raise InputError(f"nothing is kept of {listing(sensors)}; turn on Accelerometer or Location")


def _tables(readings: list[_Reading[_Values]]) -> list[_Table]:
    """One for each kind of acceleration, in g, and one of fixes."""
    axes: dict[str, list[float | None]] = {name: [] for name in _ACCELERATIONS}
    fixes: list[float | None] = []
    for reading in readings:
        values = reading.values or _NO_VALUES
        if (numbers := axes.get(reading.name)) is not None:
            numbers += reading.time, values.x, values.y, values.z
        elif reading.name == "location":
            fixes += reading.time, values.latitude, values.longitude, values.horizontal_accuracy
    return [*(_table(numbers, _SI_PER_G) for numbers in axes.values()), _table(fixes, 1)]


@np.errstate(invalid="ignore", over="ignore")
def _in_g(uncalibrated: _Table) -> _Table:
    """It is in m/s² on Android, but in g on iOS unless the app standardises it. Gravity's size tells which."""
    sizes = np.linalg.norm(uncalibrated[:, 1:], axis=1) * _SI_PER_G
    if np.count_nonzero(sizes < _BETWEEN_UNITS) > np.count_nonzero(sizes >= _BETWEEN_UNITS):
        uncalibrated[:, 1:] *= _SI_PER_G
    return uncalibrated


def _readings(body: bytes) -> list[_Reading[_Values]]:
    try:
        readings = _USUAL.decode(body).payload
    except msgspec.ValidationError:  # some sensor's values have another form, which must not cost the rest
        readings = [_Reading(one.name, one.time, _values(one.values)) for one in _ANY.decode(body).payload or ()]
    if readings is None:
        raise InputError("this is no message of Sensor Logger or OwnTracks; other clients POST to /v1/batch")
    return readings


def _values(given: object) -> _Values | None:
    try:
        return msgspec.convert(given, _Values, strict=False)
    except msgspec.ValidationError:
        return None


def _table(numbers: list[float | None], unit: float) -> _Table:
    table = np.array(numbers, np.float64).reshape(-1, 4)
    table /= 1e9, unit, unit, unit
    return table


def _add(message: Message, kind: str, table: _Table) -> None:
    if len(table):
        message.add(kind, table[:, 0], table[:, 1:])


@np.errstate(invalid="ignore", over="ignore")  # such sums are dropped and counted
def _add_with_gravity(message: Message, linear: _Table, gravity: _Table) -> None:
    """The two share their times on iOS, unless a message ends between them."""
    t = linear[:, 0]
    if t.tobytes() == gravity[:, 0].tobytes():
        return message.add("total", t, linear[:, 1:] + gravity[:, 1:])
    gravity = gravity[np.isfinite(gravity).all(1)]
    known, *axes = gravity[gravity[:, 0].argsort()].T
    near = known.searchsorted(t + _GRAVITY_REACH_S) > known.searchsorted(t - _GRAVITY_REACH_S)
    if near.any():
        pull = np.column_stack([np.interp(t[near], known, axis) for axis in axes])
        message.add("total", t[near], linear[near, 1:] + pull)
    _add(message, "linear", linear[~near])
