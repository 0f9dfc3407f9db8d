"""Each native classifier gives what the scikit-learn estimator it was exported from gives."""

import numpy as np
import pytest
from scipy.special import softmax
from sklearn.linear_model import LogisticRegression
from sklearn.mixture import GaussianMixture
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from jigsaw.models import Classifier
from jigsaw.training._classifiers import export, fitting

pytestmark = pytest.mark.usefixtures("simd")


def clouds(width, classes=3, each=67):
    """Overlapping, correlated clouds, so that few probabilities are 0 or 1."""
    rng = np.random.default_rng(width)
    label = np.repeat(np.arange(classes), each)
    centres = rng.normal(size=(classes, width)) / np.sqrt(width)
    mixing = np.eye(width) + 0.3 * rng.normal(size=(width, width)) / np.sqrt(width)
    return (centres[label] + rng.normal(size=(len(label), width)) @ mixing).astype(np.float32), label


def native(kind, rows, label, arrays):
    outputs = [f"class{code}" for code in np.unique(label)] + ([None] if kind == "mixtures" else [])
    return Classifier(kind, [f"x{column}" for column in range(rows.shape[1])], outputs, arrays)


def test_tree_agrees_even_on_its_thresholds():
    rows, label = clouds(24)
    tree = DecisionTreeClassifier(max_depth=7, random_state=0).fit(rows, label)
    inner = np.flatnonzero(tree.tree_.children_left >= 0)
    edges = rows[tree.decision_path(rows).toarray()[:, inner].argmax(0)]
    edges[np.arange(len(inner)), tree.tree_.feature[inner]] = tree.tree_.threshold[inner]
    tried = np.concatenate([rows, edges])
    scores = native("tree", rows, label, export.tree_arrays(tree)).scores(tried)
    np.testing.assert_allclose(scores, tree.predict_proba(tried), atol=1e-6)


@pytest.mark.parametrize("covariance", ["diag", "full"])
@pytest.mark.parametrize(("width", "components"), [(1, 1), (5, 3), (24, 1), (34, 8), (35, 11)])
def test_mixtures_agree(covariance, width, components):
    rows, label = clouds(width)
    mixtures = [
        GaussianMixture(components, covariance_type=covariance, reg_covar=0.2, random_state=0).fit(own)
        for own in rows.astype(np.float64).reshape(3, -1, width)
    ]
    expected = np.column_stack([mixture.score_samples(rows.astype(np.float64)) for mixture in mixtures])
    classifier = native("mixtures", rows, label, export.mixture_arrays(mixtures))
    np.testing.assert_allclose(classifier.log_likelihood(rows), expected, rtol=1e-4, atol=1e-4)
    np.testing.assert_allclose(classifier.scores(rows), softmax(expected, 1), atol=1e-3)


def test_one_diagonal_component_is_naive_bayes():
    rows, label = clouds(24)
    mixtures = [GaussianMixture(covariance_type="diag", reg_covar=0).fit(rows[label == code]) for code in range(3)]
    scores = native("mixtures", rows, label, export.mixture_arrays(mixtures)).scores(rows)
    np.testing.assert_allclose(scores, GaussianNB().fit(rows, label).predict_proba(rows), atol=1e-3)


@pytest.mark.parametrize(("hidden", "classes"), [((48, 24), 5), ((7,), 2), ((64, 33, 9), 9), ((), 3)])
def test_networks_agree(hidden, classes):
    rows, label = clouds(21, classes)
    with fitting._fixed_effort():
        network = MLPClassifier(hidden, max_iter=20, random_state=0).fit(rows, label)
    scores = native("network", rows, label, export.network_arrays(network.coefs_, network.intercepts_)).scores(rows)
    np.testing.assert_allclose(scores, network.predict_proba(rows), atol=1e-4)


@pytest.mark.parametrize("classes", [2, 4])
def test_support_vector_machines_agree(classes):
    rows, label = clouds(24, classes)
    machines = [SVC(gamma=0.05).fit(rows, label == code) for code in range(classes)]
    decisions = np.column_stack([machine.decision_function(rows) for machine in machines])
    calibrator = LogisticRegression().fit(decisions, label)
    scores = native("network", rows, label, export.svm_arrays(machines, 0.05, calibrator)).scores(rows)
    np.testing.assert_allclose(scores, calibrator.predict_proba(decisions), atol=1e-3)


@pytest.mark.parametrize(("width", "each", "k"), [(2, 67, 1), (15, 67, 5), (7, 1365, 64), (3, 1, 3)])
def test_nearest_neighbours_agree(width, each, k):
    rows, label = clouds(width, each=each)
    tried = np.random.default_rng(0).normal(size=(50, width)).astype(np.float32)
    scores = native("neighbours", rows, label, {"examples": rows, "output": label, "k": [k]}).scores(tried)
    np.testing.assert_allclose(scores, KNeighborsClassifier(k).fit(rows, label).predict_proba(tried), atol=1e-6)
