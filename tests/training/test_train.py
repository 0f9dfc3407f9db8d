from dataclasses import replace

import numpy as np
import pytest
from sklearn.naive_bayes import GaussianNB

import jigsaw
from jigsaw import InputError, JigsawWarning, MotionPipeline, SoundPipeline, training
from jigsaw.models import Model, Smoothing
from jigsaw.training import CustomModel, Labelled, add_sound, evaluate, train
from tests.signals import moving, sounding
from tests.training.data import beeping, motions, sounds

METHODS = ["default", "tree", "gaussian", "naive-bayes", "svm", "knn"]


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_motion_model_labels_new_recordings(tmp_path, method):
    train(motions(), method).save(tmp_path / "m.model")
    pipeline = MotionPipeline(model=tmp_path / "m.model")
    for label in ("walking", "running"):
        assert set(pipeline.process(*moving((label, 30), seed=9)).label) == {label}


@pytest.mark.parametrize("method", METHODS)
def test_a_sound_model_labels_new_recordings(method):
    pipeline = SoundPipeline(model=train(sounds(("typing", "vacuuming", "voice")), method))
    for label in ("typing", "vacuuming", "voice"):
        assert np.mean(pipeline.process(sounding((label, 10), seed=9)).label == label) > 0.7


@pytest.mark.parametrize("sines", [{"slow": (1.2, 1.0), "fast": (2.0, 1.0)}, {"stroll": (1.6, 0.4), "march": (2, 0.4)}])
def test_the_default_method_learns_recordings_that_are_cleaner_than_any_variation(sines):
    t, noise = np.arange(3000) / 50, np.random.default_rng(0).normal(0, 0.003, (3000, 3))
    data = [
        Labelled(label, np.outer(1 + g * np.sin(2 * np.pi * hz * t), [0, 0, 1]) + noise, t)
        for label, (hz, g) in sines.items()
    ]
    pipeline = MotionPipeline(model=train(data))
    assert [set(pipeline.process(one.samples, t).label) for one in data] == [{label} for label in sines]


@pytest.mark.parametrize("recordings", [lambda: motions(["walking"]), lambda: sounds(["voice"])])
@pytest.mark.parametrize(
    "learn", [train, lambda data: train(data, "tree"), lambda data: CustomModel(data, GaussianNB())]
)
def test_a_model_that_fails_on_its_own_data_is_warned_of(recordings, learn):
    twins = [replace(one, label=label) for one in recordings() for label in ("one", "two")]
    with pytest.warns(JigsawWarning, match="fails on its own training data: '(one|two)' is right"):
        learn(twins)


def test_positions_become_subclasses():
    assert train(motions(seconds=140), "gaussian").stages[0].outputs.count("running") == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (list, "found none"),
        (lambda: motions(["walking"]), "only 'walking'"),
        (lambda: motions(seconds=9), "too little data"),
        (lambda: motions() + sounds(), "must all be"),
        (lambda: [*sounds(), Labelled("hush", np.zeros(80000))], "'hush' has 0"),
    ],
)
def test_unusable_data_is_explained(data, message):
    with pytest.raises(InputError, match=message):
        train(data())


def test_evaluation_never_trains_on_the_subject_it_scores():
    """The two subjects name the activities the other way round, so only a leak could get one right."""
    swap = {"walking": "running", "running": "walking"}
    data = [replace(one, label=swap[one.label]) if one.subject == "p02" else one for one in motions()]
    summary = evaluate(data, "gaussian").summary()
    assert summary["folds"] == [["p01"], ["p02"]]
    assert summary["frames"] > 30
    assert summary["accuracy"] == summary["positions"]["bag"]["accuracy"] == summary["classes"]["running"]["f1"] == 0


def test_evaluation_needs_two_subjects_a_label():
    with pytest.raises(InputError, match="only one has 'running'"):
        evaluate(motions()[1:])


@pytest.mark.parametrize("markov", [False, True])
def test_an_added_sound_is_found_and_the_rest_is_unchanged(markov):
    base = Model.shipped("sound", "paper")
    if markov:
        base = replace(base, smoothing=Smoothing(2, 0.01 + 0.9 * np.eye(len(base.labels))))
    model = add_sound(base, [Labelled("alarm", beeping(seed)) for seed in range(3)])
    assert set(SoundPipeline(model=model).process(beeping(9)).label) == {"alarm"}
    rest = sounding(("voice", 8), ("vacuuming", 8))
    np.testing.assert_array_equal(*(SoundPipeline(model=one).process(rest).label for one in (base, model)))
    with pytest.raises(InputError, match="already has"):
        add_sound(model, [Labelled("alarm", beeping(0))])


@pytest.mark.parametrize("features", [None, lambda samples: np.linalg.norm(samples.std(0))])
@pytest.mark.parametrize("data", [motions, sounds])
def test_own_features_and_classifier_plug_in(data, features):
    result = evaluate(data(), lambda rest: CustomModel(rest, GaussianNB(), features=features))
    assert result.summary()["macro_recall"] > 0.9


def test_the_default_method_learns_extraneous_and_the_wrist():
    scenes = {"walking": "walking", "stationary": "stationary", "extraneous": "running"}
    data = [training.Labelled(label, *moving((scene, 40)), position="wrist") for label, scene in scenes.items()]
    model = training.train(data)
    assert model.labels == ("stationary", "walking")
    assert "on_wrist" in model.stages[0].inputs
    pipeline = jigsaw.MotionPipeline(model=model, position="wrist")
    for label, scene in scenes.items():
        assert set(pipeline.process(*moving((scene, 40), seed=1)).label) == {label}
