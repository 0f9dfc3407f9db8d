"""The engine: sensors, subscribers and advice in one object."""

import inspect
import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeVar

from .._base.checks import integer, number
from .._base.storage import StrPath
from .._base.storage.state import write_state
from .._native.engine import with_inlets
from ..errors import InputError
from ..motion import RatePlan
from ._dispatcher import Dispatcher, check_level
from ._location import LocationSensor
from ._motion import MotionSensor
from ._movement import Movement
from ._receiver import Receiver
from ._saving import Autosave, SavedState
from ._sensor import Plan, Sensor
from ._sound import SoundSensor
from ._subscription import Subscription
from ._wifi import WifiSensor

if TYPE_CHECKING:
    from ..indoor import Localiser

Options = Mapping[str, Any]
_Made = TypeVar("_Made")
_DEFAULTS: Options = MappingProxyType({})


class Advice(NamedTuple):
    """What `Engine.advise` returns: how to sample each sensor.

    Attributes
    ----------
    plans : dict of str to Plan
        The plan for each sensor.
    until : float
        The earliest time at which a plan may change, in seconds. Ask again then.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     subscription = engine.subscribe("motion")
    ...     advice = engine.advise(now=0)
    >>> advice.plans["motion"].on, advice.plans["sound"].on
    (True, False)
    """

    plans: dict[str, Plan]
    until: float


class Energy(NamedTuple):
    """One sensor's modelled energy use, from `Engine.energy`.

    Attributes
    ----------
    spent_j : float
        The energy used so far, in joules.
    always_on_j : float
        The energy that the sensor would have used if it had never slept, in joules.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     engine.energy["motion"]
    Energy(spent_j=0.0, always_on_j=0.0)
    """

    spent_j: float
    always_on_j: float


