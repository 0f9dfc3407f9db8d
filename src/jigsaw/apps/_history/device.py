"""All that a history holds of one device."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ...io.internal import listing, unpacked
from ...models import Model
from .file import HistoryFile
from .finding import HISTORY, is_export
from .passages import Passage, clipped
from .results import Results, Sensed

_FOREVER = 0.0, 1e12


@dataclass(frozen=True)
class DeviceHistory:
    """`travel` is in time order, and cut at the server's midnights."""

    path: Path
    device: str
    sensed: Sensed
    travel: list[Passage]


def read_device(path: Path, device: str | None, model: Model) -> DeviceHistory:
    """The server may be running. `model` labels the acceleration that it has not yet sealed."""
    with _unzipped(path) as plain, closing(HistoryFile(plain, create=False)) as file, file.reading():
        device = _chosen(device, sorted(file.devices()), path)
        results = Results(file, model)
        travel = file.travel(device, *_FOREVER)
        for day in file.blocks(device, "location", *_FOREVER):
            own = results.travel(device, day.start, day.end)
            travel = [*clipped(travel, -math.inf, day.start), *own, *clipped(travel, day.end, math.inf)]
        return DeviceHistory(path, device, results.sensed(device, *_FOREVER), travel)


@contextmanager
def _unzipped(path: Path) -> Iterator[Path]:
    """SQLite cannot read inside a zip, so an export's history is copied to a private folder for the while."""
    if not is_export(path):
        yield path
        return
    with unpacked(path, HISTORY) as copy:
        if copy is None:
            raise InputError(f"{path} holds a {HISTORY} that is not a Jigsaw history; export it again")
        yield copy


def _chosen(device: str | None, devices: list[str], path: Path) -> str:
    if not devices:
        raise InputError(f"{path} is empty, since no device has sent anything to that server")
    if device is None and len(devices) == 1:
        return devices[0]
    if device is None or device not in devices:
        problem = "holds several devices" if device is None else f"has no device named {device!r}"
        raise InputError(f"{path} {problem}; choose one of {listing(devices, 12)} with --device")
    return device
