"""One subscriber's queue of results, and the thread that calls it back."""

import logging
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from .._native.engine import MailboxBase
from ..errors import InputError, JigsawError

_LOG = logging.getLogger("jigsaw.engine")
FORKED = "the engine's threads did not survive the fork; make the engine in this process, or give it threads=False"


class Mailbox(MailboxBase):
    """The engine's side of a `Subscription`. `MailboxBase` queues the items and calls back with them."""

    def __init__(
        self, sensor: str, level: str, callback: Callable[[Any], object] | None, backlog: int | None, threads: bool
    ) -> None:
        super().__init__(level, callback, backlog, threads)
        self.sensor = sensor
        self.errors = 0
        self.last_error: BaseException | None = None
        self._is_forked = False
        self._thread: threading.Thread | None = None
        if callback and threads:
            self._thread = threading.Thread(target=self._serve, name=f"jigsaw-{sensor}-{level}", daemon=True)
            self._thread.start()

    @property
    def is_own_thread(self) -> bool:
        return self._thread is threading.current_thread()

    def items(self) -> Iterator[Any]:
        """Wait for each item until the end. With no threads there is nothing to wait for, so stop at the last."""
        self._check_readable()
        while True:
            with self._lock:
                self._changed.wait_for(lambda: self._items or self._ended or not self._threads)
                if not self._items:
                    return
                item = self._items.popleft()
            yield item

    async def items_async(self) -> AsyncIterator[Any]:
        import asyncio

        self._check_readable()
        arrived = asyncio.Event()
        waker = partial(asyncio.get_running_loop().call_soon_threadsafe, arrived.set)
        while True:
            with self._lock:
                taken = [self._items.popleft()] if self._items else []
                if not taken:
                    if self._ended:
                        return
                    arrived.clear()
                    self._wakers.add(waker)
            if taken:
                yield taken[0]
            else:
                await arrived.wait()

    def _check_readable(self) -> None:
        if self._is_forked:
            raise JigsawError(FORKED)
        if self._callback:
            raise InputError("this subscription's results go to its callback; subscribe again to iterate")

    def _wake(self) -> None:
        self._changed.notify_all()
        while self._wakers:
            with suppress(RuntimeError):  # its event loop has closed
                self._wakers.pop()()

    def end(self) -> None:
        with self._lock:
            self._ended = True
            self._wake()

    def abandon(self) -> None:
        """In a forked child, where the lock may be held by a thread that is gone."""
        self._lock = threading.RLock()
        self._changed = threading.Condition(self._lock)
        self._thread = None
        self._is_forked = True
        self._items.clear()
        self._wakers.clear()

    def _serve(self) -> None:
        while True:
            with self._lock:
                self._changed.wait_for(lambda: self._items or self._ended)
                if not self._items:
                    return
            self.deliver(BaseException)

    def _note_error(self, error: BaseException) -> None:
        self.errors += 1
        self.last_error = error
        if self.errors == 1:
            message = "A subscriber to %s %s raised; more errors are only counted"
            _LOG.error(message, self.sensor, self.level, exc_info=error)

    def wait_until_idle(self) -> None:
        if self._thread:
            with self._lock:
                self._changed.wait_for(lambda: not self._items and not self._calling)

    def join(self, timeout: float | None) -> None:
        if self._thread is None:
            self.deliver()
        elif self._thread is not threading.current_thread():
            self._thread.join(timeout)
            with self._lock:
                self.dropped += len(self._items)
                self._items.clear()
