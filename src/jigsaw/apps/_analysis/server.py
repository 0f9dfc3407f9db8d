"""The folder of `jigsaw serve` as a source. It holds labels, stays and trips, since its readings are erased."""

from pathlib import Path
from typing import Any

from ..._base.storage import StrPath
from ..._spans import Spans
from ...day.internal import KnownPlaces, Observations, fused, with_story
from ...errors import InputError
from ...io import Clock, Fixes, ReadOptions
from ...io.internal import Log, checked, listing
from ...location.internal import StayRules
from ...models.internal import resolve_model
from .._history.device import read_device
from .._history.story import story_of
from .settings import Settings, SourceResults
from .summary import OptionalParts, summarise_labels, summarise_motion
from .travel import summarise_travel
from .trimming import Trimmer, corrections_on

_FORMAT = "the history of jigsaw serve"
_STREAMS = {"motion": "accel", "sound": "audio"}


class ServerSource:
    """One device's history. `clocks` has the streams that it was made from, by their names in a summary."""

    def __init__(self, path: Path, options: ReadOptions, motion_model: StrPath, log: Log) -> None:
        settled = checked(options)
        if unused := [name for name, value in options.items() if value is not None and name not in ("tz", "device")]:
            log.warn(f"The server has read its data already, so these options are not used: {listing(unused)}")
        self._history = history = read_device(path, settled.device, resolve_model(motion_model, "motion"))
        self._clock = Clock("utc", settled.zone)
        self._timelines = {name: rows for name, rows in history.sensed.timelines.items() if len(rows)}
        self._has_places = any(passage["kind"] == "stay" for passage in history.travel)
        streams = [stream for sensor, stream in _STREAMS.items() if sensor in self._timelines]
        self.clocks = dict.fromkeys([*streams, "gps"] if self._has_places else streams, self._clock)
        self.paths = (path,)
        self.device = history.device
        if not self.clocks:
            raise InputError(f"{path} has no activity, sound or stay of {history.device!r} yet")
        self._remark(log)

    def analyse(self, settings: Settings, places: KnownPlaces, trimmer: Trimmer, log: Log) -> SourceResults:
        if settings.calibration or settings.measures.epoch_s or settings.measures.cut_points:
            log.warn("A calibration, epochs and cut-points are not used, since the server keeps no acceleration")
        if settings.stays != StayRules.checked():
            log.warn("A stay's radius and least time are not used, since the server has found the stays already")
        observed = self._observe(trimmer)
        trimmer.report(log)
        observed = trimmer.story(with_story(observed, observed.story, places) if observed.fixes else fused(observed))
        return SourceResults([observed], self._describe(observed), self._summarise(observed), {}, log)

    def _observe(self, trimmer: Trimmer) -> Observations:
        """With the server's own story, and its motion not yet corrected by that."""
        clock = self._clock
        motion, sound = (self._timelines.get(sensor) for sensor in _STREAMS)
        observed = Observations(
            clock,
            motion and trimmer.rows(motion, clock),
            sound and trimmer.rows(sound, clock),
            corrections=corrections_on(clock, trimmer.protocol.corrections),
        )
        _, step_times, cadences = self._history.sensed
        if step_times is not None and cadences is not None:
            kept = trimmer.keeps(step_times, clock)
            observed.step_times, observed.cadences = step_times[kept], cadences[kept]
        observed.counts_steps = step_times is not None
        if self._has_places:
            observed.story, fixes = story_of(self._history.travel)
            observed.fixes = trimmer.fixes(fixes, clock) or Fixes(*(column[:0] for column in fixes))
        return observed

    def _describe(self, observed: Observations) -> dict[str, Any]:
        """As `Recording.describe`, as far as the history knows."""
        spans = {
            "accel": Spans.labelled(observed.motion),
            "audio": Spans.labelled(observed.sound),
            "gps": observed.located,
        }
        return {stream: self._facts(spans[stream]) for stream in self.clocks}

    def _summarise(self, observed: Observations) -> OptionalParts:
        summaries: OptionalParts = {}
        if observed.motion is not None:
            summaries["motion"] = summarise_motion(observed, model=None, gravity=None, calibrated=False, counters={})
        if observed.sound is not None:
            summaries["sound"] = {**summarise_labels(observed.sound), "model": None, "counters": {}}
        if observed.fixes:
            summaries["travel"] = summarise_travel(observed.story, 0, observed.place_names)
        return summaries

    def _facts(self, recorded: Spans) -> dict[str, Any]:
        start, end = (recorded.start.item(0), recorded.end.item(-1)) if len(recorded) else (0.0, 0.0)
        return {
            "format": _FORMAT,
            "files": [str(self._history.path)],
            "device": self.device,
            "clock": self._clock.kind,
            "start_s": round(start, 6),
            "start": self._clock.to_text(start) if len(recorded) else None,
            "duration_s": round(end - start, 6),
            "rows": None,
            "rate_hz": None,
            "repairs": {},
        }

    def _remark(self, log: Log) -> None:
        log.note(
            "The server erases its readings once they are labelled, so trips are drawn straight, though their "
            "distances are true, and there are no signal levels, epochs or sleep"
        )
        if self._history.travel and not self._has_places:
            log.warn("The trips are left out, since with no stay the history holds no position")
        if others := sorted(self._timelines.keys() - _STREAMS.keys()):
            log.warn(f"The results of these sensors are not used: {listing(others)}")
