import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import SkipTestWarning
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import check_estimator

from jigsaw import InputError, MotionPipeline
from jigsaw.training import MotionFeatures, SoundFeatures
from tests.signals import moving, sounding

ACTIVITIES = ["stationary", "walking", "running"] * 4
RECORDINGS = [moving((activity, 10 + seed % 3), seed=seed)[0] for seed, activity in enumerate(ACTIVITIES)]


def classifier(features):
    return make_pipeline(features, StandardScaler(), LogisticRegression())


def test_motion_features_work_in_a_grid_search_over_recordings_of_any_length():
    grid = {"motionfeatures__features": ["default", "paper", "yang", "vo", "garakani"]}
    search = GridSearchCV(classifier(MotionFeatures()), grid, cv=2, error_score="raise").fit(RECORDINGS, ACTIVITIES)
    assert search.cv_results_["mean_test_score"].min() > 0.8
    assert pickle.loads(pickle.dumps(search)).predict([moving(("running", 12), seed=99)[0]]).tolist() == ["running"]


def test_a_row_is_the_mean_of_the_pipeline_s_frames_under_the_same_names():
    frames = []
    pipeline = MotionPipeline(on_frames=frames.append)
    pipeline.process(RECORDINGS[1], t=np.arange(len(RECORDINGS[1])) / 50)
    expected = pd.DataFrame(frames[0].features, columns=pipeline.feature_names).mean()
    table = MotionFeatures().set_output(transform="pandas").transform([pd.DataFrame(RECORDINGS[1])])
    assert table.shape[1] > 100
    np.testing.assert_allclose(table.iloc[0], expected[table.columns], rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("rate", [20, 50, 100])
def test_windows_of_exactly_one_frame_are_enough(rate):
    windows = np.random.default_rng(0).normal([0, 0, 1], 0.1, (3, 4 * rate, 3))
    assert np.isfinite(MotionFeatures(rate).transform(windows)).all()


def test_sound_features_work_in_a_pipeline():
    names = ["voice", "typing", "shower"] * 2
    clips = [sounding((name, 3), seed=seed) for seed, name in enumerate(names)]
    assert cross_val_score(classifier(SoundFeatures()), clips, names, cv=2).min() == 1
    assert SoundFeatures().transform(clips).shape == (6, len(SoundFeatures().get_feature_names_out()))


@pytest.mark.parametrize(
    ("features", "recordings", "words"),
    [
        (MotionFeatures(), [RECORDINGS[0], RECORDINGS[0][:100]], r"X\[1\]: it lasts 2 s"),
        (MotionFeatures(), RECORDINGS[0], "in a list"),
        (MotionFeatures(), [RECORDINGS[0] * 9.81], "not in g"),
        (MotionFeatures(features="mine"), RECORDINGS, "must be one of"),
        (MotionFeatures(features="yang", gravity=False), RECORDINGS, "with gravity"),
        (SoundFeatures(), [np.zeros(20_000)], "silent"),
    ],
)
def test_bad_input_is_named(features, recordings, words):
    with pytest.raises(InputError, match=words):
        features.fit_transform(recordings)


@pytest.mark.parametrize("transformer", [MotionFeatures(), SoundFeatures()])
def test_the_tags_say_that_the_input_is_no_table(transformer):
    assert not get_tags(transformer).input_tags.two_d_array
    with pytest.warns(SkipTestWarning, match="Can't test estimator"):
        check_estimator(transformer)
