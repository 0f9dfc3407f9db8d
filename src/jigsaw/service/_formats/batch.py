"""The batch format that any client can send. docs/reference/server.md describes it."""

from collections import Counter
from typing import Annotated, Literal

import msgspec
import numpy as np
from numpy.typing import NDArray

from ...engine import Inference
from ...errors import InputError
from ...io.internal import PER_G
from ...motion import Steps
from ...sound.internal import RATE_HZ
from .._message import AHEAD_S, Clip, Message
from .._rules import checked_row

_Value = float | None
_HEAVIEST_G = 4.0
_FEWEST_TO_JUDGE = 16
_MOST_RESULTS = 2000


class Strict(msgspec.Struct, forbid_unknown_fields=True):
    """A misspelt field is refused, where ignoring it would lose readings."""


class _Motion(Strict):
    t: list[_Value]
    xyz: list[tuple[_Value, _Value, _Value]]
    unit: Literal["g", "m/s2"] = "g"
    gravity: bool = True


class _Location(Strict):
    t: list[_Value]
    latlon: list[tuple[_Value, _Value]]
    accuracy_m: list[_Value] | None = None


class _Sound(Strict):
    t: float
    rate_hz: Annotated[int, msgspec.Meta(ge=RATE_HZ, le=48_000)]
    pcm16: bytes


class _Result(Strict):
    sensor: str
    start: float
    end: float
    label: str
    confidence: float


class _Steps(Strict):
    t: Annotated[list[float], msgspec.Meta(max_length=_MOST_RESULTS)]
    cadence: list[Annotated[float, msgspec.Meta(ge=0, le=1000)]]


class _Batch(Strict):
    device: str
    motion: _Motion | None = None
    location: _Location | None = None
    sound: _Sound | None = None
    interactions: list[tuple[float, float]] = []
    results: Annotated[list[_Result], msgspec.Meta(max_length=_MOST_RESULTS)] = []
    steps: _Steps | None = None


class _Sender(msgspec.Struct):
    device: str


def sender(body: bytes) -> str:
    return msgspec.json.decode(body, type=_Sender).device


def decode(device: str, body: bytes) -> Message:
    batch, message = msgspec.json.decode(body, type=_Batch), Message(device)
    if batch.motion:
        _add_motion(message, batch.motion)
    if batch.location:
        _add_fixes(message, batch.location)
    if batch.sound and batch.sound.pcm16:
        _add_sound(message, batch.sound)
    if batch.steps:
        _add_steps(message, batch.steps)
    spans = np.array(batch.interactions, np.float64).reshape(-1, 2)
    message.add("touch", spans[:, 0], spans[:, 1:])
    latest = message.arrived + AHEAD_S
    message.results = [checked_row(Inference(*msgspec.structs.astuple(row)), latest) for row in batch.results]
    return message


def _check_lengths(sensor: str, **columns: int) -> None:
    if len(set(columns.values())) > 1:
        found = " and ".join(f"{count} {name}" for name, count in columns.items())
        raise InputError(f"the lists in {sensor} must be of one length, got {found}")


def _add_motion(message: Message, motion: _Motion) -> None:
    _check_lengths("motion", t=len(motion.t), xyz=len(motion.xyz))
    kind = "total" if motion.gravity else "linear"
    message.add(kind, np.array(motion.t, np.float64), np.array(motion.xyz, np.float64) / PER_G[motion.unit])
    kept = message.readings.get("total")
    if motion.unit == "g" and kept is not None and len(kept) >= _FEWEST_TO_JUDGE and _is_in_si(kept["v"]):
        raise InputError(f'the acceleration is never under {_HEAVIEST_G:g} g; if it is in m/s², add "unit": "m/s2"')


def _is_in_si(xyz: NDArray[np.float32]) -> bool:
    """A shake or a stuck axis can pass 4 g too, but does not average 9.8."""
    if np.abs(xyz[0]).sum() <= _HEAVIEST_G:
        return False
    return bool(np.linalg.norm(xyz, axis=1).min() > _HEAVIEST_G and 9 < np.linalg.norm(xyz.mean(0)) < 10.6)


def _add_fixes(message: Message, fixes: _Location) -> None:
    accuracy = [None] * len(fixes.t) if fixes.accuracy_m is None else fixes.accuracy_m
    _check_lengths("location", t=len(fixes.t), latlon=len(fixes.latlon), accuracy_m=len(accuracy))
    rows = [(*pair, metres) for pair, metres in zip(fixes.latlon, accuracy, strict=True)]
    message.add("fix", np.array(fixes.t, np.float64), np.array(rows, np.float64))


def _add_steps(message: Message, steps: _Steps) -> None:
    _check_lengths("steps", t=len(steps.t), cadence=len(steps.cadence))
    t = np.array(steps.t, np.float64)
    timely = message.is_timely(t)
    message.steps = Steps(t[timely], np.array(steps.cadence, np.float32)[timely])
    message.dropped += Counter(wrong_time=int((~timely).sum()))


def _add_sound(message: Message, sound: _Sound) -> None:
    if len(sound.pcm16) % 2:
        raise InputError("pcm16 must be mono 16-bit little-endian samples in base64, but its bytes are odd in number")
    samples = np.frombuffer(sound.pcm16, "<i2").astype(np.int16)
    if message.is_timely(sound.t):
        message.clip = Clip(sound.t, sound.rate_hz, samples)
    else:
        message.dropped["wrong_time"] += len(samples)
