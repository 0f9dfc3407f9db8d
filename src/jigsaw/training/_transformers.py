"""The pipelines' features as scikit-learn transformers: a recording in, a row of features out."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin

from .. import motion, sound
from .._base.arrays import real_array
from .._base.checks import naming, number
from ..errors import InputError
from ..models import Framing
from ..motion.internal import columns_of, feature_set, shortest_seconds
from ._data.describe import motion_frames, sound_windows

_Rows = NDArray[np.float32]
_NOT_OF_THE_SIGNAL = ("input_rate", "slowness", "on_wrist", "freshness")


class _Features(TransformerMixin, BaseEstimator, ABC):  # type: ignore[misc]
    def fit(self, X: Iterable[ArrayLike], y: Any = None) -> Self:
        """Nothing is learned. The arguments are scikit-learn's."""
        self._names()  # refuses a bad option now, not in the middle of a search
        return self

    def transform(self, X: Iterable[ArrayLike]) -> _Rows:
        """Return a row for each recording in `X`: the mean of its frames' features."""
        rows = []
        for index, recording in enumerate(X):
            with naming(f"X[{index}]"):
                rows.append(self._describe(recording).mean(0))
        return np.array(rows, np.float32).reshape(len(rows), len(self._names()))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Return the names of the columns of `transform`. `input_features` is not used."""
        return np.array(self._names(), object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        # X is a list of recordings of any length, not a table with a column for each feature.
        tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = True
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    @abstractmethod
    def _names(self) -> tuple[str, ...]: ...

    @abstractmethod
    def _describe(self, recording: ArrayLike) -> _Rows:
        """A row for each frame, and at least one."""


class MotionFeatures(_Features):
    """A scikit-learn transformer from recordings of acceleration to features.

    `X` is a list of recordings, or an array of shape (recordings, samples, 3). A recording is an array or data frame
    of x, y and z in g. Recordings may differ in length, and must hold at least one frame (4 s by default).

    Parameters
    ----------
    rate : float
        The sampling rate in Hz.
    features : str
        "default" for the features of the default model, or a key of `jigsaw.motion.FEATURE_SETS`.
    gravity : bool
        False if gravity has been taken out of the recordings.

    Examples
    --------
    >>> import numpy as np
    >>> from jigsaw.training import MotionFeatures
    >>> resting = np.random.default_rng(0).normal([0, 0, 1], 0.01, (6, 250, 3))
    >>> MotionFeatures(rate=50, features="paper").fit_transform(resting).shape
    (6, 24)
    """

    def __init__(self, rate: float = 50, features: str = "default", gravity: bool = True) -> None:
        self.rate = rate
        self.features = features
        self.gravity = gravity

    def _feature_set(self) -> tuple[Framing | None, tuple[str, ...]]:
        if self.features == "default":
            return None, tuple(name for name in motion.FEATURES if name not in _NOT_OF_THE_SIGNAL)
        chosen = feature_set(self.features)
        if chosen.framing and not self.gravity:
            raise InputError(f"the features {self.features!r} need acceleration with gravity")
        return chosen

    def _names(self) -> tuple[str, ...]:
        _, names = self._feature_set()
        return names

    def _describe(self, recording: ArrayLike) -> _Rows:
        framing, names = self._feature_set()
        xyz = real_array("a recording", recording)
        if xyz.ndim != 2:
            raise InputError(f"a recording must have shape (n, 3), got {xyz.shape}; put a single one in a list")
        rate = number("rate", self.rate, 1, 1e5)
        # A frame ends one sample's time after its last sample, so that 4 s of samples make a whole one.
        held = np.concatenate([xyz, xyz[-1:]])
        frames = motion_frames(held, np.arange(len(held)) / rate, gravity=self.gravity, framing=framing)
        if frames is None:
            least_s = shortest_seconds(framing)
            raise InputError(f"it lasts {len(xyz) / rate:g} s at {rate:g} Hz, and these features need {least_s:g} s")
        column_of = {name: column for column, name in enumerate(columns_of(framing))}
        return frames.features[:, [column_of[name] for name in names]]


class SoundFeatures(_Features):
    """A scikit-learn transformer from clips of sound to the features of the default model.

    `X` is a list of clips, or an array of shape (clips, samples). A clip holds floats from -1 to 1 or int16, mono or
    (samples, channels). Clips may differ in length. Silent windows are left out, so each needs 1.28 s of sound.

    Parameters
    ----------
    rate : float
        The sampling rate in Hz.

    Examples
    --------
    >>> import numpy as np
    >>> from jigsaw.training import SoundFeatures
    >>> hiss = np.random.default_rng(0).normal(0, 0.1, (3, 32_000))
    >>> len(SoundFeatures(rate=16_000).fit_transform(hiss))
    3
    """

    def __init__(self, rate: float = 8000) -> None:
        self.rate = rate

    def _names(self) -> tuple[str, ...]:
        return sound.FEATURES

    def _describe(self, recording: ArrayLike) -> _Rows:
        features = sound_windows(recording, self.rate).features
        if not len(features):
            raise InputError("the clip is silent, or shorter than a window of 1.28 s")
        return features
