"""Plays a recording into an engine, as its sensors would have."""

import heapq
import math
import threading
import time
from collections.abc import Iterator
from itertools import chain, groupby, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.checks import number
from ..errors import InputError
from ..sound import Resampler
from ..sound.internal import RATE_HZ
from ._engine import Engine, dispatcher_of
from ._motion import MotionSensor
from ._sensor import Sensor
from ._wiring.items import Times

if TYPE_CHECKING:
    from ..io import AccelStream, AudioStream, GpsStream

_PACED_STEP_S = 0.25
_FLAT_OUT_STEP_S = 30.0  # with the smoother's lag, this keeps motion within the two minutes that location allows


class _Push(NamedTuple):
    due: float
    sensor: str
    values: NDArray[Any] | None  # None ends the sensor's stream
    t: Times | float | None = None


def replay(engine: Engine, source: Any, *, speed: float | None = None, stop: threading.Event | None = None) -> None:
    """Push a recording's streams into an engine in time order, and then flush it.

    Parameters
    ----------
    engine : Engine
        Only the sensors that have a subscriber are played.
    source : Recording or path
        A recording, or anything that `jigsaw.read` accepts.
    speed : float, optional
        The multiple of real time. By default, the recording plays as fast as possible.
    stop : threading.Event, optional
        Set it from another thread to end the call early.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     changes = engine.subscribe("motion", "changes")
    ...     jigsaw.engine.replay(engine, "walk.csv")
    >>> [change.label for change in changes]
    ['stationary', 'walking', 'running']
    """
    from ..io import Recording, read

    pace = math.inf if speed is None else number("speed", speed, 1e-3)
    stop = stop or threading.Event()
    recording = source if isinstance(source, Recording) else read(source)
    streams = _streams(engine, recording, min(_PACED_STEP_S * pace, _FLAT_OUT_STEP_S))
    began = time.monotonic()
    for push in heapq.merge(*_from_zero(streams), key=lambda push: push.due):
        if stop.wait(max(began + push.due / pace - time.monotonic(), 0)):
            break
        if push.values is None:
            engine.flush(push.sensor)
        else:
            engine.push(push.sensor, push.values, push.t)
    engine.flush()


def _streams(engine: Engine, recording: Any, step_s: float) -> list[tuple[str, Iterator[_Push]]]:
    """The kind of clock and the pushes of each stream that has a subscriber."""
    sensors = {
        name: channel.sensor for name, channel in dispatcher_of(engine).channels.items() if channel.sensor.wanted
    }
    found = []
    if recording.accel and "motion" in sensors:
        found.append((recording.accel.clock.kind, _motion(recording.accel, sensors["motion"], step_s)))
    if recording.audio and "sound" in sensors:
        found.append((recording.audio.clock.kind, _sound(recording.audio, sensors["sound"].rate_hz, step_s)))
    if recording.gps and "location" in sensors:
        found.append((recording.gps.clock.kind, _location(recording.gps, step_s)))
    return found


def _from_zero(streams: list[tuple[str, Iterator[_Push]]]) -> Iterator[Iterator[_Push]]:
    """Streams on one kind of clock keep their offsets, and each kind starts at once."""

    def shifted(pushes: Iterator[_Push], origin: float) -> Iterator[_Push]:
        return (push._replace(due=push.due - origin) for push in pushes)

    opened = [(kind, first, rest) for kind, rest in streams if (first := next(rest, None))]
    for kind, first, rest in opened:
        yield shifted(chain([first], rest), min(push.due for other, push, _ in opened if other == kind))


def _steps(sensor: str, t: Times, values: NDArray[Any], step_s: float) -> Iterator[_Push]:
    cuts = np.flatnonzero(np.diff(t // step_s)) + 1
    for first, stop in pairwise([0, *cuts, len(t)]):
        yield _Push(float(t[stop - 1]), sensor, values[first:stop], t[first:stop])


def _motion(stream: "AccelStream", sensor: Sensor, step_s: float) -> Iterator[_Push]:
    name = stream.files[0]
    if isinstance(sensor, MotionSensor):
        if stream.gravity != sensor.gravity:
            state = "has" if stream.gravity else "has no"
            raise InputError(f'{name} {state} gravity; use Engine(motion={{"gravity": {stream.gravity}}})')
        if stream.unit != "g" and not sensor.calibrated:
            raise InputError(f'{name} holds raw counts; use Engine(motion={{"calibration": ...}})')
    end = 0.0
    for t, xyz in stream.chunks():
        yield from _steps("motion", t, xyz, step_s)
        end = float(t[-1])
    yield _Push(end, "motion", None)


def _location(stream: "GpsStream", step_s: float) -> Iterator[_Push]:
    fixes = stream.arrays()
    yield from _steps("location", fixes.t, np.column_stack([fixes.lat, fixes.lon, fixes.accuracy_m]), step_s)


def _sound(stream: "AudioStream", engine_rate: float, step_s: float) -> Iterator[_Push]:
    step = math.ceil(step_s * engine_rate)
    for (start, rate), chunks in groupby(stream.chunks(), lambda chunk: (chunk.file_start, chunk.rate_hz)):
        if engine_rate not in (rate, RATE_HZ):
            raise InputError(f"{stream.files[0]} has sound at {rate} Hz; leave the engine's rate at its default")
        blocks, count = (chunk.samples for chunk in chunks), 0
        for block in blocks if rate == engine_rate else _resampled(blocks, rate):
            for at in range(0, len(block), step):
                part, t = block[at : at + step], None if count else start
                count += len(part)
                yield _Push(start + count / engine_rate, "sound", part, t)
        yield _Push(start + count / engine_rate, "sound", None)


def _resampled(blocks: Iterator[NDArray[np.float32]], rate: float) -> Iterator[NDArray[np.float32]]:
    resampler = Resampler(rate)
    yield from map(resampler.push, blocks)
    yield resampler.flush()
