"""Makes a model's confidence say how often it is right."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression

from ...models import Model


def calibrated(
    model: Model, right: NDArray[np.bool_], confidence: NDArray[np.float32], weights: NDArray[np.float64] | None = None
) -> Model:
    """`model` with its confidence fitted to the outcomes of models like it on recordings that they never saw."""
    if min(np.count_nonzero(right), np.count_nonzero(~right)) < 10:
        return model
    share = confidence.astype(np.float64)
    line = LogisticRegression().fit(np.log((share + 1e-6) / (1 - share + 1e-6))[:, None], right, weights)
    slope, shift = max(float(line.coef_[0, 0]), 0.0), float(line.intercept_[0])
    return replace(model, smoothing=replace(model.smoothing, confidence=(slope, shift)))
