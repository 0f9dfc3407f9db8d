"""Runs the routes under Uvicorn until a signal comes."""

import asyncio
import gc
import signal
import socket
import sys
import warnings
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol
from uvicorn.server import HANDLED_SIGNALS

from ..errors import JigsawWarning
from ._app import App
from ._guard import HEADER_BYTES
from ._hub import Hub
from ._rules import checked_token
from ._settings import Settings
from ._startup import BACKLOG, greeting, listen, make_private, token_for
from ._web import check_certificate, checked_origin

_KEEP_ALIVE_S = 15
_SHUTDOWN_S = 3
_SPARE_CONNECTIONS = 200
_OBJECTS_A_COLLECTION = 50_000  # at the usual 700, a few messages set one off


def _watched(slow_s: float) -> type[HttpToolsProtocol]:
    class Watched(HttpToolsProtocol):
        """Uvicorn waits for ever for a client that never finishes its headers, or never reads its answer."""

        _header_bytes: int | None = 0  # None during a body

        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            self._watch(None)

        def connection_lost(self, exc: Exception | None) -> None:
            self._watchdog.cancel()
            super().connection_lost(exc)

        def data_received(self, data: bytes) -> None:
            began_in_headers, cycle = self._header_bytes is not None, self.cycle
            super().data_received(data)
            if began_in_headers and self.cycle is cycle and self._header_bytes is not None:
                self._header_bytes += len(data)
                if self._header_bytes > HEADER_BYTES:
                    self.transport.abort()

        def on_headers_complete(self) -> None:
            self._header_bytes = None
            super().on_headers_complete()

        def on_message_complete(self) -> None:
            self._header_bytes = 0
            super().on_message_complete()

        def _watch(self, before: object) -> None:
            stalled = self.cycle is None or self.cycle.response_complete or self.flow.write_paused
            now = [self.cycle, self.transport.get_write_buffer_size()] if stalled else None
            if stalled and now == before:
                self.transport.abort()
            self._watchdog: asyncio.TimerHandle = self.loop.call_later(slow_s, self._watch, now)

    return Watched


class _Server(uvicorn.Server):
    def __init__(self, hub: Hub, connections: int) -> None:
        self._hub = hub
        config = uvicorn.Config(
            App(hub),
            http=_watched(hub.settings.slow_s),
            ws="none",
            ssl_certfile=hub.settings.certificate,
            ssl_keyfile=hub.settings.key,
            lifespan="off",
            interface="asgi3",
            log_config=None,
            log_level="error",
            access_log=False,  # it would hold tokens
            proxy_headers=False,
            server_header=False,
            backlog=BACKLOG,
            limit_concurrency=connections,
            timeout_keep_alive=_KEEP_ALIVE_S,
            timeout_graceful_shutdown=_SHUTDOWN_S + 2,
        )
        super().__init__(config)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Streams never end by themselves, so they get the last results and are closed. Stalled clients are cut."""
        await self._hub.flush(everyone=True)
        self._hub.events.close()
        cut = asyncio.get_running_loop().call_later(_SHUTDOWN_S, self._cut_connections)
        await super().shutdown(sockets)
        cut.cancel()
        await self._hub.flush(everyone=True)

    def _cut_connections(self) -> None:
        for connection in list(self.server_state.connections):
            connection.transport.abort()


def serve(host: str, port: int, settings: Settings, announce: Callable[[str], None]) -> None:
    """Serve until a signal to stop. It takes over signals, warnings and the collector, so it is for a command.

    Once the server is ready, `announce` gets what to tell its user.
    """
    check_certificate(settings.certificate, settings.key)
    if settings.admin_token is not None:
        checked_token(settings.admin_token)
    settings = replace(settings, origins=frozenset(map(checked_origin, settings.origins)))
    with listen(host, port) as listener:
        address, port = listener.getsockname()[:2]
        repairs = make_private(settings.folder, settings.keep_audio)
        token_source = "--token or JIGSAW_TOKEN" if settings.token else str(settings.folder / "token")
        settings = replace(settings, token=token_for(address, settings.token, settings.folder))
        lines = greeting(address, port, settings, token_is_in=None if sys.stdout.isatty() else token_source)
        _run(listener, settings, lambda: announce("\n".join([*repairs, *lines])))


def _run(listener: socket.socket, settings: Settings, on_ready: Callable[[], None]) -> None:
    warnings.simplefilter("ignore", JigsawWarning)  # unusable readings are reported to their sender
    connections = 2 * settings.max_devices + settings.max_streams + _SPARE_CONNECTIONS
    _allow_files(2 * connections)

    async def work() -> None:
        with closing(Hub(settings)) as hub:
            server = _Server(hub, connections)
            for number in HANDLED_SIGNALS:  # Uvicorn raises the signal again when it has finished
                signal.signal(number, lambda *_: setattr(server, "should_exit", True))
            gc.freeze()  # each full collection would go through every module again
            gc.set_threshold(_OBJECTS_A_COLLECTION)
            on_ready()
            async with asyncio.TaskGroup() as tasks:
                working = tasks.create_task(hub.run())
                await server.serve([listener])
                working.cancel()

    with asyncio.Runner(loop_factory=_new_loop) as runner:
        runner.run(work())


def _new_loop() -> asyncio.AbstractEventLoop:
    """uvloop saves a tenth of the work, and has no build for Windows."""
    try:
        import uvloop
    except ImportError:
        return asyncio.new_event_loop()
    loop: asyncio.AbstractEventLoop = uvloop.new_event_loop()
    return loop


def _allow_files(count: int) -> None:
    """Each connection is an open file, and macOS allows 256 unless it is asked for more."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(count, hard) if hard >= 0 else count, hard))
