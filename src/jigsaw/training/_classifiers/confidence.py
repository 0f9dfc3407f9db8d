"""Makes a model's confidence say how often it is right."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression

from ...models import Model

_FEWEST = 10  # of right labels, and of wrong ones


def _log_odds(confidence: NDArray[np.float32]) -> NDArray[np.float64]:
    share = confidence.astype(np.float64)
    return np.log((share + 1e-6) / (1 - share + 1e-6))


def _line(
    log_odds: NDArray[np.float64], right: NDArray[np.bool_], weights: NDArray[np.float64] | None
) -> tuple[float, float]:
    """The slope and shift, which change nothing if there is too little to go by."""
    if min(np.count_nonzero(right), np.count_nonzero(~right)) < _FEWEST:
        return 1.0, 0.0
    line = LogisticRegression().fit(log_odds[:, None], right, weights)
    if line.coef_[0, 0] <= 0:  # the odds tell nothing, so only the share that is right remains
        share = np.average(right, weights=weights)
        return 0.0, float(np.log(share / (1 - share)))
    return float(line.coef_[0, 0]), float(line.intercept_[0])


def calibrated(model: Model, right: NDArray[np.bool_], confidence: NDArray[np.float32]) -> Model:
    """`model` with its confidence fitted to the outcomes of models like it on recordings that they never saw."""
    return replace(model, smoothing=replace(model.smoothing, confidence=_line(_log_odds(confidence), right, None)))


def calibrated_by_label(
    model: Model,
    given: NDArray[np.integer],
    right: NDArray[np.bool_],
    confidence: NDArray[np.float32],
    weights: NDArray[np.float64],
) -> Model:
    """The same, and then again for each label that was `given`, as some are mistaken more often than others."""
    log_odds = _log_odds(confidence)
    slope, shift = _line(log_odds, right, weights)
    masks = [given == code for code in range(len(model.labels) + 1)]
    lines = [_line(slope * log_odds[own] + shift, right[own], weights[own]) for own in masks]
    return replace(model, smoothing=replace(model.smoothing, confidence=(slope, shift), label_confidence=lines))
