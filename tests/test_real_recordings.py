"""The shipped models on people and rooms that they were not trained on. The floors lie just under the true figures."""

import numpy as np
import pytest

from bench.accuracy.score_motion import answers, share
from jigsaw import SoundPipeline, analyze, count_steps
from jigsaw.location._journey.model import shipped_model
from jigsaw.models import Model
from jigsaw.training._motion.table import MOTION_LABELS
from recipes.corpus import clips, recordings
from recipes.travel import held_out, journeys


@pytest.fixture(scope="module")
def rides_and_walks(corpus):
    return list(recordings(corpus, "dev"))


@pytest.fixture(scope="module")
def sounds(corpus):
    return list(clips(corpus, "dev"))


@pytest.mark.parametrize(("name", "floor"), [("default", 0.97), ("paper", 0.88), ("paper-gaussian", 0.81)])
def test_motion_recall(rides_and_walks, name, floor):
    given = answers([(Model.shipped("motion", name), recording) for recording in rides_and_walks])
    recall = np.mean([share(given, [code], [code]) for code in range(len(MOTION_LABELS))])
    assert recall >= floor


def test_steps(rides_and_walks):
    errors = [abs(count_steps(one.xyz, one.t) / one.steps - 1) for one in rides_and_walks if one.steps]
    assert np.mean(errors) <= 0.005


@pytest.mark.parametrize("name", ["default", "paper"])
def test_voice_is_told_from_other_sounds(sounds, name):
    pipeline, right = SoundPipeline(model=name), {True: [], False: []}
    for clip in sounds:
        labels = pipeline.process(clip.samples).label
        right[clip.label == "voice"].extend((labels == "voice") == (clip.label == "voice"))
    assert np.mean(right[True]) >= 0.9
    assert np.mean(right[False]) >= 0.9


def test_a_short_memo_in_a_high_voice_is_voice(corpus):
    memo = corpus / "formats/beiwe/audio_recordings/2021-12-11 09_12_10+00_00.mp4"
    assert set(analyze(memo).sound.label) == {"voice"}


def test_modes_of_travel_from_fixes_alone(corpus):
    recall = held_out.recall(held_out.real_outcomes(shipped_model(), journeys.tracks(corpus, "dev")))
    assert recall.min() >= 0.89