class Engine:
    """Runs the pipelines on the readings that your app pushes, and delivers the results to subscribers.

    A pipeline runs only while it has a subscriber. Any thread may call the engine.

    Parameters
    ----------
    motion, sound, location : mapping or None
        Options of `MotionPipeline`, `SoundPipeline` and `LocationPipeline`. None leaves that sensor out.
    gps : mapping, optional
        Arguments of a `GpsScheduler`. Without one, the engine advises one fix per second.
    detector : mapping
        Options of the `MotionDetector` that decides whether the phone is moving.
    gate : mapping of str to float
        For "sound" or "location", the seconds of rest after which the engine advises turning that sensor off.
    rates : RatePlan or str, optional
        A plan, such as "default", for lowering the accelerometer's rate while the activity stays the same.
    wifi : Localiser, optional
        Adds the sensor "wifi", whose scans go to this localiser.
    threads : bool
        If False, no thread is started, and all processing and callbacks happen inside your calls.
    buffer_s : float
        The size of each sensor's buffer, in seconds of readings.
    overflow : {"wait", "drop"}
        Whether a push to a full buffer waits for room or overwrites the oldest readings.
    resume : str or path, optional
        A file from `save`, to go on from. Give the same options as before, and subscribe again before you push.
    autosave : str or path, optional
        A file to save to every `autosave_s`, and to resume from if it exists. Closing the engine then saves the
        streams instead of ending them.
    autosave_s : float
        The time between those saves, in seconds.

    Examples
    --------
    >>> at_rest = np.random.default_rng(0).normal([0, 0, 1], 0.003, (3000, 3))  # in g
    >>> with jigsaw.Engine(motion={"rate": 50}) as engine:
    ...     changes = engine.subscribe("motion", "changes")
    ...     engine.push("motion", at_rest)
    >>> [change.label for change in changes]
    ['stationary']
    """

    def __init__(
        self,
        *,
        motion: Options | None = _DEFAULTS,
        sound: Options | None = _DEFAULTS,
        location: Options | None = _DEFAULTS,
        gps: Options | None = None,
        detector: Options = _DEFAULTS,
        gate: Mapping[str, float] = _DEFAULTS,
        rates: RatePlan | str | None = None,
        wifi: "Localiser | None" = None,
        threads: bool = True,
        buffer_s: float = 60.0,
        overflow: Literal["wait", "drop"] = "wait",
        resume: StrPath | None = None,
        autosave: StrPath | None = None,
        autosave_s: float = 60.0,
    ) -> None:
        if overflow not in ("wait", "drop"):
            raise InputError(f'overflow must be "wait" or "drop", got {overflow!r}')
        if gps is not None and location is None:
            raise InputError("gps schedules the location sensor, so location cannot be None")
        if rates is not None and motion is None:
            raise InputError("rates paces the accelerometer, so motion cannot be None")
        movement = _made("detector", Movement, detector)
        lossless = overflow == "wait" or not threads
        buffer_s = number("buffer_s", buffer_s, 1, 3600)
        autosave_s = number("autosave_s", autosave_s, 0.01, 86400)
        sensors: dict[str, Sensor] = {}
        if motion is not None:
            sensors["motion"] = _made("motion", partial(MotionSensor, movement, rates), motion)
        if sound is not None:
            sensors["sound"] = _made("sound", SoundSensor, sound)
        if location is not None:
            receiver = None if gps is None else _made("gps", Receiver, gps)
            sensors["location"] = _made("location", partial(LocationSensor, receiver), location)
        if wifi is not None:
            sensors["wifi"] = WifiSensor(wifi)
        gate_s = _gate(gate, sensors)
        saved_state = SavedState(_file_to_resume(resume, autosave))
        saved_state.check_sensors(sensors)
        self._dispatcher = Dispatcher(movement, buffer_s, bool(threads), lossless, saved_state)
        self._dispatcher.gate_s = gate_s
        self._saving = threading.Lock()
        for name, sensor in sensors.items():
            self.register(name, sensor)
        if autosave is not None:
            self._dispatcher.autosave = Autosave(self._dispatcher.snapshot, autosave, autosave_s)
            self._dispatcher.autosave.save()  # so that a path that cannot be written fails now

    def register(self, name: str, sensor: Sensor) -> None:
        """Add a sensor of your own.

        Parameters
        ----------
        name : str
            The name to use in `push` and `subscribe`.
        sensor : Sensor
            Its pipeline. Any sensors named in its `follows` must be registered first.
        """
        if not isinstance(sensor, Sensor):
            raise InputError(f"sensor must be a jigsaw.engine.Sensor, got {type(sensor).__name__}")
        self._dispatcher.add(name, sensor)

    def subscribe(
        self,
        sensor: str,
        level: str | None = None,
        callback: Callable[[Any], object] | None = None,
        *,
        backlog: int | None = 4096,
    ) -> Subscription:
        """Ask for a sensor's results.

        Parameters
        ----------
        sensor : str
            "motion", "sound", "location", "wifi", or the name of a registered sensor.
        level : str, optional
            The kind of result, such as "raw", "features", "instant", "smooth" or "changes". The default is
            "smooth", or "travel" for location.
        callback : callable, optional
            Called with each item. Without a callback, iterate over the subscription.
        backlog : int or None
            The most unread items to keep. Beyond that, the oldest are dropped. None keeps them all.

        Returns
        -------
        Subscription
            Close it to stop the results.
        """
        channel = self._dispatcher.channel(sensor)
        levels = channel.sensor.levels
        level = levels[0] if level is None else level
        added = ("changes", "raw") if "smooth" in levels else ("raw",)
        check_level(channel, level, (*levels, *added))
        if callback is not None and (not callable(callback) or inspect.iscoroutinefunction(callback)):
            raise InputError("callback must be a plain function; in a coroutine, use `async for` on the subscription")
        backlog = None if backlog is None else integer("backlog", backlog, 1, 10**9)
        return Subscription(self._dispatcher.attach(channel, level, callback, backlog), self._dispatcher.detach)

    @with_inlets
    def push(self, sensor: str, values: Any, t: Any = None) -> None:
        """Add readings, which the engine copies.

        Parameters
        ----------
        sensor : str
            "motion", "sound", "location", "wifi", or the name of a registered sensor.
        values : array_like
            For motion, shape (n, 3) in g. For location, shape (n, 2) in degrees, or (n, 3) with the accuracy in
            metres. Both also take a single row. For sound, float samples from -1 to 1, or int16. For WiFi, a
            mapping of access points to dBm, or a list of them.
        t : array_like or float, optional
            The time of each reading, in seconds. For sound, give the time of the first sample, or omit it if the
            samples follow the last push. For motion, omit it if the engine was given a `rate`.

        Raises
        ------
        InputError
            If the shape, values or times are invalid. The push then has no effect.
        """
        channel = self._dispatcher.channel(sensor)
        channel.push(values, t)
        if not self._dispatcher.threads:
            self._dispatcher.deliver()
            channel.raise_error()

    def interaction(self, start: float, end: float | None = None) -> None:
        """Report that the user handled the device, so that this movement is not taken for an activity.

        Call it before you push the motion samples that complete the affected frames.

        Parameters
        ----------
        start : float
            When the handling began, in seconds.
        end : float, optional
            When it ended, in seconds. Omit it for a single touch.
        """
        channel = self._dispatcher.channel("motion")
        with channel.working:
            channel.work(everything=True)
            if isinstance(channel.sensor, MotionSensor) and channel.sensor.classifies:
                channel.sensor.pipeline.interaction(start, end)
        self._dispatcher.deliver()

    def advise(self, now: float) -> Advice:
        """Say which sensors to sample, and how fast. If it advises a GPS fix, it assumes that you request one.

        Parameters
        ----------
        now : float
            The current time in seconds, on the same clock as the readings.

        Returns
        -------
        Advice
            A plan for each sensor, and the time at which to ask again.
        """
        now = number("now", now, -1e12, 1e12)
        self._dispatcher.check_open()
        plans = {name: self._dispatcher.plan(name, now) for name in self._dispatcher.channels}
        self._dispatcher.deliver()
        return Advice(plans, min((plan.until for plan in plans.values()), default=math.inf))

    @property
    def energy(self) -> dict[str, Energy]:
        """Each sensor's modelled energy, over the time that its readings and the calls to `advise` cover."""
        return {name: Energy(*channel.energy()) for name, channel in self._dispatcher.channels.items()}

    @property
    def counters(self) -> dict[str, dict[str, int]]:
        """For each sensor, the readings `pushed`, `ignored` and `dropped`, and its pipeline's `wakes` and `errors`."""
        return {name: channel.counters for name, channel in self._dispatcher.channels.items()}

    def drain(self) -> None:
        """Wait until everything pushed so far has been processed and the callbacks have received the results."""
        self._dispatcher.drain()

    def save(self, path: StrPath) -> None:
        """Write the state of every stream to the file `path`, for `Engine(resume=path)`. The engine runs on.

        The file is replaced atomically. It holds places and a moment of sound, so only its owner may read it. Results
        that are waiting in a subscription's queue are not part of it.
        """
        _check_path("path", path)
        self._dispatcher.check_open()
        with self._saving:  # so that an older state never replaces a newer one
            write_state(path, self._dispatcher.snapshot())
        self._dispatcher.deliver()

    def flush(self, sensor: str | None = None) -> None:
        """End the streams, and deliver the rows that smoothing held back. The next push may start at any time.

        Parameters
        ----------
        sensor : str, optional
            End only this sensor's stream.
        """
        for channel in self._dispatcher.channels.values() if sensor is None else [self._dispatcher.channel(sensor)]:
            channel.flush()
        self._dispatcher.deliver()
        self._dispatcher.raise_error()

    def close(self, timeout_s: float | None = None) -> None:
        """Flush, or with `autosave` save instead. Then end the subscriptions and join the threads.

        Parameters
        ----------
        timeout_s : float, optional
            The longest wait for busy callbacks, in seconds. By default there is no limit.
        """
        deadline = None if timeout_s is None else time.monotonic() + number("timeout_s", timeout_s, 0)
        self._dispatcher.close(deadline)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def dispatcher_of(engine: Engine) -> Dispatcher:
    """For the sources and the logger of this package, which work a single channel."""
    return engine._dispatcher  # noqa: SLF001


def _check_path(name: str, path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name} must be the path of a file, got {path!r:.60}")


def _file_to_resume(resume: StrPath | None, autosave: StrPath | None) -> StrPath | None:
    for name, path in (("resume", resume), ("autosave", autosave)):
        if path is not None:
            _check_path(name, path)
    return autosave if resume is None and autosave is not None and os.path.exists(autosave) else resume


def _made(name: str, make: Callable[..., _Made], options: Options) -> _Made:
    if not isinstance(options, Mapping):
        raise InputError(f"{name} must be a dict of options, got {type(options).__name__}")
    try:
        return make(**options)
    except TypeError as error:
        raise InputError(f"the options for {name} do not fit: {error}") from error


def _gate(given: Mapping[str, float], sensors: Mapping[str, Sensor]) -> dict[str, float]:
    if not isinstance(given, Mapping) or not set(given) <= {"sound", "location"} & set(sensors):
        raise InputError(f'gate must give seconds for "sound", "location" or both, if they are in use; got {given!r}')
    if given and "motion" not in sensors:
        raise InputError("gate needs the accelerometer, so motion cannot be None")
    return {name: number(f"gate[{name!r}]", seconds, 0) for name, seconds in given.items()}
