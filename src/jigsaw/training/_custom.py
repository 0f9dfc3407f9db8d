"""An application's own features or classifier, between Jigsaw's framing and its smoothing."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..models import Smoother, Smoothing
from ..motion.internal import PAPER_MAX_TURN_G
from ..sound.internal import RATE_HZ as SOUND_RATE_HZ
from ..timeline import Timeline
from ._data.describe import motion_frames, sound_windows
from ._data.labelled import Labelled, labels_of, require_enough
from ._own_data import warn_if_not_learned

Times = NDArray[np.float64]


class CustomModel:
    """A model made of your own classifier, and optionally your own features. It runs in Python and has no model file.

    For a live stream, score the frames of a pipeline's `on_frames` or `on_windows`, and push them to a `Smoother`.

    Parameters
    ----------
    data : iterable of Labelled
        The training recordings.
    classifier : object
        Anything with scikit-learn's `fit` and `predict_proba`. A copy of it is fitted.
    features : callable, optional
        Turns one frame's samples into a row of numbers. By default, the pipeline's features are used.
    smoothing : Smoothing, optional
        How to smooth the scores over time.

    Attributes
    ----------
    labels : tuple of str
        The labels in the training data.

    Examples
    --------
    >>> from sklearn.naive_bayes import GaussianNB
    >>> data = jigsaw.training.load("data", "motion")
    >>> model = jigsaw.training.CustomModel(data, GaussianNB(), features=lambda xyz: xyz.std(axis=0))
    >>> sorted(model.labels)
    ['stationary', 'walking']
    """

    def __init__(
        self,
        data: Iterable[Labelled],
        classifier: Any,
        *,
        features: Callable[[NDArray[np.float32]], ArrayLike] | None = None,
        smoothing: Smoothing | None = None,
    ) -> None:
        if not (hasattr(classifier, "fit") and hasattr(classifier, "predict_proba")):
            raise InputError("the classifier needs the methods fit and predict_proba")
        found = list(data)
        self.labels = tuple(labels_of(found))
        self._sensor, self._gravity = found[0].sensor, found[0].gravity
        self._features, self._smoothing = features, smoothing or Smoothing()
        described = [(one.label, row) for one in found for row in self._describe(one)[2]]
        require_enough(self._sensor, self.labels, (label for label, _ in described))
        self.classifier = deepcopy(classifier)
        codes = np.array([self.labels.index(label) for label, _ in described])
        self.classifier.fit(np.array([row for _, row in described]), codes)
        warn_if_not_learned(lambda one: self.process(one.samples, one.t), found)

    def process(self, samples: ArrayLike, t: ArrayLike | None = None) -> Timeline:
        """Label a whole recording. Silence, and frames that are not admitted, get no row.

        Parameters
        ----------
        samples, t : array_like
            As for `Labelled`.
        """
        one = Labelled("unknown", np.asarray(samples), None if t is None else np.asarray(t), gravity=self._gravity)
        if one.sensor != self._sensor:
            raise InputError(f"this is a {self._sensor} model; acceleration comes with t, and sound without")
        start, end, rows = self._describe(one)
        scores = self.classifier.predict_proba(np.array(rows)) if rows else np.empty((0, len(self.labels)))
        smoother = Smoother(self.labels, self._smoothing)
        return Timeline.concatenate([smoother.push(start, end, scores), smoother.flush()])

    def _describe(self, one: Labelled) -> tuple[Times, Times, list[ArrayLike]]:
        if one.t is None:
            start, end, _, rows, _ = sound_windows(one.samples)
            edges = np.round(np.array([start, end]) * SOUND_RATE_HZ).astype(np.intp)
        else:
            frames = motion_frames(one.samples, one.t, gravity=one.gravity, max_turn_g=PAPER_MAX_TURN_G)
            if frames is None:
                return np.empty(0), np.empty(0), []
            kept = frames.verdict == "admitted"
            start, end, rows = frames.start[kept], frames.end[kept], frames.features[kept]
            edges = np.searchsorted(one.t, [start, end])
        if self._features is None:
            return start, end, list(rows)
        return start, end, [np.ravel(self._features(one.samples[first:stop])) for first, stop in edges.T]
