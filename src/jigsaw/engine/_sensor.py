"""What the engine needs to know of a sensor, and the items that sensors share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .._base.arrays import real_array
from .._base.storage.state import State
from .._native.engine import Inlet
from ..errors import InputError
from ._wiring.items import Results, Samples


class Plan(NamedTuple):
    """The engine's advice for one sensor.

    Attributes
    ----------
    on : bool
        Whether to sample the sensor now.
    rate_hz : float
        The sampling rate in Hz. If the sensor is on, 0 means a single reading.
    until : float
        The time at which to ask again, in seconds.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     subscription = engine.subscribe("motion")
    ...     plan = engine.advise(now=0).plans["motion"]
    >>> plan.on, plan.rate_hz
    (True, 32.0)
    """

    on: bool
    rate_hz: float
    until: float


class Sensor(ABC):
    """The base class for a sensor of your own, which you add with `Engine.register`.

    A subclass must define `process`, which yields pairs of a level and an item. Subscribers receive a `Timeline` as
    one `Inference` per row. `accept` and `ready_at` run on the thread that pushes, so they must be quick. The engine
    calls the other methods one at a time.

    Attributes
    ----------
    levels : sequence of str
        The levels that it yields, default first. The engine adds "raw", and adds "changes" if there is "smooth".
    shape : tuple of int
        The shape of one reading.
    dtype : dtype
        The type of a reading. Use `object` for readings of any form, such as scans.
    rate_hz : float
        The nominal sampling rate, in Hz.
    watts : float
        The hardware's power while it is on, in watts.
    awake_s : float
        The longest time for which one reading keeps the hardware on, in seconds.
    follows : mapping of str to str
        Sensors registered earlier, and the level of each whose results `hear` receives.
    needs : sequence of str
        The sensors in `follows` that must run whenever this one does.
    wanted : frozenset of str
        The levels that are in demand. The engine keeps this up to date.

    Examples
    --------
    >>> class Light(jigsaw.engine.Sensor):
    ...     def process(self, samples):
    ...         t, lux = samples
    ...         yield "smooth", jigsaw.Timeline(t, t + 1, lux > 10, np.ones(len(t)), ["dark", "lit"])
    >>> with jigsaw.Engine() as engine:
    ...     engine.register("light", Light())
    ...     rows = engine.subscribe("light")
    ...     engine.push("light", [3, 250], t=[0, 1])
    >>> [row.label for row in rows]
    ['dark', 'lit']
    """

    levels: Sequence[str] = ("smooth",)
    shape: tuple[int, ...] = ()
    dtype: DTypeLike = np.float64
    rate_hz: float = 1.0
    watts: float = 0.0
    awake_s: float = 1.0
    follows: Mapping[str, str] = MappingProxyType({})
    needs: Sequence[str] = ()
    wanted: frozenset[str] = frozenset()

    def _want(self, levels: frozenset[str]) -> None:
        self.wanted = levels

    def accept(self, values: Any, t: Any, count: int) -> Samples:
        """Validate a push and return it as `Samples`. The engine itself checks that time runs forward.

        Parameters
        ----------
        values, t : array_like
            The readings and their times in seconds, as given to `Engine.push`.
        count : int
            The number of earlier readings in this stream.
        """
        if t is None:
            raise InputError("the readings have no times: pass t in seconds")
        times = real_array("t", t).astype(np.float64)
        if np.dtype(self.dtype) == object and isinstance(values, Iterable):
            readings = np.fromiter(values, object)
        else:
            readings = real_array("values", values)
        if times.ndim != 1 or readings.shape != (len(times), *self.shape):
            raise InputError(
                f"give a time for each reading of shape {self.shape}, got {readings.shape} values and {times.shape} t"
            )
        return Samples(times, readings)

    def ready_at(self, oldest: float) -> float:
        """Return the time, in seconds, that the readings must reach before `process` is worth calling.

        Parameters
        ----------
        oldest : float
            The time of the oldest waiting reading, in seconds.
        """
        return oldest

    @abstractmethod
    def process(self, samples: Samples) -> Results:
        """Process the next readings, and yield pairs of a level and an item.

        Parameters
        ----------
        samples : Samples
            A chunk of any size.
        """

    def hear(self, sensor: str, item: Any) -> Results:
        """Receive a result from a sensor in `follows`, and yield any results that it leads to.

        Parameters
        ----------
        sensor : str
            The name of that sensor.
        item : object
            Its result.
        """
        return ()

    def flush(self) -> Results:
        """End the stream, and yield any results that were held back. The next readings start a new stream."""
        return ()

    def plan(self, now: float) -> Plan:
        """Return the advice for the time `now`, in seconds. By default, the sensor is always on at `rate_hz`."""
        return Plan(True, self.rate_hz, math.inf)

    def spent_j(self, on_s: float) -> float:
        """Return the modelled energy in joules, given that the hardware was on for `on_s` seconds."""
        return self.watts * on_s

    def drain(self) -> None:
        """Finish any work that is waiting for a later reading. `Engine.drain` calls this."""
        return

    def save_state(self) -> dict[str, Any]:
        """Return what `Engine.save` should keep: None, numbers, text, arrays, and lists or dicts of those."""
        return {}

    def restore_state(self, state: State) -> None:
        """Go on from the `state` that `save_state` returned. A resumed engine calls this when it is registered."""
        return


class CachingSensor(Sensor):
    """A sensor whose device may hand over an old reading again. The engine leaves those out, and counts them."""


class InletSensor(Sensor):
    """A sensor whose small pushes need no more than the checks of a native inlet, so that they skip `accept`."""

    @abstractmethod
    def connect(self, inlet: Inlet) -> None:
        """Tell the inlet what readings to take."""
