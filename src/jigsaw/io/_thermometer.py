"""A wearable's own temperature, noted as its acceleration is read, so that the file needs no pass of its own."""

import numpy as np

from .._base.arrays import Floats

_PLAUSIBLE_C = (-20, 60)  # anything else is in another unit, or no reading


class Thermometer:
    """Keeps one reading a minute. `offset_s` is how far the times that it is given are ahead of the track's."""

    def __init__(self) -> None:
        self.offset_s = 0.0
        self._by_minute: dict[float, float] = {}

    def note(self, t: Floats, celsius: Floats) -> None:
        known = (celsius > _PLAUSIBLE_C[0]) & (celsius < _PLAUSIBLE_C[1]) & np.isfinite(t)
        minutes = np.floor(t[known] / 60) * 60
        firsts = np.flatnonzero(np.diff(minutes, prepend=-np.inf))
        self._by_minute.update(zip(minutes[firsts].tolist(), celsius[known][firsts].tolist(), strict=True))

    def readings(self) -> list[tuple[float, float]]:
        return [(minute - self.offset_s, celsius) for minute, celsius in self._by_minute.items()]
