"""A device's days, as the routes give them."""

import math
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from ..apps.internal import Passage, Results
from ..day.internal import Stretch, correct_motion
from ..engine import Inference
from ..engine.internal import inferences
from ..timeline import Timeline
from . import _times
from ._rules import EARLIEST_S
from ._settings import Refusal, Settings
from ._store import Store


class History(Results):
    """The caller opens a transaction on `store` around these methods."""

    def __init__(self, store: Store, settings: Settings) -> None:
        super().__init__(store, settings.motion_model)
        self._store, self._zone = store, settings.zone

    def days(self, device: str) -> list[str]:
        self._check_known(device)
        found, t = [], EARLIEST_S
        while (record := self._store.next_record(device, t)) is not None:
            day = _times.day_of(math.floor(record), self._zone)
            found.append(day.isoformat())
            t = max(_times.bounds(day, self._zone)[1], record + 1)
        return found

    def day(self, device: str, day: date) -> dict[str, Any]:
        self._check_known(device)
        start, end = _times.bounds(day, self._zone)
        sensed = self.sensed(device, start, end)
        travel = self.travel(device, start, end, sensed)
        timelines, step_times, _ = sensed
        sensors = {sensor: _describe(sensor, rows) for sensor, rows in sorted(timelines.items()) if len(rows)}
        # The accelerometer's own labels are what is stored, so that open and sealed hours are corrected alike.
        if "motion" in sensors:
            corrected = correct_motion(timelines["motion"], _stretches(travel))
            own_totals = {"accelerometer_totals_s": sensors["motion"]["totals_s"]}
            sensors["motion"] = _describe("motion", corrected.motion.segments()) | own_totals
            step_times = None if step_times is None else step_times[corrected.keeps_steps(step_times)]
        return {
            "device": device,
            "day": day.isoformat(),
            "zone": _times.zone_name(self._zone),
            "start": start,
            "end": end,
            "sensors": sensors,
            "steps": None if step_times is None else len(step_times),
            "travel": [_shown(passage) for passage in travel],
        }

    def _check_known(self, device: str) -> None:
        if not self._store.knows(device):
            raise Refusal(404, f"no device named {device!r:.110} has sent anything; /v1/devices lists those that have")


def _describe(sensor: str, rows: Timeline) -> dict[str, Any]:
    return {"totals_s": rows.totals(), "segments": [as_json(row) for row in inferences(sensor, rows)]}


def as_json(row: Inference) -> dict[str, Any]:
    return {"start": row.start, "end": row.end, "label": row.label, "confidence": round(row.confidence, 3)}


def _stretches(travel: Iterable[Passage]) -> Iterator[Stretch]:
    for passage in travel:
        if passage["kind"] == "stay":
            yield Stretch(passage["start"], passage["end"], "stationary")
        else:
            yield from (Stretch(leg["start"], leg["end"], leg["mode"], leg["distance_m"]) for leg in passage["legs"])


def _shown(passage: Passage) -> Passage:
    """Without the times of its fixes, which are kept only to tell a late fix from a repeat."""
    return {key: value for key, value in passage.items() if key != "seen"}
