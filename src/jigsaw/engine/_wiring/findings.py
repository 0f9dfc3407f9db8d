"""Keeps a wiring's results, for a driver that wants them whole."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from ...timeline import Timeline
from .items import Levels

if TYPE_CHECKING:
    from ...motion import Steps

_PARTS_HELD = 256


class Findings:
    """A listener for `Wiring`. Rows are merged as they come, so memory follows the changes of label."""

    def __init__(self) -> None:
        self._items: dict[tuple[str, str], list[Any]] = defaultdict(list)
        self._merged: dict[tuple[str, str], list[Timeline]] = defaultdict(list)

    def __call__(self, sensor: str, level: str, item: Any) -> None:
        items = self._items[sensor, level]
        items.append(item)
        if level in ("smooth", "reasons") and len(items) >= _PARTS_HELD:
            self._merged[sensor, level].append(Timeline.concatenate(items).segments())
            items.clear()

    def segments(self, sensor: str, labels: tuple[str, ...]) -> Timeline:
        """A row for each stretch of one of `labels`."""
        no_rows = Timeline([], [], [], [], labels)
        return Timeline.concatenate([no_rows, *self._rows(sensor, "smooth")]).segments()

    def levels(self, sensor: str) -> Levels:
        parts = [Levels(np.empty(0), np.empty(0, np.float32)), *self._items[sensor, "levels"]]
        return Levels(np.concatenate([part.start for part in parts]), np.concatenate([part.level for part in parts]))

    def steps(self) -> "Steps":
        from ...motion.internal import join_steps

        return join_steps(*self._items["motion", "steps"])

    def reasons(self) -> Timeline:
        """A row for each stretch of `extraneous` motion with one reason."""
        return Timeline.concatenate(self._rows("motion", "reasons")).segments()

    def _rows(self, sensor: str, level: str) -> list[Timeline]:
        return [*self._merged[sensor, level], *self._items[sensor, level]]
