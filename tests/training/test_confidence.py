import numpy as np
import pytest

from jigsaw.models import Model, Smoother, Smoothing
from jigsaw.training._classifiers.confidence import calibrated_by_label


def test_each_label_states_how_often_it_is_right(tmp_path):
    rng = np.random.default_rng(0)
    given = rng.integers(0, 3, 30_000)
    stated = rng.uniform(0.6, 0.95, len(given)).astype(np.float32)
    right = rng.random(len(given)) < np.choose(given, [stated**0.3, stated**3, 0.5])
    calibrated_by_label(Model.shipped("motion"), given, right, stated, np.ones(len(given))).save(tmp_path / "m.model")
    model = Model.load(tmp_path / "m.model")

    scores = np.where(np.eye(5)[given], stated[:, None], (1 - stated[:, None]) / 4)
    lines = Smoothing(0, confidence=model.smoothing.confidence, label_confidence=model.smoothing.label_confidence)
    start = np.arange(len(given))
    confidence = Smoother(model.labels, lines).push(start, start + 1, scores).confidence
    for label in range(3):
        for half in (stated < 0.8, stated >= 0.8):
            own = (given == label) & half
            assert confidence[own].mean() == pytest.approx(right[own].mean(), abs=0.025)
