"""The engine's lanes together: who follows whom, what is in demand, and when each is drained or closed."""

import os
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from typing import Any

from .._native.engine import SwitchboardBase
from ..errors import InputError, JigsawError
from ._lane import Lane
from ._mailbox import FORKED, Mailbox
from ._movement import Movement
from ._saving import Autosave, Resumption, packed
from ._sensor import Plan, Sensor


class Switchboard(SwitchboardBase):
    """`gate_s` gives the seconds of rest after which a sensor is advised off."""

    lanes: dict[str, Lane]
    autosave: Autosave | None

    def __init__(
        self, movement: Movement, buffer_s: float, threads: bool, lossless: bool, resumption: Resumption
    ) -> None:
        self.lanes = {}
        self.gate_s: dict[str, float] = {}
        self.threads = threads
        self.closed = False
        self._resumption = resumption
        self._is_forked = False
        self._movement = movement
        self._buffer_s = buffer_s
        self._lossless = lossless
        self._lock = threading.RLock()

    def lane(self, sensor: str) -> Lane:
        self.check_process()
        if not isinstance(sensor, str) or sensor not in self.lanes:
            raise InputError(f"the sensor must be one of {', '.join(self.lanes)}, got {sensor!r:.40}")
        return self.lanes[sensor]

    def check_process(self) -> None:
        if self._is_forked:
            raise JigsawError(FORKED)

    def abandon(self) -> None:
        """In a forked child, which has none of the threads. They may have held any lock, halfway through a frame."""
        for mailbox in self._mailboxes():
            mailbox.abandon()
        self.lanes, self._lock = {}, threading.RLock()
        self.closed = self._is_forked = True

    def check_open(self) -> None:
        self.check_process()
        if self.closed:
            raise JigsawError("the engine is closed")

    def add(self, name: str, sensor: Sensor) -> None:
        with self._lock:
            self.check_open()
            if name in self.lanes:
                raise InputError(f"there is already a sensor named {name!r}")
            lane = Lane(name, sensor, self._buffer_s, self.threads, self._lossless)
            lane.leaders = [self.lanes[leader] for leader in sensor.follows if leader in self.lanes]
            for leader in lane.leaders:
                check_level(leader, sensor.follows[leader.name], ("raw", *leader.sensor.levels))
            self._resumption.restore(lane)
            for leader in lane.leaders:
                leader.followers = [*leader.followers, lane]
            self.lanes = {**self.lanes, name: lane}

    def attach(self, lane: Lane, level: str, callback: Callable[[Any], object] | None, backlog: int | None) -> Mailbox:
        with self._lock:
            self.check_open()
            if self.threads:
                _with_threads().add(self)
            mailbox = Mailbox(lane.name, level, callback, backlog, self.threads)
            lane.attach(mailbox)
            self._rewire()
        if self.autosave and self.threads:
            self.autosave.start()
        return mailbox

    def detach(self, mailbox: Mailbox) -> None:
        if self._is_forked:
            return
        with self._lock:
            lane = self.lanes[mailbox.sensor]
            lane.mailboxes = tuple(other for other in lane.mailboxes if other is not mailbox)
            if not self.closed:
                self._rewire()

    def plan(self, name: str, now: float) -> Plan:
        asleep_until = None
        if name in self.gate_s:
            self.lanes["motion"].work()
            asleep_until = self._movement.rests_until(now, self.gate_s[name])
        return self.lanes[name].plan(now, asleep_until)

    def drain(self) -> None:
        if any(mailbox.is_own_thread for mailbox in self._mailboxes()):
            raise JigsawError("drain waits for the callbacks, so a callback cannot call it")
        for lane in self.lanes.values():
            with lane.working:
                lane.work(everything=True)
                lane.sensor.drain()
        self.deliver()
        for mailbox in self._mailboxes():
            mailbox.wait_until_idle()
        self.raise_error()

    def snapshot(self) -> bytes:
        """The state of all the lanes at one moment, when none has a result on its way to another."""
        with self._lock, ExitStack() as held:
            lanes = self.lanes.values()
            for lane in lanes:
                held.enter_context(lane.unfed())
            for lane in reversed(lanes):
                held.enter_context(lane.working)
            for lane in lanes:
                lane.work()
            return packed({**self._resumption.unclaimed, **{lane.name: lane.state() for lane in lanes}})

    def close(self, deadline: float | None) -> None:
        """With autosave the streams do not end, since the next engine goes on with them."""
        with self._lock:
            if self.closed:
                return
            self.closed = True
            for lane in self.lanes.values():
                if self.autosave:
                    lane.stop()
                else:
                    lane.flush(close=True)
        try:
            if self.autosave:
                self.autosave.stop()
                self.autosave.save()
        finally:
            self._end_mailboxes(deadline)
        self.raise_error()

    def _end_mailboxes(self, deadline: float | None) -> None:
        mailboxes = self._mailboxes()
        for mailbox in mailboxes:
            mailbox.end()
        for mailbox in mailboxes:
            mailbox.join(None if deadline is None else max(deadline - time.monotonic(), 0))

    def raise_error(self) -> None:
        self.check_process()
        for lane in self.lanes.values():
            lane.raise_error()

    def _mailboxes(self) -> list[Mailbox]:
        return [mailbox for lane in self.lanes.values() for mailbox in lane.mailboxes]

    def _rewire(self) -> None:
        """Tell each sensor which levels are in demand, followers first since they add to the demand."""
        for lane in reversed(self.lanes.values()):
            levels = {mailbox.source for mailbox in lane.mailboxes}
            running = [follower.sensor for follower in lane.followers if follower.sensor.wanted]
            levels |= {sensor.follows[lane.name] for sensor in running if lane.name in sensor.needs}
            if lane.name == "motion" and any(self.lanes[name].sensor.wanted for name in self.gate_s):
                levels.add("movement")
            if levels - {"raw"}:
                levels |= {sensor.follows[lane.name] for sensor in running}
            lane.want(frozenset(levels))


@cache
def _with_threads() -> weakref.WeakSet[Switchboard]:
    """The switchboards that have started threads. A forked child abandons them."""
    boards: weakref.WeakSet[Switchboard] = weakref.WeakSet()

    def abandon_all() -> None:
        for board in boards:
            board.abandon()

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=abandon_all)
    return boards


def check_level(lane: Lane, level: str, offered: tuple[str, ...]) -> None:
    if level not in offered:
        raise InputError(f"the level for {lane.name} must be one of {', '.join(offered)}, got {level!r}")
