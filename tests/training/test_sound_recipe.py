from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from jigsaw import SoundPipeline
from jigsaw.errors import ModelError
from jigsaw.models import Classifier, Model
from jigsaw.training._sound.augment import raised_piece_of
from jigsaw.training._sound.everyday import everyday_of
from jigsaw.training._sound.rows import Rows, Take, importance, weights
from recipes.sound.pool import has_open_terms
from tests.signals import sounding


@pytest.mark.parametrize("terms", ["CC0", "CC BY 4.0", "CC-BY (clip); ESC-10 CC BY 3.0", "public domain"])
def test_terms_that_ask_only_for_credit_are_open(terms):
    assert has_open_terms(terms)


@pytest.mark.parametrize("terms", ["CC BY-NC 3.0", "CC BY-SA 3.0", "CC0 (clip); ESC-50 CC BY-NC 3.0", "none stated"])
def test_all_other_terms_are_not(terms):
    assert not has_open_terms(terms)


def test_a_recording_s_weight_does_not_follow_its_number_of_windows():
    takes = [Take("a", "short", np.zeros(100)), Take("a", "long", np.zeros(1600))]
    rows = Rows(np.zeros((17, 1)), np.repeat([0, 1], [1, 16]), np.zeros(17, bool))
    weight = weights(rows, importance(takes), np.array(["a", "a"]), {"a": 3.0})
    assert np.bincount(rows.take, weight) == pytest.approx([1, 2])


def test_a_raised_voice_has_a_higher_pitch():
    buzz = signal.sawtooth(2 * np.pi * 200 * np.arange(160_000) / 8000).astype(np.float32)
    spectrum = np.abs(np.fft.rfft(raised_piece_of(buzz, np.random.default_rng(0))))
    assert 249 < np.argmax(spectrum > 0.3 * spectrum.max()) * 8000 / 32768 < 401


def test_the_open_model_finds_speech_and_lends_its_summary_to_models_without_one():
    assert set(SoundPipeline(model="open").process(sounding(("voice", 7.68))).label) == {"voice"}
    assert everyday_of(Model.shipped("sound", "paper"))[0] is Model.shipped("sound", "open").stages[0]


def test_a_damaged_summary_is_named():
    model = Model.shipped("sound")
    network = model.stages[0]
    damaged = Classifier("network", network.inputs, network.outputs, {**network.arrays, "everyday_share": [1.0]})
    with pytest.raises(ModelError, match="summary of everyday sound"):
        everyday_of(replace(model, stages=[damaged]))
