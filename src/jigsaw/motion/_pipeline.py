"""The accelerometer pipeline: configured here, run natively."""

import math
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import simd
from .._base.atomic import StrPath
from .._base.checks import number
from .._base.fft import fft_backend
from .._native.motion import SLOW_SLACK, WANT_FEATURES, PipelineKernel, transform_length
from ..errors import InputError, JigsawWarning
from ..models import Classifier, Model, Smoothing, Votes
from ..models.internal import (
    Pipeline,
    check_smoothing,
    knows_other,
    native_classifier,
    report_votes,
    resolve_model,
    row_labels,
    smoothing_states,
)
from ..timeline import Timeline
from ._calibration import Calibration, resolve_calibration
from ._calibrator import FOUND_STILLNESS
from ._feature_sets import NEEDS_TRANSFORM, columns_of, feature_set
from ._features import PAPER_MAX_TURN_G, groups_of
from ._interactions import Interactions
from ._samples import FRAME, FRAME_S, NO_SAMPLES, Clock

VERDICTS = ("admitted", "turned", "handled", "too_slow", "weightless", "out_of_range")
_COUNTERS = ("samples", "repeated_samples", "gaps", *(f"{verdict}_frames" for verdict in VERDICTS))
_VERDICT_NAMES = np.array(VERDICTS)
_POSITIONS = (None, "wrist", "other")
_MIN_RATE_HZ = 6.0
_LONGEST_STEP = 128  # outputs that the resampler has room for between two samples
_FEWEST_TO_JUDGE = 30  # frames; a shake at the start of a stream is no reason to doubt it
_RECENT_TIMES = 16  # kept so that a warning can name the rate however small the pushes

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
        if auto_calibrate and not gravity:
            raise InputError("auto_calibrate needs input with gravity")
        self._smoothing = smoothing or model.smoothing
        check_smoothing(self._smoothing, model.labels, may_know_other=True)
        self._clock = Clock(rate, max_gap_s)
        self.on_frames = on_frames
        self._on_votes = on_votes
        if on_votes is not None and self._smoothing.method != "vote":
            raise InputError("on_votes needs a smoothing whose method is 'vote'")
        self._shortest_s = FRAME_S
        if framing := model.framing:
            number("max_gap_s, with this model,", max_gap_s, 0.01, _LONGEST_STEP / framing.rate_hz)
            self._shortest_s = framing.shortest / framing.rate_hz
        self._min_rate = model.settings.get("min_rate_hz", _MIN_RATE_HZ)
        turn = model.settings.get("max_turn_g", PAPER_MAX_TURN_G) if max_turn_g is None else max_turn_g
        self._kernel = PipelineKernel(
            simd.kernels(),
            fft_backend(fft, transform_length(framing) if framing else FRAME),
            framing,
            self._smoothing,
            len(model.labels),
            smoothing_states(self._smoothing, len(model.labels), knows_other(model)),
            knows_other(model),
            self._clock.max_gap_s,
            bool(gravity),
            is_wrist(position),
            number("max_turn_g", turn, 0, 1000),
            self._min_rate,
            given.gain,
            given.offset if gravity else (0, 0, 0),  # whatever took gravity out took the offset with it
            FOUND_STILLNESS if auto_calibrate else 0,
            self._clock.rate or 0,
        )
        self._tells_rest = bool(model.settings.get("rest_rate_hz")) and _can_tell_rest(model)
        if self._tells_rest:
            self._kernel.tell_rest(model.labels.index("stationary"), model.settings["rest_rate_hz"])
        for stage in reversed(model.stages):  # tries each, and keeps the first
            self._classify_with(stage)
        self._interactions = Interactions()
        self._recent: deque[float] = deque(maxlen=_RECENT_TIMES)
        self._warned = False
        self._wanted = 0

    @property
    def model(self) -> Model:
        """The model in use."""
        return self._model

    @property
    def lag_s(self) -> float:
        """How long smoothing delays each row, in seconds."""
        return self._smoothing.lag * row_seconds(self._model)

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
        stage = next((stage for stage in self._model.stages if names in (None, stage.inputs)), None)
        if stage is None:
            raise InputError(f"the model has no classifier for the features {features!r}")
        with self._lock:
            self._classify_with(stage)

    def _classify_with(self, stage: Classifier) -> None:
        wanted = int(not NEEDS_TRANSFORM.isdisjoint(stage.inputs)) if self._model.framing else groups_of(stage.inputs)
        self._kernel.set_classifier(native_classifier(stage, self.feature_names, tuple(self._model.labels)), wanted)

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
            if not self._streaming:
                self._restart()
            return self._run(*self._clock.accepted(xyz, t), last=False)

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
            if self._streaming:
                self._interactions = Interactions()
            self._streaming = False
            self._restart()
            samples = self._clock.accepted(xyz, t)
            self._kernel.set_handled(*self._interactions.add(interactions, None))
            return self._run(*samples, last=True)

    def _restart(self) -> None:
        self._kernel.reset()
        self._clock.counted = 0
        self._recent.clear()
        self._warned = False

    def _run(self, xyz: NDArray[np.float32], t: NDArray[np.float64] | None, last: bool) -> Timeline:
        clock = self._clock
        on_frames = self.on_frames
        wanted = self._wanted if on_frames is None else self._wanted | WANT_FEATURES
        try:
            rows, notes, tapped, steps, levels = self._kernel.push(xyz, t, clock.counted, last, wanted)
        finally:
            if last:
                self._streaming = False
                self._interactions = Interactions()
                self._kernel.set_handled(*self._interactions.add((), None))
        self._streaming = not last
        clock.counted += len(xyz)
        if t is not None:
            self._recent.extend(t[-_RECENT_TIMES:].tolist())
        if not self._warned and (last or rows is not None) and self._kernel.has_trouble:
            self._warn_of_unusable_input(t)
        if tapped is not None and on_frames is not None:
            on_frames(_frames(tapped))
        timeline = self._timeline(report_votes(rows, self._on_votes))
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
        too_slow, weightless, out_of_range = verdicts[3:]
        steps = np.diff(t if t is not None and len(t) > _RECENT_TIMES else np.array(self._recent))
        if not len(steps) and self._clock.rate:
            steps = np.array([1 / self._clock.rate])
        if 2 * too_slow > sum(verdicts):
            outcome = "only rest is told from movement" if self._tells_rest else "frames are extraneous"
            rate = _rate_of(steps[steps <= SLOW_SLACK * self._clock.max_gap_s])
            problem = f"the samples come at {rate}, and the model needs {math.ceil(self._min_rate)} Hz, so {outcome}"
        elif 2 * weightless > sum(verdicts):
            problem = (
                "the samples hold no gravity, so frames are extraneous; "
                "if they are linear acceleration, say so (--no-gravity, or gravity=False in Python)"
            )
        elif 2 * out_of_range > sum(verdicts) >= _FEWEST_TO_JUDGE:
            problem = "most frames are out of range, and so extraneous; is an axis stuck, or the unit not g?"
        elif gaps >= 8 and not sum(verdicts):
            problem = (
                f"the samples come at {_rate_of(steps)} and never run for {self._shortest_s:g} s without a gap, "
                "so there are no frames; are their times in seconds?"
            )
        else:
            return
        self._warned = True
        warnings.warn(problem, JigsawWarning, stacklevel=4)


def _rate_of(steps_s: NDArray[np.float64]) -> str:
    steps_s = steps_s[steps_s > 0]
    return f"about {1 / steps_s.mean():.2g} Hz" if len(steps_s) else "a low rate"


def _can_tell_rest(model: Model) -> bool:
    return knows_other(model) and "stationary" in model.labels and model.framing is None


def is_wrist(position: str | None) -> bool:
    if not isinstance(position, str | None) or position not in _POSITIONS:
        raise InputError(f"position must be 'wrist', 'other' or None, got {position!r}")
    return position == "wrist"


def row_seconds(model: Model) -> float:
    """The time from one of a motion model's rows to the next."""
    return model.framing.hop / model.framing.rate_hz if model.framing else FRAME_S


def verdict_names(codes: NDArray[np.int32]) -> NDArray[np.str_]:
    return _VERDICT_NAMES.take(codes)


def _frames(tapped: Sequence[Any]) -> Frames:
    start, end, verdict, _, _, scores, projected, features = tapped
    return Frames(start, end, verdict_names(verdict), projected[:, 0], projected[:, 1], features, scores[:, :-1].copy())
