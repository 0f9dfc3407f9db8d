"""One sensor's way through the engine: its ring buffer, its worker and those who get its results."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._base.arrays import for_kernel
from .._base.storage.state import State, fields_of, set_fields
from .._native.engine import LATEST_S, ChannelBase, Ring
from ..errors import InputError, JigsawError
from ._lateness import StaleFilter
from ._mailbox import Mailbox
from ._sensor import CachingSensor, InletSensor, Plan, Sensor
from ._subscription import Inference
from ._wiring.items import Samples, Times

_FEWEST_READINGS = 256
_SAVED = ("_stale", "_earlier_streams_s", "_advised_from", "_advised_to")


class Channel(ChannelBase):
    """Locks are taken in this order: `_feeding`, `working`, an earlier sensor's `working`, any `_lock`.

    Whichever thread holds `working` runs the pipeline, so one that needs a result now does not wait for the worker.
    No subscriber's code runs under any of them. `_feeding` guards the ring's writing side, `_lock` its other.

    A small push may instead go through `inlet.offer`, in one native call that takes no lock but the GIL. The inlet is
    busy whenever `_feeding` is held. `ChannelBase` has the steps that run for every frame.
    """

    sensor: Sensor
    leaders: list["Channel"]
    followers: list["Channel"]
    mailboxes: tuple[Mailbox, ...]

    def __init__(self, name: str, sensor: Sensor, buffer_s: float, threads: bool, lossless: bool) -> None:
        ring = Ring(max(math.ceil(buffer_s * sensor.rate_hz), _FEWEST_READINGS), sensor.shape, sensor.dtype)
        super().__init__(name, sensor, ring, threads, Samples, Inference)
        self._lossless = lossless
        if isinstance(sensor, InletSensor):
            sensor.connect(self.inlet)
        self._stale_filter = StaleFilter() if isinstance(sensor, CachingSensor) else None
        self._stale = 0
        self._feeding = threading.Lock()
        self._worker: threading.Thread | None = None
        self._closed = False
        self._stopped = False
        self._earlier_streams_s = 0.0
        self._advised_from = math.inf  # the span of the times at which the current stream was asked for advice
        self._advised_to = -math.inf
        self._has_saved_stream = False  # which a flush must end even if nobody has subscribed again
        self._saved_label: str | None = None

    @property
    def counters(self) -> dict[str, int]:
        dropped = self._counts["dropped"] + self._stale
        return {"pushed": self.inlet.pushed + self._stale, **self._counts, "dropped": dropped}

    @property
    def newest(self) -> float:
        return self.inlet.newest

    def push(self, values: Any, t: Any) -> None:
        with self.paused():
            if self._closed:
                raise JigsawError("the engine is closed")
            self.raise_error()
            given = self.sensor.accept(values, t, self.inlet.count)
            if not len(given.t):
                return
            samples = self._stale_filter.fresh(given, self.newest) if self._stale_filter else given
            t = for_kernel(samples.t, np.float64)
            if len(t):
                self._account(t)
            self._is_resuming = False
            self._stale += len(given.t) - len(t)
            at = 0
            while at < len(t):
                at += self._write(Samples(t[at:], samples.values[at:]))
                if not self._threads:
                    self.work()

    def _update_inlet(self) -> None:
        """Call it under `_lock`, after anything that could close the short way or move the next wake."""
        is_open = bool(self.sensor.wanted) and not self._closed and self._error is None
        self.inlet.enabled = is_open and isinstance(self.sensor, InletSensor)
        self.inlet.set_awake(self.sensor.awake_s)
        self.inlet.outlet = None
        self.inlet.due = -math.inf

    def _account(self, t: Times) -> None:
        self.inlet.set_awake(self.sensor.awake_s)
        good = self.inlet.account(t)
        if good < len(t) and not abs(t[good]) < LATEST_S:
            raise InputError("t must be finite and in seconds; divide epoch milliseconds by 1000")
        if good < len(t):
            raise InputError(
                f"time runs backward at t[{good}] of {self.name}; sort the readings, or flush to start a new stream"
            )

    def _stream_s(self) -> float:
        """The time that the current stream's readings and advice cover."""
        start = min(self.inlet.first, self._advised_from)
        end = max(self.inlet.newest, self._advised_to)
        return max(end - start, 0)

    def _write(self, samples: Samples) -> int:
        """Buffer the first of the readings, and return how many of them are dealt with."""
        ring, count, lost = self._ring, len(samples.t), 0
        with self._lock:
            if self._lossless:
                self._changed.wait_for(lambda: len(ring) < ring.capacity or not self._threads)
            if not self.sensor.wanted:
                self._counts["ignored"] += count
                return count
            if not self._lossless:
                lost = max(count - ring.capacity, 0)
                self._counts["dropped"] += lost + ring.discard(len(ring) + count - ring.capacity)
        written = ring.write(samples.t[lost:], samples.values[lost:])  # the worker may be taking meanwhile
        with self._lock:
            if not self.sensor.wanted:  # the last subscriber left during the copy
                self._counts["ignored"] += ring.discard(len(ring))
            elif self._is_ready():
                self._changed.notify_all()
        return lost + written

    def _is_ready(self) -> bool:
        return bool(self._inbox) or self._has_frame()

    def _serve(self) -> None:
        while True:
            with self._lock:
                self._changed.wait_for(lambda: self._stopped or self._is_ready())
                if self._stopped:
                    return
            self.work()

    def _note_error(self, error: Exception) -> None:
        with self._lock:
            self._counts["errors"] += 1
            self._error = self._error or error
            self._update_inlet()

    def hear(self, leader: str, item: Any) -> None:
        """Queue a result of a sensor that this one follows."""
        with self._lock:
            if self.sensor.wanted:
                self._inbox.append((leader, item))
                self._changed.notify_all()

    def raise_error(self) -> None:
        """Raise, once, what the pipeline raised on whichever thread ran it."""
        if self._error is None:
            return
        with self._lock:
            error = self._error
            self._error = None
            self._update_inlet()
        if error:
            raise error

    def attach(self, mailbox: Mailbox) -> None:
        if self._is_resuming:
            mailbox.label = self._saved_label
        self.mailboxes += (mailbox,)

    def want(self, levels: frozenset[str]) -> None:
        if levels == self.sensor.wanted:
            return
        with self.working:
            with self._lock:
                classified = self._classifies
                self.sensor._want(levels)  # noqa: SLF001
                self._classifies = bool(levels - {"raw"})
                self._update_inlet()
                if not levels:
                    self._counts["ignored"] += self._ring.discard(len(self._ring))
                    self._inbox.clear()
                self._changed.notify_all()
            if classified and not self._classifies:
                self._run(self.sensor.flush, ())
        if levels and self._threads and self._worker is None:
            self._worker = threading.Thread(target=self._serve, name=f"jigsaw-{self.name}", daemon=True)
            self._worker.start()

    def plan(self, now: float, asleep_until: float | None) -> Plan:
        """A sensor that is asleep is not asked, since asking may spend its budget."""
        with self.working:
            self.work()
            if not self.sensor.wanted:
                asleep_until = math.inf
            plan = self.sensor.plan(now) if asleep_until is None else Plan(False, 0.0, asleep_until)
        with self._lock:
            self._advised_from = min(self._advised_from, now)
            self._advised_to = max(self._advised_to, now)
        return plan

    def energy(self) -> tuple[float, float]:
        with self.working, self._lock:
            elapsed_s = self._earlier_streams_s + self._stream_s()
            return self.sensor.spent_j(self.inlet.on_s), self.sensor.watts * elapsed_s

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Pushes wait until the block ends."""
        with self._feeding:
            self.inlet.busy = True
            try:
                yield
            finally:
                self.inlet.busy = False

    def state(self) -> dict[str, Any]:
        """Call it while `paused` and `working`, after `work`."""
        changes = [mailbox.label for mailbox in self.mailboxes if mailbox.level == "changes"]
        with self._lock:
            own = {"waiting": self._waiting(), "counts": dict(self._counts), **fields_of(self, _SAVED)}
        return {
            **own,
            "inlet": self.inlet.state(),
            "stale_filter": self._stale_filter and self._stale_filter.state(),
            "label": self._saved_label if self._is_resuming else next(filter(None, changes), None),
            "sensor": self.sensor.save_state(),
        }

    def restore(self, state: State) -> None:
        """Call it before the channel is used."""
        self.sensor.restore_state(state["sensor"])
        self.inlet.restore(state["inlet"])
        self._restore_waiting(state["waiting"])
        if self._stale_filter:
            self._stale_filter.restore(state["stale_filter"])
        self._counts = {name: int(state["counts"][name]) for name in self._counts}
        set_fields(self, _SAVED, state)
        self._saved_label = state["label"]
        self._is_resuming = True
        self._has_saved_stream = True

    def _waiting(self) -> dict[str, Any]:
        t, values = self._ring.take()
        self._ring.write(t, values)
        return {"t": t, "values": values.tolist() if values.dtype.hasobject else values}

    def _restore_waiting(self, state: State) -> None:
        ring = self._ring
        t = np.array(state["t"], np.float64)
        values = np.fromiter(state["values"], object) if ring.dtype.hasobject else state["values"]
        if values.shape != (len(t), *ring.shape):
            raise InputError(f"its readings had the shape {values.shape[1:]}, and now have {ring.shape}")
        if ring.write(t, values) < len(t):
            raise InputError("buffer_s is too short for the readings that were waiting")

    def stop(self) -> None:
        """Close, and leave the stream as it is, to be saved."""
        with self.paused(), self.working, self._lock:
            self._closed = True
            self._stopped = True
            self._update_inlet()
            self._changed.notify_all()
        if self._worker:
            self._worker.join()

    def flush(self, *, close: bool = False) -> None:
        with self.paused(), self.working:
            self._closed |= close
            self.work(everything=True)
            if self._classifies or self._has_saved_stream:
                self._run(self.sensor.flush, ())
            self._has_saved_stream = False
            with self._lock:
                self._earlier_streams_s += self._stream_s()
                self._advised_from = math.inf
                self._advised_to = -math.inf
                self.inlet.restart()
                self._update_inlet()
                self._stopped = self._closed
                self._changed.notify_all()
        if close and self._worker:
            self._worker.join()
