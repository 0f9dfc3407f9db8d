from dataclasses import replace

import numpy as np
import pytest

from jigsaw import InputError, JigsawWarning, MotionPipeline
from jigsaw.motion import FEATURE_SETS
from jigsaw.training import evaluate, train
from jigsaw.training._classifiers import fitting
from jigsaw.training._classifiers.selection import selected
from jigsaw.training._motion.classic import emission_from
from tests.signals import moving
from tests.training.data import motions, sounds

DATA = motions(seconds=70)


@pytest.mark.parametrize(
    ("features", "method", "kinds", "smoother"),
    [
        ("yang", "default", ["tree"], "viterbi"),
        ("yang-magnitude-time", "knn", ["neighbours"], "viterbi"),
        ("yang-simple", "svm", ["network"], "viterbi"),
        ("vo", "default", ["network"] * 3, "average"),
        ("vo-time", "default", ["network"], "average"),
        ("garakani", "default", ["mixtures"], "vote"),
    ],
)
def test_a_saved_model_labels_new_recordings(tmp_path, features, method, kinds, smoother):
    train(DATA, method, features=features).save(tmp_path / "m.model")
    pipeline = MotionPipeline(model=tmp_path / "m.model")
    model = pipeline.model
    assert (model.framing, model.stages[0].inputs) == FEATURE_SETS[features]
    assert ([stage.kind for stage in model.stages], model.smoothing.method) == (kinds, smoother)
    for label in ("walking", "running"):
        assert set(pipeline.process(*moving((label, 30), seed=9)).label) == {label}


@pytest.mark.parametrize("smoother", ["none", "average", "viterbi", "vote"])
def test_any_smoother_serves_the_4_s_frames(smoother):
    result = evaluate(DATA, "naive-bayes", smoother=smoother)
    assert result.by_subject == {"p01": 1, "p02": 1}


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (lambda: DATA, {"features": "lu"}, "must be one of"),
        (lambda: DATA, {"feature": "vo"}, "not an option"),
        (lambda: DATA, {"select": True}, "default method"),
        (lambda: DATA, {"features": "vo", "leaves": 4}, "only a tree"),
        (lambda: DATA, {"features": "paper", "reuse": 2}, "reuse"),
        (lambda: DATA, {"features": "vo", "smoother": "hmm"}, "smoother must"),
        (lambda: DATA, {"features": "vo", "framing": FEATURE_SETS["yang"].framing}, "family"),
        (lambda: [replace(one, gravity=False) for one in DATA], {"features": "vo"}, "with gravity"),
        (lambda: motions(seconds=20), {"features": "yang"}, "5 usable windows of 10 s"),
        (lambda: sounds(seeds=[0]), {"features": "vo"}, "not for sound"),
    ],
)
def test_options_that_cannot_work_are_explained(data, options, cause):
    with pytest.raises(InputError, match=cause):
        train(data(), **options)


def quadrants(noise):
    """Four classes that two features decide, one of them given twice, and one feature that says nothing."""
    rng = np.random.default_rng(0)
    a, b, junk = rng.normal(size=(3, 600))
    classes = (2 * (a > 0) + (b > 0)).astype(str)
    rows = np.column_stack([a, a + 0.3 * junk, rng.permutation(junk), b]) + rng.normal(0, noise, (600, 4))
    return fitting.Examples(("a", "like_a", "junk", "b"), rows.astype(np.float32), classes, np.ones(600))


def test_selection_drops_the_redundant_and_the_irrelevant():
    assert selected(quadrants(0)) == ("a", "b")


def test_pruning_trades_size_for_error():
    examples, sizes, errors = quadrants(0.3), [], []
    for leaves in (2, 4, 30, 1000):
        tree = fitting.fit_pruned_tree(examples, leaves)
        sizes.append(int((tree.arrays["input"] < 0).sum()))
        errors.append(np.mean(np.array(tree.labels)[tree.scores(examples.rows).argmax(1)] != examples.classes))
    assert sizes[:2] == [2, 4]
    assert 20 < sizes[2] <= 30 < sizes[3]
    assert (np.diff(errors) < 0).all()


def test_yangs_table_4_gives_his_emission_matrix():
    confusion = np.array([[116, 7, 0, 0, 15, 0], [18, 5, 1, 0, 299, 7]])
    expected = [[0.8406, 0.0507, 0, 0, 0.1087, 0], [0.0545, 0.0152, 0.0030, 0, 0.9061, 0.0212]]
    np.testing.assert_allclose(emission_from(confusion, prior=0), expected, atol=5e-5)


def test_emissions_come_from_subjects_that_the_classifier_never_saw():
    swap = {"walking": "running", "running": "walking"}
    data = [replace(one, label=swap[one.label]) if one.subject == "p02" else one for one in DATA]
    with pytest.warns(JigsawWarning, match="its own training data"):
        model = train(data, features="yang")
    assert np.diagonal(model.smoothing.emission).max() < 0.1
