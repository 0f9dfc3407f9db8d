"""GPSLogger's "Log to custom URL": one fix a request, under names that its user types into a URL or a body."""

import math
from collections.abc import Mapping
from urllib.parse import parse_qsl

import msgspec

from ...errors import InputError
from .._message import Message
from .._times import seconds_of

# Those of the app's %ALL and of its default URL, and what people write instead.
_TIME = ("timestamp", "time", "timeoffset", "tst")
_LATITUDE = ("lat", "latitude")
_LONGITUDE = ("lon", "longitude", "lng")
_ACCURACY = ("acc", "accuracy")
_EXAMPLE = "/log?lat=%LAT&lon=%LON&time=%TIME&acc=%ACC"


def read_fields(query: Mapping[str, str], body: bytes) -> dict[str, str]:
    """The app gives a body no content type, unless its user adds the header."""
    if body.lstrip().startswith(b"{"):
        sent = msgspec.json.decode(body, type=dict[str, object])
    else:
        sent = dict(parse_qsl(body.decode().strip()))
    return {name.lower(): str(value) for name, value in {**sent, **query}.items() if value not in (None, "")}


def device_name(fields: Mapping[str, str], user: str) -> str:
    """`user` is the name for Basic authentication, and `aid` is Android's number for the phone."""
    return fields.get("device") or user or fields.get("aid") or "phone"


def decode(device: str, fields: Mapping[str, str]) -> Message:
    time = _field(fields, _TIME)
    if math.isnan(t := seconds_of(time)):
        raise InputError(f"the time must be seconds since 1970, or ISO 8601 with a zone; got {time!r:.40}")
    lat, lon = (_number(_field(fields, names)) for names in (_LATITUDE, _LONGITUDE))
    # Android gives 0 for an accuracy that it does not know.
    accuracy_m = next((_number(fields[name]) for name in _ACCURACY if name in fields), 0) or math.nan
    message = Message(device)
    message.add("fix", [t], [[lat, lon, accuracy_m]])
    return message


def _field(fields: Mapping[str, str], names: tuple[str, ...]) -> str:
    for name in names:
        if name in fields:
            return fields[name]
    raise InputError(f"the request has no {names[0]}; in GPSLogger, end the URL with {_EXAMPLE}")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{text!r:.40} is not a number; in GPSLogger, end the URL with {_EXAMPLE}") from None
