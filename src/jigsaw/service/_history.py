"""A device's days: the stored results, joined by those of the blocks that are still open."""

import math
from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from ..day.internal import correct_motion
from ..engine import Inference
from ..engine.internal import inferences
from ..models.internal import row_labels
from ..timeline import Timeline
from . import _days
from ._labelling import BlockMotion, label_motion, label_travel, segments, stretches
from ._message import Readings
from ._passages import Passage, clipped, shown, with_fixes
from ._rules import EARLIEST_S
from ._settings import Refusal, Settings
from ._store import Block, Store


class Sensed(NamedTuple):
    """Each sensor's own labels. `step_times` is None if the server labelled no acceleration in their time."""

    timelines: dict[str, Timeline]
    step_times: Floats | None


class History:
    """The caller opens a transaction on `store` around these methods."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._zone, self._model = store, settings.zone, settings.motion_model

    def days(self, device: str) -> list[str]:
        self._check_known(device)
        found, t = [], EARLIEST_S
        while (record := self._store.next_record(device, t)) is not None:
            day = _days.day_of(math.floor(record), self._zone)
            found.append(day.isoformat())
            t = max(_days.bounds(day, self._zone)[1], record + 1)
        return found

    def day(self, device: str, day: date) -> dict[str, Any]:
        self._check_known(device)
        start, end = _days.bounds(day, self._zone)
        sensed = self._sensed(device, start, end)
        travel = self.travel(device, start, end, sensed)
        timelines, step_times = sensed
        sensors = {sensor: _describe(sensor, rows) for sensor, rows in sorted(timelines.items()) if len(rows)}
        # The accelerometer's own labels are what is stored, so that open and sealed hours are corrected alike.
        if "motion" in sensors:
            corrected = correct_motion(timelines["motion"], stretches(travel))
            own_totals = {"accelerometer_totals_s": sensors["motion"]["totals_s"]}
            sensors["motion"] = _describe("motion", corrected.motion.segments()) | own_totals
            step_times = None if step_times is None else step_times[corrected.keeps_steps(step_times)]
        return {
            "device": device,
            "day": day.isoformat(),
            "zone": _days.zone_name(self._zone),
            "start": start,
            "end": end,
            "sensors": sensors,
            "steps": None if step_times is None else len(step_times),
            "travel": [shown(passage) for passage in travel],
        }

    def open_motion(self, block: Block) -> BlockMotion:
        stored = self._store.results(block.device, block.start, block.end)
        settled = [row for row in stored if row.sensor == "motion"]
        rows, steps = label_motion(self._store.readings(block.id), settled, self._model)
        return BlockMotion([row._replace(end=min(row.end, block.end)) for row in rows], steps)

    def travel(self, device: str, start: float, end: float, sensed: Sensed | None = None) -> list[Passage]:
        """A day's stays and trips: those that were sealed, as its open fixes change them."""
        timelines, step_times = sensed or self._sensed(device, start, end)

        def infer(fixes: Readings, first: float, last: float) -> list[Passage]:
            own = {sensor: _clipped(rows, first, last) for sensor, rows in timelines.items()}
            return label_travel(fixes, own, np.empty(0) if step_times is None else step_times)

        travel = clipped(self._store.travel(device, start, end), start, end)
        for block in self._store.blocks(device, "location", start, end):
            travel = with_fixes(travel, self._store.readings(block.id)["fix"], (start, end), infer)
        return travel

    def _sensed(self, device: str, start: float, end: float) -> Sensed:
        rows = defaultdict(list)
        for row in self._store.results(device, start, end):
            rows[row.sensor].append(row)
        steps = self._store.steps(device, start, end)
        for block in self._store.blocks(device, "motion", start, end):
            motion = self.open_motion(block)
            rows["motion"] += motion.rows
            if motion.rows:
                steps.append(motion.steps)
        # The inference weighs a label by what else the model could have said.
        labels = {"motion": row_labels(self._model)}
        timelines = {sensor: segments(own, start, end, labels.get(sensor, ())) for sensor, own in rows.items()}
        if not steps:
            return Sensed(timelines, None)
        times = np.sort(np.concatenate([part.t for part in steps]))
        return Sensed(timelines, times[(times >= start) & (times < end)])

    def _check_known(self, device: str) -> None:
        if not self._store.knows(device):
            raise Refusal(404, f"no device named {device!r:.110} has sent anything; /v1/devices lists those that have")


def _clipped(rows: Timeline, start: float, end: float) -> Timeline:
    kept = (rows.end > start) & (rows.start < end)
    starts, ends = (edges[kept].clip(start, end) for edges in (rows.start, rows.end))
    return Timeline(starts, ends, rows.codes[kept], rows.confidence[kept], rows.labels)


def _describe(sensor: str, rows: Timeline) -> dict[str, Any]:
    return {"totals_s": rows.totals(), "segments": [as_json(row) for row in inferences(sensor, rows)]}


def as_json(row: Inference) -> dict[str, Any]:
    return {"start": row.start, "end": row.end, "label": row.label, "confidence": round(row.confidence, 3)}
