"""A circular buffer of timed readings."""

import numpy as np
from numpy.typing import DTypeLike

from ._sensor import Samples


class Ring:
    """Allocates once. The caller holds a lock around every use."""

    def __init__(self, capacity: int, shape: tuple[int, ...], dtype: DTypeLike) -> None:
        self.capacity = capacity
        self._store = Samples(np.empty(capacity), np.empty((capacity, *shape), dtype))
        self._first = self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def span(self) -> tuple[float, float]:
        """The times of the oldest and the newest reading, if there are any."""
        t = self._store.t
        return t.item(self._first), t.item((self._first + self._count - 1) % self.capacity)

    def write(self, samples: Samples) -> int:
        """Copy the readings in, over the oldest if need be, and return how many were lost that way."""
        given = len(samples.t)
        kept, lost = min(given, self.capacity), max(self._count + given - self.capacity, 0)
        at = (self._first + self._count) % self.capacity
        straight = min(kept, self.capacity - at)
        for store, new in zip(self._store, samples, strict=True):
            store[at : at + straight] = new[given - kept : given - kept + straight]
            store[: kept - straight] = new[given - kept + straight :]
        self._count += given - lost
        self._first = (at + kept - self._count) % self.capacity
        return lost

    def take(self) -> Samples:
        """Remove all the readings and return a copy of them."""
        stop = self._first + self._count
        parts = [
            np.concatenate([store[self._first : stop], store[: max(stop - self.capacity, 0)]]) for store in self._store
        ]
        self._first = self._count = 0  # back to the start, so that pages which are never needed are never touched
        return Samples(*parts)
