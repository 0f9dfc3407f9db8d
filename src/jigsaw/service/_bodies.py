"""Reads request bodies within limits of size, time and memory."""

import asyncio
import zlib
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager

from starlette.requests import ClientDisconnect, Request

from ._settings import Refusal, Settings

_LARGEST_HELD = 32  # bodies of the largest size, or as many bytes in smaller ones
_GZIP = 16 + zlib.MAX_WBITS


class Bodies:
    def __init__(self, settings: Settings) -> None:
        self._most, self._slow_s = settings.max_body_bytes, settings.slow_s
        self._held = 0

    def json(self, request: Request) -> AbstractAsyncContextManager[bytes]:
        # A form on another site can post only other types without the browser asking first.
        if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
            raise Refusal(415, "send JSON, with Content-Type: application/json")
        return self.of_any_type(request)

    @asynccontextmanager
    async def of_any_type(self, request: Request) -> AsyncIterator[bytes]:
        """The body's bytes, which count against the server's memory until the block ends."""
        is_packed = self._check_headers(request)
        mine = 0

        def hold(count: int) -> None:
            nonlocal mine
            mine, self._held = mine + count, self._held + count
            if self._held > _LARGEST_HELD * self._most:
                raise Refusal(503, "the server is busy", retry_s=1)

        try:
            body = await self._receive(request, hold)
            if is_packed:
                body = self._unpacked(body)
                hold(len(body))
            yield body.removeprefix(b"\xef\xbb\xbf")  # Windows tools write a byte-order mark
        finally:
            self._held -= mine

    def _check_headers(self, request: Request) -> bool:
        encoding = request.headers.get("content-encoding", "identity").lower()
        if encoding not in ("identity", "gzip"):
            raise Refusal(415, "the Content-Encoding must be gzip, or left out")
        self._check_size(int(request.headers.get("content-length", 0)))
        return encoding == "gzip"

    def _check_size(self, size: int) -> None:
        if size > self._most:
            raise Refusal(413, f"the body is over {self._most:,} bytes; send less at a time")

    async def _receive(self, request: Request, hold: Callable[[int], None]) -> bytes:
        body = bytearray()
        try:
            async with asyncio.timeout(self._slow_s):
                async for part in request.stream():
                    body += part
                    self._check_size(len(body))
                    hold(len(part))
        except (TimeoutError, ClientDisconnect):
            raise Refusal(408, f"the body did not arrive within {self._slow_s:g} s") from None
        return bytes(body)

    def _unpacked(self, packed: bytes) -> bytes:
        unpacker = zlib.decompressobj(_GZIP)
        try:
            body = unpacker.decompress(packed, self._most + 1)
        except zlib.error as error:
            raise Refusal(400, f"the body is not gzip: {error}") from error
        self._check_size(len(body))
        if not unpacker.eof or unpacker.unused_data:
            raise Refusal(400, "the body is not one whole gzip stream")
        return body
