"""The routes."""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from datetime import date
from functools import partial
from typing import IO, Any

import msgspec
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.types import Receive, Scope, Send

from ..errors import InputError, JigsawError, OutputError
from . import _guard, _times, _web
from ._bodies import Bodies
from ._formats import batch, gpslogger, overland, owntracks, sensor_logger
from ._hub import Hub
from ._message import Message
from ._rooms import Rooms
from ._rules import checked_name
from ._settings import Refusal

_HEADERS = {
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "no-referrer",
}
_SHOWN_ON_THE_PHONE = 499  # Sensor Logger shows the text of such an answer, once a recording
_LONGEST_TURN_S = 1.0
_TIMER_SLACK_S = 0.002 + time.get_clock_info("monotonic").resolution  # on Windows, a sleep may end 16 ms early
_PART_BYTES = 1 << 20


class _Sender(msgspec.Struct):
    """Enough of a message on /data to tell which app it is from."""

    device: str = msgspec.field(name="deviceId", default="phone")  # Sensor Logger
    kind: object = msgspec.field(name="_type", default=None)  # OwnTracks
    topic: object = None
    tid: object = None
    locations: msgspec.Raw = msgspec.Raw()  # Overland


class Json(JSONResponse):
    def __init__(self, content: Any, status_code: int = 200, **headers: str) -> None:
        super().__init__(content, status_code, _HEADERS | {k.replace("_", "-"): v for k, v in headers.items()})

    def render(self, content: Any) -> bytes:
        return msgspec.json.encode(content)


class _Stream(StreamingResponse):
    def __init__(self, frames: AsyncIterator[bytes], places: asyncio.Semaphore) -> None:
        super().__init__(frames, 200, _HEADERS | {"x-accel-buffering": "no"}, "text/event-stream")
        self._places = places

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async with self._places:
            await super().__call__(scope, receive, send)


