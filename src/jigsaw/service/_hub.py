"""Joins the event loop to the threads that write and read the history."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from typing import IO, TypeVar

from ..apps.internal import Block
from ..errors import OutputError
from . import _personal
from ._events import Event, Events
from ._history import History
from ._message import Message
from ._recorder import LOG, Recorder
from ._rooms import Rooms
from ._roster import Roster
from ._settings import Refusal, Settings
from ._store import Store

_Found = TypeVar("_Found")
_TIDY_EVERY_S = 1.0
_SEAL_EVERY_S = 10.0
_SEAL_REST = 3  # times as long as a seal took, since the hours of all devices end together
_GRACE_S = 60.0  # after a start, for the messages that waited for it
_STAND_STILL_S = 0.1
_GATHER_S = 0.025  # between the commits of a busy server, so that more messages share each wait for the disk


class Hub:
    """The event loop only parses and answers. One thread writes and labels the live readings, and two read."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.events, self.roster = settings, Events(), Roster(settings)
        self._recorder = Recorder(settings)
        self.rooms = Rooms(settings.rooms)
        self._writer = ThreadPoolExecutor(1, "jigsaw-writer")
        self._readers = ThreadPoolExecutor(2, "jigsaw-reader")
        self._waiting: list[tuple[Message, asyncio.Future[Refusal | None]]] = []
        self._arrived = asyncio.Event()
        self._one_at_a_time = asyncio.Lock()  # an export takes up a reader, and keeps erased rows in the log

    async def submit(self, message: Message) -> None:
        """Return once it is on disk."""
        self.roster.enter(message.device, message.readings)
        done: asyncio.Future[Refusal | None] = asyncio.get_running_loop().create_future()
        self._waiting.append((message, done))
        self._arrived.set()
        if refusal := await done:
            raise Refusal(refusal.status, str(refusal), refusal.retry_s)

    async def read(self, query: Callable[[Store, History], _Found]) -> _Found:
        def run() -> _Found:
            with closing(Store(self.settings.history)) as store, store.reading():
                return query(store, History(store, self.settings))

        return await asyncio.get_running_loop().run_in_executor(self._readers, run)

    async def export(self, device: str) -> IO[bytes]:
        async with self._one_at_a_time:
            return await self.read(lambda store, history: _personal.export(device, store, history, self.settings))

    async def erase(self, device: str) -> None:
        async with self._one_at_a_time:
            try:
                was_known = await self._write(lambda: self._recorder.erase(device))
            finally:
                self.roster.forget(device)
                self.events.forget(device)
        if not was_known:
            raise _personal.unknown(device)

    async def run(self) -> None:
        """Until it is cancelled."""
        await asyncio.gather(self._commit(), self._free_idle(), self._seal_quiet())

    async def flush(self, *, everyone: bool) -> None:
        if idle := self.roster.take_idle(everyone=everyone):
            self._publish(await self._write(lambda: self._recorder.free(idle)))

    def close(self) -> None:
        self._readers.shutdown(cancel_futures=True)
        self._writer.shutdown()
        self._recorder.store.close()
        self.rooms.close()

    async def _write(self, job: Callable[[], _Found]) -> _Found:
        """The loop stands still for a short job, since two busy threads would pass the GIL at every SQL statement."""
        running = self._writer.submit(job)
        wait([running], _STAND_STILL_S)
        return await asyncio.wrap_future(running)

    def _publish(self, events: list[Event]) -> None:
        self.roster.note(events)
        self.events.publish(events)

    async def _commit(self) -> None:
        while True:
            await self._arrived.wait()
            self._arrived.clear()
            batch, self._waiting = self._waiting, []
            began = time.monotonic()
            refusals = await self._record([message for message, _ in batch])
            for (_, done), refusal in zip(batch, refusals, strict=True):
                with suppress(asyncio.InvalidStateError):  # its request was cancelled
                    done.set_result(refusal)
            if len(batch) > 1:
                await asyncio.sleep(began + _GATHER_S - time.monotonic())

    async def _record(self, messages: list[Message]) -> list[Refusal | None]:
        try:
            refusals, events = await self._write(lambda: self._recorder.record(messages))
        except Exception:
            if len(messages) > 1:  # find the one at fault
                return [(await self._record([message]))[0] for message in messages]
            LOG.exception("A message from %r could not be stored", messages[0].device)
            return [Refusal(500, "the server failed on this message, and did not store it")]
        self._publish(events)
        return refusals

    async def _free_idle(self) -> None:
        while True:
            await asyncio.sleep(min(_TIDY_EVERY_S, self.settings.idle_s / 2))
            await self.flush(everyone=False)

    async def _seal_quiet(self) -> None:
        await asyncio.sleep(min(_GRACE_S, self.settings.late_s))
        while True:
            if not await self._seal_all(time.time() - self.settings.late_s):
                await asyncio.sleep(_GRACE_S)
            await asyncio.sleep(min(_SEAL_EVERY_S, self.settings.late_s))

    async def _seal_all(self, since: float) -> bool:
        failure, blocks = None, []
        try:
            blocks = await self.read(lambda store, _: store.quiet_blocks(since))
        except Exception as error:
            failure = error
        for block in blocks:
            began = time.monotonic()
            try:
                await self._seal(block)
            except Exception as error:
                failure = error
            await asyncio.sleep(_SEAL_REST * (time.monotonic() - began))
        with suppress(OutputError):  # the disk is full, and the next round tries again
            await self._write(self._recorder.store.empty_log)
        if failure:
            LOG.error("Old readings could not be turned into results, and are kept for now: %s", failure)
        return not failure

    async def _seal(self, block: Block) -> None:
        """Label it off the writer's thread. If a message comes meanwhile, the block stays open."""
        store = self._recorder.store
        motion, travel = None, None
        if block.sensor == "motion":
            motion = await self.read(lambda _, history: history.open_motion(block))
        else:
            travel = await self.read(lambda _, history: history.travel(block.device, block.start, block.end))

        def swap() -> None:
            with store.writing():
                if not store.erase_if_unchanged(block):
                    return
                if travel is not None:
                    store.replace_travel(block, travel)
                if motion and motion.rows:
                    store.add_results(block.device, motion.rows)
                    store.add_steps(block, motion.steps)

        await self._write(swap)
