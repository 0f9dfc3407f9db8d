"""Server-sent events. Clients read one shared ring, each at its own pace, so a slow one costs no memory."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec

_KEPT = 20_000
_AT_ONCE = 500
_HEARTBEAT_S = 15.0


class Event(NamedTuple):
    name: str
    device: str
    data: dict[str, Any]


class Events:
    """For the event loop's thread only."""

    def __init__(self, kept: int = _KEPT) -> None:
        self._ring = [("", b"")] * kept
        self._count = 0
        self._run = secrets.token_hex(4)  # tells this process's ids from an earlier one's
        self._published = asyncio.Event()
        self._closed = False

    def publish(self, events: Iterable[Event]) -> None:
        before = self._count
        for name, device, data in events:
            frame = self._frame(self._count + 1, name, {"device": device, **data})
            self._ring[self._count % len(self._ring)] = device, frame
            self._count += 1
        if self._count > before:
            self._published.set()
            self._published = asyncio.Event()

    def forget(self, device: str) -> None:
        self._ring = [("", b"") if owner == device else (owner, frame) for owner, frame in self._ring]

    def close(self) -> None:
        self._closed = True
        self._published.set()

    async def stream(self, device: str | None, last_id: str | None) -> AsyncIterator[bytes]:
        """The events after `last_id`, or from now. A `reset` stands for any that are no longer known."""
        at = self._position(last_id) if last_id else self._count
        yield b"retry: 2000\n" + (b"\n" if last_id else self._frame(at, "ready", {}))
        clock = asyncio.get_running_loop().time
        beat = clock() + _HEARTBEAT_S
        while True:
            if not max(self._count - len(self._ring), 0) <= at <= self._count:
                at = self._count
                yield self._frame(at, "reset", {})
            elif at < self._count:
                found = [self._ring[n % len(self._ring)] for n in range(at, min(self._count, at + _AT_ONCE))]
                at += len(found)
                if frames := b"".join(frame for owner, frame in found if device in (None, owner)):
                    yield frames
            elif self._closed:
                return
            elif clock() >= beat:
                beat = clock() + _HEARTBEAT_S
                yield b": still here\n\n"
            else:
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(beat):
                        await self._published.wait()

    def _position(self, last_id: str) -> int:
        run, _, count = last_id.partition("-")
        return int(count) if run == self._run and count.isdecimal() and len(count) < 20 else -1

    def _frame(self, number: int, name: str, data: dict[str, Any]) -> bytes:
        return f"id: {self._run}-{number}\nevent: {name}\ndata: ".encode() + msgspec.json.encode(data) + b"\n\n"