class App:
    def __init__(self, hub: Hub) -> None:
        self._hub, self._settings = hub, hub.settings
        self._bodies = Bodies(hub.settings)
        self._html, self._policy = _web.live_page()
        self._streams = asyncio.Semaphore(hub.settings.max_streams)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        origin = _web.allowed_origin(request, self._settings.origins)
        try:
            _guard.check(request, self._settings.token, self._settings.admin_token, is_allowed_site=origin is not None)
            if origin and request.method == "OPTIONS":
                response = Response(None, 204, _web.PREFLIGHT)
            else:
                response = await _handler_for(request.method, scope["path"])(self, request)
        except (JigsawError, msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            response = _answer(_refusal(error), scope["path"])
        if origin:
            response.headers["access-control-allow-origin"] = origin
        await response(scope, receive, send)

    async def phone_app(self, request: Request) -> Response:
        async with self._bodies.json(request) as body:
            if not body:  # OwnTracks, when a friend is removed
                return Json([], 202)
            sender = msgspec.json.decode(body, type=_Sender)
            if sender.kind is not None:
                return await self._owntracks(request, body, sender)
            if sender.locations:
                return await self._overland(request, body, overland.read_points(sender.locations))
            return await self._sensor_logger(request, body, sender)

    async def _sensor_logger(self, request: Request, body: bytes, sender: _Sender) -> Response:
        try:
            answer = await self._take(sensor_logger.decode(self._admit(request, body, sender.device), body))
        except InputError as error:
            return PlainTextResponse(f"Jigsaw: {error}", _SHOWN_ON_THE_PHONE, _HEADERS)
        if "unusable" in answer:
            return PlainTextResponse(f"Jigsaw: {answer['unusable']}", _SHOWN_ON_THE_PHONE, _HEADERS)
        return Json(answer)

    async def _owntracks(self, request: Request, body: bytes, sender: _Sender) -> Response:
        name = owntracks.device_name(request.headers, request.query_params, sender.topic, sender.tid)
        answer = await self._take(owntracks.decode(await self._admit_in_turn(request, body, name), body))
        return Json([], 200 if answer["accepted"] else 202)  # the app expects a list of commands

    async def _overland(self, request: Request, body: bytes, points: list[overland.Point]) -> Response:
        message = overland.decode(self._admit(request, body, overland.device_name(points)), points)
        # A batch of nothing but bad points is answered too, or it would hold up the app's queue for good.
        return Json({"result": "ok", **await self._store(message)})

    async def gpslogger(self, request: Request) -> Response:
        async with self._bodies.of_any_type(request) as body:
            fields = gpslogger.read_fields(request.query_params, body)
            user, _ = _guard.basic_login(request.headers.get("authorization", ""))
            device = await self._admit_in_turn(request, body, gpslogger.device_name(fields, user))
            return Json(await self._take(gpslogger.decode(device, fields)))

    async def batch(self, request: Request) -> Response:
        async with self._bodies.json(request) as body:
            return Json(await self._take(batch.decode(self._admit(request, body), body)))

    async def _take(self, message: Message) -> dict[str, Any]:
        message.check_usable()
        return await self._store(message)

    async def _store(self, message: Message) -> dict[str, Any]:
        if len(message):
            await self._hub.submit(message)
        answer: dict[str, Any] = {"accepted": len(message), "dropped": dict(message.dropped)}
        if reason := self._hub.roster.unusable(message.device):
            answer["unusable"] = reason
        return answer

    def _admit(self, request: Request, body: bytes, own_name: object = None) -> str:
        """The sender's name alone is quick to find, so a device over its limit costs little."""
        name = (request.scope["query_string"] and request.query_params.get("device")) or own_name
        device = checked_name("the device's name", batch.sender(body) if name is None else name)
        self._hub.roster.admit(device, len(body))
        return device

    async def _admit_in_turn(self, request: Request, body: bytes, own_name: object) -> str:
        """An app that sends its backlog fix by fix may drop any that is refused, so it is slowed down instead."""
        try:
            return self._admit(request, body, own_name)
        except Refusal as refusal:
            if refusal.status != 429 or refusal.retry_s is None or refusal.retry_s > _LONGEST_TURN_S:
                raise
            await asyncio.sleep(refusal.retry_s + _TIMER_SLACK_S)
        return self._admit(request, body, own_name)

    async def devices(self, request: Request) -> Response:
        seen = await self._hub.read(lambda store, _: store.devices())
        devices = [{"device": name, "last_seen": t, **self._hub.roster.describe(name)} for name, t in seen.items()]
        return Json({"zone": _times.zone_name(self._settings.zone), "time": time.time(), "devices": devices})

    async def export(self, request: Request) -> Response:
        file = await self._hub.export(_device(request))
        headers = {"content-length": str(file.tell()), "content-disposition": 'attachment; filename="export.zip"'}
        return StreamingResponse(_parts(file), 200, _HEADERS | headers, "application/zip")

    async def erase(self, request: Request) -> Response:
        device = _device(request)
        await self._hub.erase(device)
        return Json({"deleted": device})

    async def days(self, request: Request) -> Response:
        device = _device(request)
        days = await self._hub.read(lambda _, history: history.days(device))
        return Json({"device": device, "zone": _times.zone_name(self._settings.zone), "days": days})

    async def history(self, request: Request) -> Response:
        device, text = _device(request), request.query_params.get("day")
        day = _day(text) if text else _times.day_of(time.time(), self._settings.zone)
        return Json(await self._hub.read(lambda _, history: history.day(device, day)))

    async def events(self, request: Request) -> Response:
        if self._streams.locked():
            raise Refusal(503, f"the server is at its limit of {self._settings.max_streams} event streams", retry_s=5)
        last_id = request.headers.get("last-event-id") or request.query_params.get("after")
        return _Stream(self._hub.events.stream(request.query_params.get("device"), last_id), self._streams)

    async def rooms(self, request: Request) -> Response:
        return Json(await asyncio.to_thread(self._hub.rooms.listing))

    async def room_action(self, request: Request, action: Callable[[Rooms, str, bytes], object]) -> Response:
        async with self._bodies.json(request) as body:
            device = self._admit(request, body)
            self._hub.roster.enter(device)
            return Json(await asyncio.to_thread(action, self._hub.rooms, device, body))

    async def page(self, request: Request) -> Response:
        return Response(self._html, 200, _HEADERS | {"content-security-policy": self._policy}, "text/html")


_Handler = Callable[[App, Request], Awaitable[Response]]
ROUTES: dict[str, _Handler] = {
    "POST /data": App.phone_app,
    "GET /log": App.gpslogger,
    "POST /log": App.gpslogger,
    "POST /v1/batch": App.batch,
    "GET /v1/devices": App.devices,
    "DELETE /v1/devices": App.erase,
    "GET /v1/export": App.export,
    "GET /v1/days": App.days,
    "GET /v1/history": App.history,
    "GET /v1/events": App.events,
    "GET /v1/rooms": App.rooms,
    "POST /v1/rooms/locate": partial(App.room_action, action=Rooms.locate),
    "POST /v1/rooms/bind": partial(App.room_action, action=Rooms.bind),
    "POST /v1/rooms/unbind": partial(App.room_action, action=Rooms.unbind),
    "GET /": App.page,
}


def _handler_for(method: str, path: str) -> _Handler:
    """Paths are fixed, so a look-up serves. It spares each message a router's layers."""
    if handler := ROUTES.get(f"{'GET' if method == 'HEAD' else method} {path}"):
        return handler
    hint = "phones POST to /data, GPSLogger sends to /log, and other clients POST to /v1/batch"
    if any(route.endswith(f" {path}") for route in ROUTES):
        raise Refusal(405, f"method not allowed: {hint}")
    raise Refusal(404, f"not found: {hint}")


def _device(request: Request) -> str:
    if device := request.query_params.get("device"):
        return device
    raise InputError("name a device, as in ?device=NAME; /v1/devices lists them")


def _parts(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while part := file.read(_PART_BYTES):
            yield part


def _day(text: str) -> date:
    try:
        if 1970 < (day := date.fromisoformat(text)).year < 3000:
            return day
    except ValueError:
        pass
    raise InputError(f"day must be a date after 1970, such as 2025-03-14, got {text!r:.40}")


def _refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, InputError | msgspec.ValidationError):
        return Refusal(422, f"{error!s:.300}")
    if isinstance(error, JigsawError):
        return Refusal(507 if isinstance(error, OutputError) else 500, str(error))
    return Refusal(400, f"the body is not JSON in UTF-8 (write NaN as null): {error!s:.100}")


def _answer(refusal: Refusal, path: str) -> Response:
    headers = {} if refusal.retry_s is None else {"retry_after": str(math.ceil(refusal.retry_s))}
    if refusal.status == 401:
        # Some apps send a password only when asked for one. Elsewhere a browser would open its own dialog.
        headers["www_authenticate"] = 'Basic realm="Jigsaw", Bearer' if path in ("/data", "/log") else "Bearer"
    if refusal.status == 408:
        headers["connection"] = "close"
    return Json({"error": str(refusal)}, refusal.status, **headers)
