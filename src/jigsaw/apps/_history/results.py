"""The stored results, joined by those of the blocks that are still open."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...models import Model
from ...models.internal import row_labels
from ...timeline import Timeline
from .file import Block, HistoryFile, Row
from .labelling import BlockMotion, label_motion, label_travel, segments
from .passages import Passage, clipped, with_fixes
from .readings import Readings


class Sensed(NamedTuple):
    """Each sensor's own labels. The steps are None if none were counted or sent for their time."""

    timelines: dict[str, Timeline]
    step_times: Floats | None
    cadences: Floats | None


class Results:
    """The caller opens a transaction on `file` around these methods. `model` labels the open acceleration."""

    def __init__(self, file: HistoryFile, model: Model) -> None:
        self._file = file
        self._model = model

    def open_motion(self, block: Block) -> BlockMotion:
        settled = [row[:2] for row in self._file.results(block.device, "motion", block.start, block.end)]
        rows, steps = label_motion(self._file.readings(block.id), settled, self._model)
        return BlockMotion([row._replace(end=min(row.end, block.end)) for row in rows], steps)

    def travel(self, device: str, start: float, end: float, sensed: Sensed | None = None) -> list[Passage]:
        """A day's stays and trips: those that were sealed, as its open fixes change them."""
        timelines, step_times, _ = sensed or self.sensed(device, start, end)

        def infer(fixes: Readings, first: float, last: float) -> list[Passage]:
            own = {sensor: _clipped(rows, first, last) for sensor, rows in timelines.items()}
            return label_travel(fixes, own, np.empty(0) if step_times is None else step_times)

        travel = clipped(self._file.travel(device, start, end), start, end)
        for block in self._file.blocks(device, "location", start, end):
            travel = with_fixes(travel, self._file.readings(block.id)["fix"], (start, end), infer)
        return travel

    def sensed(self, device: str, start: float, end: float) -> Sensed:
        rows: dict[str, Iterable[Row]] = {
            sensor: self._file.results(device, sensor, start, end) for sensor in self._file.sensors(device, start, end)
        }
        steps = self._file.steps(device, start, end)
        for block in self._file.blocks(device, "motion", start, end):
            motion = self.open_motion(block)
            rows["motion"] = heapq.merge(rows.get("motion", ()), sorted(row[1:] for row in motion.rows))
            if motion.rows:
                steps.append(motion.steps)
        # The inference weighs a label by what else the model could have said.
        labels = {"motion": row_labels(self._model)}
        timelines = {sensor: segments(own, start, end, labels.get(sensor, ())) for sensor, own in rows.items()}
        if not steps:
            return Sensed(timelines, None, None)
        times = np.concatenate([part.t for part in steps])
        order = np.argsort(times)
        order = order[(times[order] >= start) & (times[order] < end)]
        return Sensed(timelines, times[order], np.concatenate([part.cadence for part in steps])[order].astype(float))


def _clipped(rows: Timeline, start: float, end: float) -> Timeline:
    kept = (rows.end > start) & (rows.start < end)
    starts, ends = (edges[kept].clip(start, end) for edges in (rows.start, rows.end))
    return Timeline(starts, ends, rows.codes[kept], rows.confidence[kept], rows.labels)
