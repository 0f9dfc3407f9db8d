from collections import deque
from collections.abc import Callable, Iterable, Mapping
from threading import Condition, RLock
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..timeline import Timeline

_Row = TypeVar("_Row")
_Push = TypeVar("_Push", bound=Callable[..., None])

def row_tuples(row_type: type[_Row], sensor: str, timeline: Timeline) -> list[_Row]: ...
def with_inlets(long_way: _Push) -> _Push: ...

class FrameClock:
    frame_start: float | None
    newest: float
    def __init__(self, frame_s: float, delay_s: float, max_gap_s: float) -> None: ...
    def restart(self) -> None: ...
    def ready_at(self, oldest: float) -> float: ...
    def follow(self, t: NDArray[np.float64]) -> None: ...

class Outlet:
    def __init__(self, frames: FrameClock, push_for_rows: Callable[..., object], labels: tuple[str, ...]) -> None: ...

class Ring:
    capacity: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    span: tuple[float, float] | None
    def __init__(self, capacity: int, shape: tuple[int, ...], dtype: DTypeLike) -> None: ...
    def __len__(self) -> int: ...
    def write(self, t: NDArray[np.float64], values: NDArray[Any]) -> int: ...
    def take(self) -> tuple[NDArray[np.float64], NDArray[Any]]: ...
    def discard(self, most: int) -> int: ...

LATEST_S: float

class Inlet:
    enabled: bool
    busy: bool
    outlet: Outlet | None
    due: float
    count: int
    pushed: int
    first: float
    newest: float
    on_s: float
    def __init__(self, ring: Ring) -> None: ...
    def configure(self, width: int, largest: float, rate: float, jitter_s: float) -> None: ...
    def set_awake(self, awake_s: float) -> None: ...
    def set_stamp(self, t: float, reading: int) -> None: ...
    def state(self) -> dict[str, Any]: ...
    def restore(self, state: Mapping[str, Any]) -> None: ...
    def restart(self) -> None: ...
    def account(self, t: NDArray[np.float64]) -> int: ...
    def offer(self, values: object, t: object) -> bool: ...

class MailboxBase:
    level: str
    source: str
    label: str | None
    dropped: int
    _callback: Callable[[Any], object] | None
    _items: deque[Any]
    _lock: RLock
    _changed: Condition
    _wakers: set[Callable[[], object]]
    _threads: bool
    _ended: bool
    _calling: bool
    def __init__(
        self, level: str, callback: Callable[[Any], object] | None, backlog: int | None, threads: bool
    ) -> None: ...
    def deliver(self, caught: type[BaseException] = ...) -> None: ...

class ChannelBase:
    name: str
    working: RLock
    inlet: Inlet
    _ring: Ring
    _lock: RLock
    _changed: Condition
    _inbox: deque[tuple[str, Any]]
    _threads: bool
    _counts: dict[str, int]
    _error: Exception | None
    _classifies: bool
    _is_resuming: bool
    def __init__(
        self, name: str, sensor: object, ring: Ring, threads: bool, samples_type: type, row_type: type
    ) -> None: ...
    def work(self, everything: bool = False) -> None: ...
    def _has_frame(self) -> bool: ...
    def _run(self, step: Callable[..., Iterable[tuple[str, Any]]], arguments: tuple[Any, ...]) -> None: ...

class DispatcherBase:
    threads: bool
    def deliver(self) -> None: ...
