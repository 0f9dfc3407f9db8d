"""From chunks of acceleration to labels, steps and signal levels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.storage.state import State
from ...models import Model
from ...models.internal import model_rate_hz
from ...motion import Frames
from ...motion.internal import MeasuringPipeline
from ...timeline import Timeline
from .items import Features, Levels, Results, Samples
from .upgrades import version_of, was_replaced

_OF_FEATURES = frozenset(("features", "preprocessed"))
_OF_SCORES = frozenset(("instant", "verdicts"))
_MEASURED = frozenset(("steps", "levels"))
_OF_THE_INPUT = ("gravity", "calibration", "auto_calibrate", "max_gap_s", "position")


class MotionChain:
    """Takes the options of `MotionPipeline`. Set `wanted` to the levels that it should give."""

    def __init__(self, rate: float | None = None, **options: Any) -> None:
        self.wanted: frozenset[str] = frozenset()
        self._prepared_for = self.wanted
        self._pipeline = MeasuringPipeline(rate, on_frames=None, **options)
        self._pipeline.trust_times()
        self._rate = rate
        self._model_option = options.get("model", "default")
        self._input_options = {name: options[name] for name in _OF_THE_INPUT if name in options}
        self._frames: list[Frames] = []
        # Steps always come from the default model, which knows a ride from a walk. Another model needs a second pass.
        model = self._pipeline.model
        self._is_default = model is Model.shipped(model.sensor)
        self._second: MeasuringPipeline | None = None

    @property
    def pipeline(self) -> MeasuringPipeline:
        return self._pipeline

    def push(self, xyz: ArrayLike, t: ArrayLike | None) -> Results:
        self._prepare()
        rows = self._pipeline.push(xyz, t)
        if self._second:
            self._second.push(xyz, t)
        return self._results(rows)

    def flush(self) -> Results:
        self._prepare()
        try:
            rows = self._pipeline.flush()
        finally:
            if self._second:
                self._second.flush()
        return self._results(rows)

    def state(self) -> dict[str, Any]:
        return {
            "pipeline": self._pipeline.state(),
            "second": self._second and self._second.state(),
            "edition": version_of(self._pipeline.model.sensor, self._model_option),
            "second_edition": version_of(self._pipeline.model.sensor, "default"),
        }

    def restore(self, state: State) -> None:
        sensor = self._pipeline.model.sensor
        if not was_replaced(state["edition"], version_of(sensor, self._model_option)):
            self._pipeline.restore(state["pipeline"])
        if state["second"] and not was_replaced(state["second_edition"], version_of(sensor, "default")):
            self._second = self._default_pipeline()
            self._second.restore(state["second"])

    def _prepare(self) -> None:
        """Have only the wanted work done."""
        wanted = self.wanted
        if wanted == self._prepared_for:
            return
        self._prepared_for = wanted
        # Watching the frames makes the pipeline compute every feature, wanted by the model or not.
        self._pipeline.on_frames = None if wanted.isdisjoint(_OF_FEATURES) else self._frames.append
        self._pipeline.request(
            scores=not wanted.isdisjoint(_OF_SCORES),
            reasons="reasons" in wanted,
            steps="steps" in wanted and self._is_default,
            levels="levels" in wanted and self._is_default,
        )
        if self._is_default or wanted.isdisjoint(_MEASURED):
            self._second = None
        elif self._second is None:
            self._second = self._default_pipeline()
        if self._second:
            self._second.request(steps="steps" in wanted, levels="levels" in wanted)

    def _default_pipeline(self) -> MeasuringPipeline:
        pipeline = MeasuringPipeline(self._rate, **self._input_options)
        pipeline.trust_times()
        return pipeline

    def _results(self, rows: Timeline) -> Results:
        wanted = self._prepared_for
        results: list[tuple[str, Any]] = []
        while self._frames:
            results += self._of_features(self._frames.pop(0))
        if "verdicts" in wanted and (verdicts := self._pipeline.verdicts()) is not None:
            results.append(("verdicts", verdicts))
        if "instant" in wanted and (instant := self._pipeline.instant()) is not None:
            results.append(("instant", instant))
        if "smooth" in wanted and len(rows):
            results.append(("smooth", rows))
        if self._pipeline.reasons is not None:
            results.append(("reasons", self._pipeline.reasons))
        measuring = self._second or self._pipeline
        if measuring.steps is not None:
            results.append(("steps", measuring.steps))
        if measuring.levels is not None:
            results.append(("levels", Levels(*measuring.levels)))
        return results

    def _of_features(self, frames: Frames) -> Iterator[tuple[str, Any]]:
        if "preprocessed" in self.wanted:
            offsets_s = np.arange(frames.vertical.shape[1]) / model_rate_hz(self._pipeline.model)
            t = (frames.start[:, None] + offsets_s).ravel()
            yield "preprocessed", Samples(t, np.column_stack([frames.vertical.ravel(), frames.horizontal.ravel()]))
        if "features" in self.wanted:
            yield "features", Features(frames.start, frames.end, frames.features, self._pipeline.feature_names)
