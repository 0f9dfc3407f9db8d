"""From chunks of sound to labels and signal levels, on the host's clock."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.storage.state import State, fields_of, set_fields
from ...models.internal import kernel_timeline
from ...sound import FEATURES, Windows
from ...sound.internal import FRAME_S, RATE_HZ, MeteredPipeline, ResumableResampler
from ...timeline import Timeline
from .items import Features, Results, Samples, likeliest, pool_levels
from .upgrades import version_of, was_replaced

_OF_WINDOWS = frozenset(("instant", "features"))
_SAVED = ("run_start", "_origin", "_run_length", "_frames_metered", "_resampled_from", "_resampled_length")


class SoundChain:
    """Takes the options of `SoundPipeline`. Set `wanted` to the levels that it should give.

    A run is a stretch of samples with no gap. Each begins with `resume`. While "levels" is wanted,
    `on_frame_levels` is called with the RMS of the frames that they are pooled from.
    """

    def __init__(self, rate: float = RATE_HZ, **options: Any) -> None:
        self.wanted: frozenset[str] = frozenset()
        self.on_frame_levels: Callable[[NDArray[np.float32]], object] | None = None
        self.pipeline = MeteredPipeline(rate, on_windows=None, **options)
        self.rate_hz = float(rate)
        self._model_option = options.get("model", "default")
        self.run_start: float | None = None
        self._origin = 0.0  # the host's time at the pipeline's 0
        self._run_length = 0
        self._windows: list[Windows] = []
        self._frame_levels: list[NDArray[np.float32]] = []
        self._frames_metered = 0  # in this run
        self._resampler: ResumableResampler | None = None  # only while "preprocessed" is wanted
        self._resampled_from = 0.0
        self._resampled_length = 0

    @property
    def run_end(self) -> float | None:
        """The time of the sample that would follow on."""
        return None if self.run_start is None else self.run_start + self._run_length / self.rate_hz

    def resume(self, t: float) -> Results:
        """The next sample is at `t`."""
        self._prepare()
        results = [*self._end_resampling()]
        if self.run_end is None:
            self._origin = t
        else:
            results += self._results(self.pipeline.skip(max(t - self.run_end, 0)))
        self.run_start = t
        self._run_length = 0
        self._frames_metered = 0
        return results

    def push(self, samples: NDArray[Any]) -> Results:
        start = self.run_end
        assert start is not None, "a run begins with resume"
        self._prepare()
        rows = self.pipeline.push(samples)
        self._run_length += len(samples)
        return [*self._resample(samples, start), *self._results(rows)]

    def flush(self) -> Results:
        self._prepare()
        results = [*self._end_resampling(), *self._results(self.pipeline.flush())]
        self.run_start = None
        return results

    def _prepare(self) -> None:
        """Have only the wanted work done."""
        # Watching the windows makes the pipeline compute every feature, wanted by the model or not.
        self.pipeline.on_windows = None if self.wanted.isdisjoint(_OF_WINDOWS) else self._windows.append
        self.pipeline.meter(self._frame_levels.append if "levels" in self.wanted else None)

    def state(self) -> dict[str, Any]:
        resampler = self._resampler and self._resampler.state()
        edition = version_of("sound", self._model_option)
        return {
            "pipeline": self.pipeline.state(),
            "edition": edition,
            "resampler": resampler,
            **fields_of(self, _SAVED),
        }

    def restore(self, state: State) -> None:
        if was_replaced(state["edition"], version_of("sound", self._model_option)):
            return
        self.pipeline.restore(state["pipeline"])
        set_fields(self, _SAVED, state)
        if state["resampler"]:
            self._resampler = ResumableResampler(self.rate_hz)
            self._resampler.restore(state["resampler"])

    def _resample(self, samples: NDArray[Any], start: float) -> Results:
        if "preprocessed" not in self.wanted:
            self._resampler = None
            return []
        if self._resampler is None:
            self._resampler = ResumableResampler(self.rate_hz)
            self._resampled_from = start
            self._resampled_length = 0
        return self._timed(self._resampler.push(samples))

    def _end_resampling(self) -> Results:
        resampler = self._resampler
        self._resampler = None
        return self._timed(resampler.flush()) if resampler else []

    def _timed(self, mono: NDArray[np.float32]) -> Results:
        first = self._resampled_length
        self._resampled_length += len(mono)
        t = self._resampled_from + np.arange(first, self._resampled_length) / RATE_HZ
        return [("preprocessed", Samples(t, mono))] if len(mono) else []

    def _levels(self) -> Results:
        while self._frame_levels:
            assert self.run_start is not None, "frames come from a run"
            rms = self._frame_levels.pop(0)
            if self.on_frame_levels:
                self.on_frame_levels(rms)
            first = self._frames_metered
            self._frames_metered += len(rms)
            middles = self.run_start + np.arange(first + 0.5, self._frames_metered) * FRAME_S
            yield "levels", pool_levels(middles, rms)

    def _results(self, rows: Timeline) -> Results:
        yield from self._levels()
        origin = self._origin
        while self._windows:
            windows = self._windows.pop(0)
            start = windows.start + origin
            end = windows.end + origin
            if "features" in self.wanted:
                yield "features", Features(start, end, windows.features, FEATURES)
            if "instant" in self.wanted:
                yield "instant", likeliest(start, end, windows.scores, self.pipeline.labels)
        if len(rows) and "smooth" in self.wanted:
            columns = rows.start + origin, rows.end + origin, rows.codes, rows.confidence
            yield "smooth", kernel_timeline(columns, rows.labels)
