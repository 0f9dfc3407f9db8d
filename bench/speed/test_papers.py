"""The native stages of Yang, Vo and Garakani against their NumPy twins and scikit-learn."""

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from bench.speed.workloads import XYZ, T
from jigsaw import MotionPipeline
from jigsaw.models import Classifier
from jigsaw.motion import FEATURE_SETS, window_features
from jigsaw.training._classifiers import export
from tests.models.test_against_sklearn import clouds
from tests.motion import window_twins

ROWS = 500


@pytest.mark.parametrize("name", ["yang", "vo", "garakani"])
def test_features_against_numpy(race, name):
    framing = FEATURE_SETS[name].framing
    many, few = (XYZ[: framing.length + (count - 1) * framing.hop] for count in (1000, 20))
    ours, theirs = lambda: window_features(many, name), lambda: window_twins.features(few, framing)
    assert race(f"{name} features a window, against NumPy", ours, theirs, 1000, their_items=20) < 0.1


@pytest.mark.parametrize("name", ["yang", "vo", "garakani"])
def test_pipeline_against_the_default(race, name):
    ours, default = MotionPipeline(model=name), MotionPipeline()
    hours = (T[-1] - T[0]) / 3600
    label = f"{name} pipeline an hour, against the default model"
    assert race(label, lambda: ours.process(XYZ, T), lambda: default.process(XYZ, T), hours) < 30


def classifier(kind, width, arrays):
    return Classifier(kind, [f"x{column}" for column in range(width)], list("abcde"), arrays)


def test_neighbours_against_scikit_learn(race):
    rows, label = clouds(15, 5, 800)
    ours = classifier("neighbours", 15, {"examples": rows, "output": label, "k": [5]})
    theirs, tried = KNeighborsClassifier(5).fit(rows, label), np.flip(rows[:ROWS], 1).copy()
    name = "5-NN of 4,000 a row, against scikit-learn"
    assert race(name, lambda: ours.scores(tried), lambda: theirs.predict_proba(tried), ROWS) < 1


def test_svm_against_scikit_learn(race):
    """Against one multi-class SVC, which shares its support vectors between classes as the native form does."""
    rows, label = clouds(91, 5, 200)
    machines = [SVC(gamma=1 / 91).fit(rows, label == code) for code in range(5)]
    calibrator = LogisticRegression().fit(np.column_stack([one.decision_function(rows) for one in machines]), label)
    ours = classifier("network", 91, export.svm_arrays(machines, 1 / 91, calibrator))
    theirs, tried = SVC(gamma=1 / 91).fit(rows, label), rows[:ROWS]
    name = "RBF SVM on 91 features a row, against scikit-learn"
    assert race(name, lambda: ours.scores(tried), lambda: theirs.predict(tried), ROWS) < 0.5
