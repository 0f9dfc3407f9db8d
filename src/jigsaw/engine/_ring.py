"""A circular buffer of timed readings, of any shape and type."""

import math
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._base.storage.state import State
from .._native.engine import RingKernel
from ..errors import InputError
from ._wiring.items import Samples

_NO_BYTES = np.empty(0, np.uint8)


class Ring:
    """Allocates once. One thread at a time may `write`, while one at a time uses `span`, `take` and `discard`."""

    def __init__(self, capacity: int, shape: tuple[int, ...], dtype: DTypeLike) -> None:
        self.capacity, self._shape, self._dtype = capacity, shape, np.dtype(dtype)
        # Python objects are more than their bytes, so they wait beside the kernel, which keeps their times.
        self._objects: deque[Any] | None = deque() if self._dtype.hasobject else None
        self.kernel = RingKernel(capacity, math.prod(shape) * self._dtype.itemsize if self._objects is None else 0)

    def __len__(self) -> int:
        return len(self.kernel)

    @property
    def span(self) -> tuple[float, float] | None:
        """The times of the oldest and the newest reading, if there are any."""
        return self.kernel.span()

    def write(self, samples: Samples) -> int:
        """Copy in as many of the first readings as fit, and return their number."""
        count = min(len(samples.t), self.capacity - len(self))
        t, values = samples.t[:count], samples.values[:count]
        if self._objects is None:
            return self.kernel.write(t, _bytes(np.ascontiguousarray(values, self._dtype)))
        self._objects.extend(values.copy())
        return self.kernel.write(t, _NO_BYTES)

    def take(self) -> Samples:
        """Remove all the readings and return them."""
        count = len(self)
        t, values = np.empty(count), np.empty((count, *self._shape), self._dtype)
        self.kernel.take(t, _bytes(values) if self._objects is None else _NO_BYTES)
        if self._objects is not None:
            for row in range(count):
                values[row] = self._objects.popleft()
        return Samples(t, values)

    def state(self) -> dict[str, Any]:
        """The readings, which stay. No other thread may use the ring meanwhile."""
        samples = self.take()
        self.write(samples)
        return {"t": samples.t, "values": samples.values if self._objects is None else samples.values.tolist()}

    def restore(self, state: State) -> None:
        t = np.array(state["t"], np.float64)
        values = state["values"] if self._objects is None else np.fromiter(state["values"], object)
        if values.shape != (len(t), *self._shape):
            raise InputError(f"its readings had the shape {values.shape[1:]}, and now have {self._shape}")
        if self.write(Samples(t, values)) < len(t):
            raise InputError("buffer_s is too short for the readings that were waiting")

    def discard(self, most: int) -> int:
        """Remove up to so many of the oldest readings, and return their number."""
        count = self.kernel.discard(max(most, 0))
        if self._objects is not None:
            for _ in range(count):
                self._objects.popleft()
        return count


def _bytes(values: NDArray[Any]) -> NDArray[np.uint8]:
    return values.reshape(-1).view(np.uint8)
