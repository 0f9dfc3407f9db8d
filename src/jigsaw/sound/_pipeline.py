"""The microphone pipeline: configured here, run natively."""

import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.backends import fft_backend
from .._base.checks import number
from .._base.storage import StrPath
from .._native.sound import PipelineKernel
from ..errors import JigsawWarning
from ..models import Model, Smoothing
from ..models.internal import Pipeline, native_model, resolve_model, row_labels
from ..timeline import Timeline
from ._features import HOLD_S, THRESHOLD_DBFS
from ._samples import FRAME, FRAME_S, RATE_HZ, WINDOW_S, as_pcm

FrameLevelsListener = Callable[[NDArray[np.float32]], object]


class Windows(NamedTuple):
    """The intermediate results for some 1.28 s windows, before smoothing. Each array has one row per window.

    Attributes
    ----------
    start, end : ndarray
        The bounds of each window, in seconds from the start of the stream.
    level : ndarray
        The RMS level, with full scale at 1.
    features : ndarray
        One column for each of `FEATURES`. A silent window has NaN.
    scores : ndarray
        The probability of each of the model's labels. A silent window has NaN.

    Examples
    --------
    >>> received = []
    >>> _ = jigsaw.SoundPipeline(on_windows=received.append).push(np.zeros(24000))
    >>> received[0].end.tolist()
    [1.28, 2.56]
    """

    start: NDArray[np.float64]
    end: NDArray[np.float64]
    level: NDArray[np.float32]
    features: NDArray[np.float32]
    scores: NDArray[np.float32]


class SoundPipeline(Pipeline):
    """Labels each 1.28 s of sound, with times counted from 0. Use one for each stream.

    Parameters
    ----------
    rate : float
        The input's rate in Hz. It is converted to 8 kHz; a lower rate gives a warning.
    model : str, path or Model
        The name of a shipped model, a model file, or a model.
    threshold_dbfs : float
        A 64 ms frame whose RMS is under this level, in dBFS, is quiet.
    hold_s : float
        Quiet frames are still admitted for this many seconds after a loud one. A window is silence unless it has a
        loud frame, and ten that are admitted.
    min_duty : float
        The least share of time for which `sleep_s` keeps the microphone on.
    similarity : float, optional
        A window within this cosine distance of the last classified one takes its scores. The default is the model's.
    smoothing : Smoothing, optional
        Replaces the model's smoothing.
    on_windows : callable, optional
        Called with the `Windows` that a push completes, before they are smoothed.
    fft : {"builtin", "fftw"}
        Which library transforms the frames.

    Examples
    --------
    >>> pipeline = jigsaw.SoundPipeline(rate=48000)
    >>> pipeline.process(np.zeros(122880, np.int16)).totals()
    {'silence': 2.56}
    """

    _kernel: PipelineKernel

    def __init__(
        self,
        rate: float = RATE_HZ,
        *,
        model: Model | StrPath = "default",
        threshold_dbfs: float = THRESHOLD_DBFS,
        hold_s: float = HOLD_S,
        min_duty: float = FRAME_S,
        similarity: float | None = None,
        smoothing: Smoothing | None = None,
        on_windows: Callable[[Windows], object] | None = None,
        fft: str = "builtin",
    ) -> None:
        model = resolve_model(model, "sound")
        self._model = model
        options = {
            "rate": rate,
            "model": model,
            "threshold_dbfs": threshold_dbfs,
            "hold_s": hold_s,
            "min_duty": min_duty,
            "similarity": similarity,
            "smoothing": smoothing,
            "on_windows": on_windows,
            "fft": fft,
        }
        super().__init__(row_labels(model), options)
        self._kernel = PipelineKernel(
            native_model(model),
            backend=fft_backend(fft, FRAME),
            smoothing=smoothing,
            rate_hz=number("rate", rate),
            threshold_dbfs=number("threshold_dbfs", threshold_dbfs),
            hold_s=number("hold_s", hold_s),
            min_duty=number("min_duty", min_duty),
            similarity=math.nan if similarity is None else number("similarity", similarity),
        )
        if rate < RATE_HZ:
            problem = f"sound at {float(rate):g} Hz lacks frequencies that the model relies on"
            warnings.warn(f"{problem}; record at {RATE_HZ} Hz or more", JigsawWarning, stacklevel=2)
        self._smoothing = smoothing or model.smoothing
        self.on_windows = on_windows
        self._on_frame_levels: FrameLevelsListener | None = None

    @property
    def model(self) -> Model:
        """The model in use."""
        return self._model

    @property
    def lag_s(self) -> float:
        """How long smoothing delays each row, in seconds."""
        return self._smoothing.lag * WINDOW_S

    @property
    def counters(self) -> dict[str, int]:
        """The amount of sound in the current or last stream, and how much of it each stage skipped."""
        with self._lock:
            return self._kernel.counts

    @property
    def sleep_s(self) -> float:
        """How many seconds the microphone may sleep now. It is 0 while there is sound, and grows during silence."""
        with self._lock:
            return self._kernel.sleep_s

    def wake(self) -> None:
        """Reset `sleep_s` to 0. Call it when sound becomes likely, for example when the user starts to move."""
        with self._lock:
            self._kernel.wake()

    def push(self, samples: ArrayLike) -> Timeline:
        """Add samples, and return the rows that are now final.

        Parameters
        ----------
        samples : array_like of shape (n,) or (n, channels)
            Floats from -1 to 1, or int16. A contiguous array of float32 or int16 is read without a copy.

        Returns
        -------
        Timeline
            Often empty, since a row takes 1.28 s of sound and is then held for `lag_s`.

        Raises
        ------
        InputError
            If the shape, the type or a value is wrong. The chunk then has no effect.
        """
        with self._lock:
            if self._on_frame_levels is None and self._kernel.append(samples):
                return self._no_rows
            return self._deliver(*self._kernel.push(as_pcm(samples), *self._listeners()))

    def skip(self, seconds: float) -> Timeline:
        """Report that the microphone was off for `seconds`, and return the rows before that. The pause has no rows."""
        with self._lock:
            return self._deliver(*self._kernel.skip(number("seconds", seconds), *self._listeners()))

    def flush(self) -> Timeline:
        """End the stream and return its remaining rows."""
        with self._lock:
            return self._deliver(*self._kernel.finish(*self._listeners()))

    def process(self, samples: ArrayLike) -> Timeline:
        """Label a whole recording as a new stream. It takes the argument of `push`, and then flushes."""
        with self._lock:
            self._kernel.reset()
            return Timeline.concatenate([self.push(samples), self.flush()])

    def _listeners(self) -> tuple[bool, bool]:
        return self.on_windows is not None, self._on_frame_levels is not None

    def _deliver(
        self, rows: list[Any] | None, windows: list[Any] | None, levels: NDArray[np.float32] | None
    ) -> Timeline:
        if levels is not None and self._on_frame_levels is not None:
            self._on_frame_levels(levels)
        if windows is not None and self.on_windows is not None:
            self.on_windows(Windows(*windows))
        return self._timeline(rows)


class MeteredPipeline(SoundPipeline):
    """A pipeline that also tells the RMS of each frame at 8 kHz, which it measures for admission anyway."""

    def meter(self, listener: FrameLevelsListener | None) -> None:
        """From now on, call `listener` with the levels of the frames that each call completes."""
        self._on_frame_levels = listener

    def state(self) -> bytes:
        with self._lock:
            return self._kernel.save()

    def restore(self, state: bytes) -> None:
        with self._lock:
            self._kernel.restore(state)
