"""One subscriber's queue of results, and the thread that calls it back."""

import logging
import threading
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ..errors import InputError, JigsawError

_LOG = logging.getLogger("jigsaw.engine")
FORKED = "the engine's threads did not survive the fork; make the engine in this process, or give it threads=False"


class Mailbox:
    """The engine's side of a `Subscription`."""

    def __init__(
        self, sensor: str, level: str, callback: Callable[[Any], object] | None, backlog: int | None, threads: bool
    ) -> None:
        self.sensor = sensor
        self.level = level
        self.source = "smooth" if level == "changes" else level  # the level that the sensor must produce
        self.dropped = 0
        self.errors = 0
        self.last_error: BaseException | None = None
        self._callback = callback
        self._threads = threads
        self._items: deque[Any] = deque(maxlen=backlog)
        self._changed = threading.Condition()
        self._wakers: set[Callable[[], object]] = set()
        self.label: str | None = None  # the last that the level "changes" gave
        self._ended = False
        self._is_forked = False
        self._calling = False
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
            with self._changed:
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
            with self._changed:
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

    def put(self, items: Sequence[Any]) -> None:
        with self._changed:
            if self._ended:
                return
            for item in items:
                if self.level == "changes":
                    if item.label == self.label:
                        continue
                    self.label = item.label
                self.dropped += len(self._items) == self._items.maxlen
                self._items.append(item)
            if self._items:
                self._wake()

    def _wake(self) -> None:
        self._changed.notify_all()
        while self._wakers:
            with suppress(RuntimeError):  # its event loop has closed
                self._wakers.pop()()

    def end(self) -> None:
        with self._changed:
            self._ended = True
            self._wake()

    def abandon(self) -> None:
        """In a forked child, where the lock may be held by a thread that is gone."""
        self._changed, self._thread, self._is_forked = threading.Condition(), None, True
        self._items.clear()
        self._wakers.clear()

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._items or self._ended)
                if not self._items:
                    return
            self.deliver(BaseException)

    def deliver(self, caught: type[BaseException] = Exception) -> None:
        """Call back with what is queued, unless that is already going on, here or on another thread."""
        while self._callback and self._items:
            with self._changed:
                if self._calling or not self._items:
                    return
                item = self._items.popleft()
                self._calling = True
            try:
                self._callback(item)
            except caught as error:
                self.errors += 1
                self.last_error = error
                if self.errors == 1:
                    _LOG.exception(
                        "A subscriber to %s %s raised; more errors are only counted", self.sensor, self.level
                    )
            finally:
                with self._changed:
                    self._calling = False
                    self._changed.notify_all()

    def wait_until_idle(self) -> None:
        if self._thread:
            with self._changed:
                self._changed.wait_for(lambda: not self._items and not self._calling)

    def join(self, timeout: float | None) -> None:
        if self._thread is None:
            self.deliver()
        elif self._thread is not threading.current_thread():
            self._thread.join(timeout)
            with self._changed:
                self.dropped += len(self._items)
                self._items.clear()
