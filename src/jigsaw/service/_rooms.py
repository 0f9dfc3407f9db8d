"""The shared WiFi fingerprint database, as JSON."""

from typing import Annotated, Any

import msgspec

from .._base.storage import StrPath
from ..indoor import Fingerprints, Room
from ._formats.batch import Strict

_Scan = Annotated[dict[str, float], msgspec.Meta(max_length=500)]


class _Room(Strict):
    building: str
    name: str
    floor: str | int | None = None


class _Locate(Strict):
    device: str
    scans: Annotated[list[_Scan], msgspec.Meta(max_length=20)]


class _Bind(_Locate):
    room: _Room
    automatic: bool = False
    replaces: int | None = None


class _Unbind(Strict):
    device: str
    id: int


class Rooms:
    """Any thread may call it. Each action takes a device's name and a request's body."""

    def __init__(self, path: StrPath) -> None:
        self._fingerprints = Fingerprints(path)

    def listing(self) -> dict[str, Any]:
        return {"rooms": [{"room": room, "scans": scans} for room, scans in self._fingerprints.rooms().items()]}

    def locate(self, device: str, body: bytes) -> dict[str, Any]:
        return self._fingerprints.locate(msgspec.json.decode(body, type=_Locate).scans)._asdict()

    def bind(self, device: str, body: bytes) -> dict[str, Any]:
        asked = msgspec.json.decode(body, type=_Bind)
        room = Room(asked.room.building, asked.room.floor, asked.room.name)
        bound = self._fingerprints.bind(
            room, asked.scans, client=device, automatic=asked.automatic, replaces=asked.replaces
        )
        return {"id": bound.id, "room": bound.room, "scans": bound.scans}

    def unbind(self, device: str, body: bytes) -> dict[str, Any]:
        return {"withdrawn": self._fingerprints.unbind(msgspec.json.decode(body, type=_Unbind).id)}

    def close(self) -> None:
        self._fingerprints.close()
