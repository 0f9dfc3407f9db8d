"""Feeds an engine from a sound card, which is stopped while the engine advises sleep."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

from .._base.loading import require
from ..errors import InputError, JigsawError
from ..sound.internal import FRAME_S
from ._engine import Engine, dispatcher_of

_LONGEST_NAP_S = 0.25  # movement, or a new subscriber, may end a sleep early


def listen(
    engine: Engine,
    *,
    device: int | str | None = None,
    stop: threading.Event | None = None,
    clock: Callable[[], float] = time.time,
) -> None:
    """Push sound from a microphone until `stop` is set or the engine closes.

    The sound card is stopped while the engine advises sleep. This needs the extra `live`, and PortAudio.

    Parameters
    ----------
    engine : Engine
        The engine that receives the sound.
    device : int or str, optional
        A device listed by `python -m sounddevice`. By default, the system's input device.
    stop : threading.Event, optional
        Set it from another thread to end the call.
    clock : callable
        Returns the current time in seconds, on the clock of the other sensors.

    Examples
    --------
    >>> import threading
    >>> stop = threading.Event()
    >>> threading.Timer(0.1, stop.set).start()  # listen for 0.1 s
    >>> with jigsaw.Engine() as engine:
    ...     changes = engine.subscribe("sound", "changes")
    ...     jigsaw.engine.listen(engine, stop=stop)
    """
    dispatcher = dispatcher_of(engine)
    rate = dispatcher.channel("sound").sensor.rate_hz
    sounddevice = _sounddevice()
    try:
        stream = sounddevice.InputStream(samplerate=rate, device=device, channels=1, dtype="float32")
    except (sounddevice.PortAudioError, ValueError) as error:
        raise InputError(
            f"cannot open the microphone at {rate:g} Hz: {error}; choose a device from `python -m sounddevice`, "
            'or a rate that it has, as in Engine(sound={"rate": 48000})'
        ) from error
    try:
        with closing(stream):
            _feed(engine, stream, stop or threading.Event(), clock)
    except sounddevice.PortAudioError as error:
        raise JigsawError(f"the microphone stopped working: {error}") from error
    except JigsawError:
        if not dispatcher.closed:
            raise


def _feed(engine: Engine, stream: Any, stop: threading.Event, clock: Callable[[], float]) -> None:
    dispatcher = dispatcher_of(engine)
    channel = dispatcher.channel("sound")
    running = False
    block = round(FRAME_S * channel.sensor.rate_hz)
    while not stop.is_set() and not dispatcher.closed:
        now = channel.newest if running and channel.newest > -math.inf else clock()  # the card's clock drifts
        plan = dispatcher.plan("sound", now)
        if plan.on:
            if not running:
                stream.start()
            samples, overflowed = stream.read(block)
            follows_on = running and not overflowed and channel.newest > -math.inf
            engine.push("sound", samples, None if follows_on else clock() - FRAME_S)
        else:
            if running:
                stream.stop()
            stop.wait(min(plan.until - now, _LONGEST_NAP_S))
        running = plan.on


def _sounddevice() -> Any:
    require("live", "the microphone", "sounddevice")
    try:
        import sounddevice
    except OSError as error:
        raise JigsawError(f"the microphone needs PortAudio (on Debian, apt install libportaudio2): {error}") from error
    return sounddevice
