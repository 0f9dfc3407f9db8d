"""The accelerometer pipeline: configured here, run natively."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.backends import fft_backend
from .._base.checks import number
from .._base.storage import StrPath
from .._native.motion import SLOW_SLACK, WANT_FEATURES, WANT_VOTES, PipelineKernel
from ..errors import InputError, JigsawWarning
from ..models import Model, Smoothing, Votes
from ..models.internal import Pipeline, native_model, report_votes, resolve_model, row_labels
from ..timeline import Timeline
from ._calibration import Calibration, resolve_calibration
from ._feature_sets import columns_of, feature_set, row_seconds, shortest_seconds
from ._samples import NO_SAMPLES, Clock, Interactions

VERDICTS = ("admitted", "turned", "handled", "too_slow", "weightless", "out_of_range")
_COUNTERS = ("samples", "repeated_samples", "gaps", *(f"{verdict}_frames" for verdict in VERDICTS))
_VERDICT_NAMES = np.array(VERDICTS)
_POSITIONS = (None, "wrist", "other")
_FEWEST_TO_JUDGE = 30  # frames; a shake at the start of a stream is no reason to doubt it

Columns = Sequence[Any] | None


class Frames(NamedTuple):
    """The intermediate results for some frames, before smoothing. Each array has one row per frame.

    If the model has its own overlapping windows, a row covers the part of a window that no earlier window covered.

    Attributes
    ----------
    start, end : ndarray
        The bounds of each frame, in seconds.
    verdict : ndarray of str
        "admitted", or why the frame was not classified: "turned", "handled", "too_slow", "weightless" or
        "out_of_range".
    vertical, horizontal : ndarray, shape (n, 128)
        The acceleration along gravity, and the magnitude of the rest, in g. They are empty if the model has its own
        windows.
    features : ndarray
        One column for each of the pipeline's `feature_names`.
    scores : ndarray
        The probability of each of the model's labels, or NaN if the frame was not classified.

    Examples
    --------
    >>> received = []
    >>> _ = jigsaw.MotionPipeline(rate=50, on_frames=received.append).push(np.tile([0, 0, 1], (500, 1)))
    >>> received[0].vertical.shape
    (2, 128)
    """

    start: NDArray[np.float64]
    end: NDArray[np.float64]
    verdict: NDArray[np.str_]
    vertical: NDArray[np.float32]
    horizontal: NDArray[np.float32]
    features: NDArray[np.float32]
    scores: NDArray[np.float32]


class MotionPipeline(Pipeline):
    """Labels each 4 s of acceleration with an activity. Use one pipeline per stream.

    Some models use their own windows instead of 4 s frames.

    Parameters
    ----------
    rate : float, optional
        The rate of evenly spaced samples that have no times, in Hz.
    model : Model, str or path
        A shipped model's name, a model file or a `Model`.
    gravity : bool
        False if gravity has been removed from the input.
    calibration : Calibration or path, optional
        Converts the sensor's own unit to g.
    auto_calibrate : bool
        Whether to learn a calibration from the still moments in the stream.
    max_gap_s : float
        A longer time between samples, in seconds, counts as a gap.
    max_turn_g : float, optional
        A frame is not classified if gravity has changed by more than this, in g. The default is the model's.
    smoothing : Smoothing, optional
        Replaces the model's smoothing.
    on_frames, on_votes : callable, optional
        Called with the `Frames` of each push, and with the `Votes` of smoothing by vote.
    fft : {"builtin", "fftw"}
        The FFT implementation.
    position : {"wrist", "other"}, optional
        Where the device is worn, if you know.

    Examples
    --------
    >>> jigsaw.MotionPipeline(rate=50).process(np.tile([0, 0, 1], (1000, 1))).totals()
    {'stationary': 20.0}
    """

    _kernel: PipelineKernel

    def __init__(
        self,
        rate: float | None = None,
        *,
        model: Model | StrPath = "default",
        gravity: bool = True,
        calibration: Calibration | StrPath | None = None,
        auto_calibrate: bool = False,
        max_gap_s: float = 1.0,
        max_turn_g: float | None = None,
        smoothing: Smoothing | None = None,
        on_frames: Callable[[Frames], object] | None = None,
        on_votes: Callable[[Votes], object] | None = None,
        fft: str = "builtin",
        position: str | None = None,
    ) -> None:
        model = resolve_model(model, "motion" if gravity else "linear-motion")
        self._model = model
        given = resolve_calibration(calibration)
        options = {
            "rate": rate,
            "model": model,
            "gravity": gravity,
            "calibration": given,
            "auto_calibrate": auto_calibrate,
            "max_gap_s": max_gap_s,
            "max_turn_g": max_turn_g,
            "smoothing": smoothing,
            "on_frames": on_frames,
            "on_votes": on_votes,
            "fft": fft,
            "position": position,
        }
        super().__init__(row_labels(model), options)
        self._smoothing = smoothing or model.smoothing
        self._clock = Clock(rate, max_gap_s)
        self.on_frames = on_frames
        self._on_votes = on_votes
        if on_votes is not None and self._smoothing.method != "vote":
            raise InputError("on_votes needs a smoothing whose method is 'vote'")
        loaded = native_model(model)
        self._kernel = PipelineKernel(
            loaded,
            backend=fft_backend(fft, loaded.info["fft_length"]),
            smoothing=smoothing,
            rate_hz=self._clock.rate or 0,
            max_gap_s=self._clock.max_gap_s,
            max_turn_g=math.nan if max_turn_g is None else number("max_turn_g", max_turn_g),
            gain=given.gain,
            offset=given.offset,
            auto_calibrate=bool(auto_calibrate),
            on_wrist=is_wrist(position),
        )
        self._interactions = Interactions()
        self._warned = False
        self._wanted = 0

    @property
    def model(self) -> Model:
        """The model in use."""
        return self._model

    @property
    def lag_s(self) -> float:
        """How long smoothing delays each row, in seconds."""
        return self._smoothing.lag * row_seconds(self._model.framing)

    @property
    def feature_names(self) -> tuple[str, ...]:
        """The columns of `Frames.features`."""
        return columns_of(self._model.framing)

    @property
    def calibration(self) -> Calibration:
        """The calibration in use, which `auto_calibrate` improves as the stream goes."""
        with self._lock:
            found = Calibration(*self._kernel.calibration)
        return found if found.poses else self._options["calibration"]

    @property
    def counters(self) -> dict[str, int]:
        """The numbers of samples, repeated times, gaps and frames by verdict, in the current or last stream."""
        with self._lock:
            return dict(zip(_COUNTERS, self._kernel.counts, strict=True))

    def interaction(self, start: float, end: float | None = None) -> None:
        """Report that the user handled the device, so that the frames in that time are not classified.

        Call it before you push the samples that complete those frames.

        Parameters
        ----------
        start : float
            When the handling began, in seconds.
        end : float, optional
            When it ended, in seconds. Omit it for a single touch.
        """
        with self._lock:
            self._kernel.set_handled(*self._interactions.add([(start, end)], self._kernel.newest))

    def use_features(self, features: str | None) -> None:
        """Switch to the model's classifier for the set `features`, as a `Sampling` advises. None selects the first."""
        names = None if features is None else feature_set(features).names
        stage = next((i for i, stage in enumerate(self._model.stages) if names in (None, stage.inputs)), None)
        if stage is None:
            raise InputError(f"the model has no classifier for the features {features!r}")
        with self._lock:
            self._kernel.use_stage(stage)

    def push(self, xyz: ArrayLike, t: ArrayLike | None = None) -> Timeline:
        """Add samples, and return the rows that are now final. Input that raises an error has no effect.

        Parameters
        ----------
        xyz : array_like, shape (n, 3)
            Acceleration, in g.
        t : array_like, shape (n,), optional
            The times, in seconds. Omit them if the pipeline has a `rate`.
        """
        with self._lock:
            if not self._kernel.streaming:
                self._restart()
            xyz, t = self._clock.accepted(xyz, t)
            return self._run(xyz, t, last=False)

    def flush(self) -> Timeline:
        """End the stream and return its remaining rows. An unfinished frame gives none."""
        with self._lock:
            return self._run(*NO_SAMPLES, last=True)

    def process(
        self, xyz: ArrayLike, t: ArrayLike | None = None, *, interactions: Iterable[tuple[float, float]] = ()
    ) -> Timeline:
        """Label a whole recording, as a new stream.

        Parameters
        ----------
        xyz, t : array_like
            As for `push`.
        interactions : iterable of (start, end)
            The times when the user handled the device, in seconds.
        """
        with self._lock:
            if self._kernel.streaming:
                self._interactions = Interactions()
            self._restart()
            samples = self._clock.accepted(xyz, t)
            self._kernel.set_handled(*self._interactions.add(interactions, None))
            return self._run(*samples, last=True)

    def _restart(self) -> None:
        self._kernel.reset()
        self._warned = False

    def _run(self, xyz: NDArray[np.float32], t: NDArray[np.float64] | None, last: bool) -> Timeline:
        on_frames = self.on_frames
        wanted = self._wanted if on_frames is None else self._wanted | WANT_FEATURES
        if self._on_votes is not None:
            wanted |= WANT_VOTES
        try:
            rows, notes, tapped, steps, levels = self._kernel.push(xyz, t, last, wanted)
        finally:
            if last:
                self._interactions = Interactions()
                self._kernel.set_handled(*self._interactions.add((), None))
        if not self._warned and (last or rows is not None) and self._kernel.has_trouble:
            self._warn_of_unusable_input(t)
        if tapped is not None and on_frames is not None:
            on_frames(_frames(tapped))
        timeline = self._timeline(rows if self._on_votes is None else report_votes(rows, self._on_votes))
        if self._wanted:
            self._take_extras(timeline, notes, tapped, steps, levels)
        return timeline

    def _take_extras(
        self,
        rows: Timeline,
        notes: NDArray[np.int32] | None,
        tapped: Columns,
        steps: Columns,
        levels: Columns,
    ) -> None:
        """For a subclass that sets `_wanted`: what else the kernel found in the same pass over the samples."""

    def _warn_of_unusable_input(self, t: NDArray[np.float64] | None) -> None:
        _, _, gaps, *verdicts = self._kernel.counts
        info, framing = native_model(self._model).info, self._model.framing
        too_slow, weightless, out_of_range = verdicts[3:]
        recent = self._kernel.recent_times
        intervals = np.diff(t if t is not None and len(t) > len(recent) else np.array(recent))
        if not len(intervals) and self._clock.rate:
            intervals = np.array([1 / self._clock.rate])
        if 2 * too_slow > sum(verdicts):
            outcome = "only rest is told from movement" if info["rest_rate_hz"] else "frames are extraneous"
            rate = _rate_of(intervals[intervals <= SLOW_SLACK * self._clock.max_gap_s])
            needed_hz = math.ceil(info["min_rate_hz"])
            problem = f"the samples come at {rate}, and the model needs {needed_hz} Hz, so {outcome}"
        elif 2 * weightless > sum(verdicts):
            problem = (
                "the samples hold no gravity, so frames are extraneous; "
                "if they are linear acceleration, say so (--no-gravity, or gravity=False in Python)"
            )
        elif 2 * out_of_range > sum(verdicts) >= _FEWEST_TO_JUDGE:
            problem = "most frames are out of range, and so extraneous; is an axis stuck, or the unit not g?"
        elif gaps >= 8 and not sum(verdicts):
            problem = (
                f"the samples come at {_rate_of(intervals)} and never run for {shortest_seconds(framing):g} s "
                "without a gap, so there are no frames; are their times in seconds?"
            )
        else:
            return
        self._warned = True
        warnings.warn(problem, JigsawWarning, stacklevel=4)


def _rate_of(intervals_s: NDArray[np.float64]) -> str:
    intervals_s = intervals_s[intervals_s > 0]
    return f"about {1 / intervals_s.mean():.2g} Hz" if len(intervals_s) else "a low rate"


def is_wrist(position: str | None) -> bool:
    if not isinstance(position, str | None) or position not in _POSITIONS:
        raise InputError(f"position must be 'wrist', 'other' or None, got {position!r}")
    return position == "wrist"


def verdict_names(codes: NDArray[np.int32]) -> NDArray[np.str_]:
    return _VERDICT_NAMES.take(codes)


def _frames(tapped: Sequence[Any]) -> Frames:
    start, end, verdict, _, _, scores, projected, features = tapped
    return Frames(start, end, verdict_names(verdict), projected[:, 0], projected[:, 1], features, scores[:, :-1].copy())
