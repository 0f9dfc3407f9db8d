"""The engine's channels together: who follows whom, what is in demand, and when each is drained or closed."""

import os
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from typing import Any

from .._native.engine import DispatcherBase
from ..errors import InputError, JigsawError
from ._channel import Channel
from ._mailbox import FORKED, Mailbox
from ._movement import Movement
from ._saving import Autosave, SavedState, packed
from ._sensor import Plan, Sensor


class Dispatcher(DispatcherBase):
    """`gate_s` gives the seconds of rest after which a sensor is advised off."""

    channels: dict[str, Channel]
    autosave: Autosave | None

    def __init__(
        self, movement: Movement, buffer_s: float, threads: bool, lossless: bool, saved_state: SavedState
    ) -> None:
        self.channels = {}
        self.gate_s: dict[str, float] = {}
        self.threads = threads
        self.closed = False
        self._saved_state = saved_state
        self._is_forked = False
        self._movement = movement
        self._buffer_s = buffer_s
        self._lossless = lossless
        self._lock = threading.RLock()

    def channel(self, sensor: str) -> Channel:
        self.check_process()
        if not isinstance(sensor, str) or sensor not in self.channels:
            raise InputError(f"the sensor must be one of {', '.join(self.channels)}, got {sensor!r:.40}")
        return self.channels[sensor]

    def check_process(self) -> None:
        if self._is_forked:
            raise JigsawError(FORKED)

    def abandon(self) -> None:
        """In a forked child, which has none of the threads. They may have held any lock, halfway through a frame."""
        for mailbox in self._mailboxes():
            mailbox.abandon()
        self.channels, self._lock = {}, threading.RLock()
        self.closed = self._is_forked = True

    def check_open(self) -> None:
        self.check_process()
        if self.closed:
            raise JigsawError("the engine is closed")

    def add(self, name: str, sensor: Sensor) -> None:
        with self._lock:
            self.check_open()
            if name in self.channels:
                raise InputError(f"there is already a sensor named {name!r}")
            channel = Channel(name, sensor, self._buffer_s, self.threads, self._lossless)
            channel.leaders = [self.channels[leader] for leader in sensor.follows if leader in self.channels]
            for leader in channel.leaders:
                check_level(leader, sensor.follows[leader.name], ("raw", *leader.sensor.levels))
            self._saved_state.restore(channel)
            for leader in channel.leaders:
                leader.followers = [*leader.followers, channel]
            self.channels = {**self.channels, name: channel}

    def attach(
        self, channel: Channel, level: str, callback: Callable[[Any], object] | None, backlog: int | None
    ) -> Mailbox:
        with self._lock:
            self.check_open()
            if self.threads:
                _with_threads().add(self)
            mailbox = Mailbox(channel.name, level, callback, backlog, self.threads)
            channel.attach(mailbox)
            self._rewire()
        if self.autosave and self.threads:
            self.autosave.start()
        return mailbox

    def detach(self, mailbox: Mailbox) -> None:
        if self._is_forked:
            return
        with self._lock:
            channel = self.channels[mailbox.sensor]
            channel.mailboxes = tuple(other for other in channel.mailboxes if other is not mailbox)
            if not self.closed:
                self._rewire()

    def plan(self, name: str, now: float) -> Plan:
        asleep_until = None
        if name in self.gate_s:
            self.channels["motion"].work()
            asleep_until = self._movement.rests_until(now, self.gate_s[name])
        return self.channels[name].plan(now, asleep_until)

    def drain(self) -> None:
        if any(mailbox.is_own_thread for mailbox in self._mailboxes()):
            raise JigsawError("drain waits for the callbacks, so a callback cannot call it")
        for channel in self.channels.values():
            with channel.working:
                channel.work(everything=True)
                channel.sensor.drain()
        self.deliver()
        for mailbox in self._mailboxes():
            mailbox.wait_until_idle()
        self.raise_error()

    def snapshot(self) -> bytes:
        """The state of all the channels at one moment, when none has a result on its way to another."""
        with self._lock, ExitStack() as held:
            channels = self.channels.values()
            for channel in channels:
                held.enter_context(channel.paused())
            for channel in reversed(channels):
                held.enter_context(channel.working)
            for channel in channels:
                channel.work()
            return packed({**self._saved_state.unclaimed, **{channel.name: channel.state() for channel in channels}})

    def close(self, deadline: float | None) -> None:
        """With autosave the streams do not end, since the next engine goes on with them."""
        with self._lock:
            if self.closed:
                return
            self.closed = True
            for channel in self.channels.values():
                if self.autosave:
                    channel.stop()
                else:
                    channel.flush(close=True)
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
        for channel in self.channels.values():
            channel.raise_error()

    def _mailboxes(self) -> list[Mailbox]:
        return [mailbox for channel in self.channels.values() for mailbox in channel.mailboxes]

    def _rewire(self) -> None:
        """Tell each sensor which levels are in demand, followers first since they add to the demand."""
        for channel in reversed(self.channels.values()):
            levels = {mailbox.source for mailbox in channel.mailboxes}
            running = [follower.sensor for follower in channel.followers if follower.sensor.wanted]
            levels |= {sensor.follows[channel.name] for sensor in running if channel.name in sensor.needs}
            if channel.name == "motion" and any(self.channels[name].sensor.wanted for name in self.gate_s):
                levels.add("movement")
            if levels - {"raw"}:
                levels |= {sensor.follows[channel.name] for sensor in running}
            channel.want(frozenset(levels))


@cache
def _with_threads() -> weakref.WeakSet[Dispatcher]:
    """The dispatchers that have started threads. A forked child abandons them."""
    dispatchers: weakref.WeakSet[Dispatcher] = weakref.WeakSet()

    def abandon_all() -> None:
        for dispatcher in dispatchers:
            dispatcher.abandon()

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=abandon_all)
    return dispatchers


def check_level(channel: Channel, level: str, offered: tuple[str, ...]) -> None:
    if level not in offered:
        raise InputError(f"the level for {channel.name} must be one of {', '.join(offered)}, got {level!r}")
