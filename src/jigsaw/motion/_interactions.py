"""The times when the user handled the device, in the form that admission control searches."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._base.checks import number

_STILL_RELEVANT_S = 16  # the longest that a frame can stay unfinished


class Interactions:
    def __init__(self) -> None:
        self.spans: list[tuple[float, float]] = []

    def add(
        self, spans: Iterable[tuple[float, float | None]], now: float | None
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Add spans, forget those long past, and return the starts and ends of the rest, sorted and merged."""
        checked = [
            (number("an interaction's start", start), number("its end", start if end is None else end, start))
            for start, end in spans
        ]
        merged: list[tuple[float, float]] = []
        for start, end in sorted(self.spans + checked):
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(merged[-1][1], end)
            elif now is None or end > now - _STILL_RELEVANT_S:
                merged.append((start, end))
        self.spans = merged
        return np.array([start for start, _ in merged], np.float64), np.array([end for _, end in merged], np.float64)
