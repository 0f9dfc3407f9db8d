"""OwnTracks in its HTTP mode: one message a request, with its time in seconds since 1970."""

from collections.abc import Mapping

import msgspec
import numpy as np

from ...errors import InputError
from .._message import Message

_WITH_A_FIX = ("location", "transition")
# The app sends these about itself, and would send them again and again if they were refused.
_HOUSEKEEPING = (
    "beacon",
    "card",
    "cmd",
    "configuration",
    "dump",
    "lwt",
    "request",
    "status",
    "steps",
    "waypoint",
    "waypoints",
)


class _Report(msgspec.Struct):
    kind: str = msgspec.field(name="_type")
    tst: float | None = None
    lat: float | None = None
    lon: float | None = None
    acc: float | None = None


def device_name(headers: Mapping[str, str], query: Mapping[str, str], topic: object, tid: object) -> object:
    """As USER/DEVICE, from the URL, the headers or the topic. Failing those, the two letters `tid`."""
    parts = [query.get(part) or headers.get(f"x-limit-{part}") for part in "ud"]
    if not any(parts) and isinstance(topic, str):
        parts = list(topic.split("/")[1:3])
    return "/".join(filter(None, parts)) or tid or "phone"


def decode(device: str, body: bytes) -> Message:
    report, message = msgspec.json.decode(body, type=_Report, strict=False), Message(device)
    if report.kind in _WITH_A_FIX:
        message.add("fix", np.array([report.tst], float), np.array([[report.lat, report.lon, report.acc]], float))
    elif report.kind == "encrypted":
        raise InputError("OwnTracks' encrypted messages cannot be read; clear its encryption key, and use HTTPS")
    elif report.kind not in _HOUSEKEEPING:
        raise InputError(f"the _type {report.kind!r:.40} is not one of OwnTracks' messages")
    return message
