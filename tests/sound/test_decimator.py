import csv
from itertools import pairwise

import numpy as np
import pytest
import soundfile
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from jigsaw import InputError, SoundPipeline
from jigsaw._base.backends import kernels
from jigsaw._native.sound import DecimatorKernel
from jigsaw.sound import Resampler
from jigsaw.sound._samples import as_pcm
from tests.signals import sounding

from . import twins

RATES = [8100, 11025, 12000, 16000, 22050, 32000, 44100, 44099.7, 48000, 96000, 192000]
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 9000).astype(np.float32)
SETTLED = slice(200, -200)
EITHER_FILTER = pytest.mark.parametrize("quick", [False, True])


def resampled(samples, rate, cuts=(), *, quick=False):
    stage = DecimatorKernel(kernels(), rate, quick=True) if quick else Resampler(rate)
    samples = as_pcm(samples)
    parts = [stage.push(samples[first:stop]) for first, stop in pairwise([0, *sorted(cuts), len(samples)])]
    return np.concatenate([*parts, stage.flush()])


def tone(hz, rate, seconds=0.1):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate + 1)


@pytest.mark.parametrize("rate", [4000, 7350, *RATES])
@EITHER_FILTER
def test_agrees_with_its_twin(simd, rate, quick):
    np.testing.assert_allclose(resampled(NOISE, rate, quick=quick), twins.decimate(NOISE, rate, quick), atol=1e-5)


@pytest.mark.parametrize("rate", RATES)
@EITHER_FILTER
@pytest.mark.unsanitized
def test_all_above_4_khz_is_60_db_down(rate, quick):
    for hz in np.r_[4005 : min(4400, rate / 2) : 13, 4005 : rate / 2 : 150j]:
        assert resampled(tone(hz, rate), rate, quick=quick)[SETTLED].std() < 1e-3 * 0.5**0.5, hz


@pytest.mark.parametrize("rate", [4000, *RATES])
@EITHER_FILTER
@pytest.mark.unsanitized
def test_the_band_is_flat_undelayed_and_clean(rate, quick):
    for hz in np.linspace(50, min(3500, 0.43 * rate), 24):
        out = resampled(tone(hz, rate), rate, quick=quick)[SETTLED]
        wanted = tone(hz, 8000)[SETTLED]
        gain = out @ wanted / (wanted @ wanted)
        assert abs(20 * np.log10(gain)) < (0.2 if quick else 0.02), hz
        assert (out - gain * wanted).std() < 1e-3 * wanted.std(), hz


@settings(max_examples=40)
@given(st.lists(st.integers(0, len(NOISE)), max_size=20), st.sampled_from([1000, 8000, *RATES, 1e6]), st.booleans())
def test_any_chunking_gives_the_same_bits_and_the_right_count(cuts, rate, quick):
    whole = resampled(NOISE, rate, quick=quick)
    assert len(whole) == pytest.approx(len(NOISE) * 8000 / rate, abs=0.501)
    np.testing.assert_array_equal(resampled(NOISE, rate, cuts, quick=quick), whole)


@pytest.mark.parametrize("channels", [1, 2, 3, 64])
@pytest.mark.parametrize("rate", [8000, 48000])
def test_channels_are_averaged(simd, rate, channels):
    whole = np.random.default_rng(0).integers(-32768, 32768, (3001, channels), np.int16)
    expected = resampled(whole.mean(1) / 32768, rate)
    np.testing.assert_allclose(resampled(whole, rate), expected, atol=1e-6)
    np.testing.assert_allclose(resampled(whole / 32768, rate), expected, atol=1e-6)


def test_a_bad_value_in_any_channel_is_named():
    stereo = np.zeros((100, 2), np.float32)
    stereo[70] = -40, 40
    with pytest.raises(InputError, match="sample 70 is -40"):
        Resampler(48000).push(stereo)


@pytest.mark.unsanitized
def test_labels_are_those_that_a_finer_resampler_gives():
    band = sounding(("voice", 3.84), ("typing", 3.84), ("street", 3.84))
    for rate in (16000, 44100, 48000):
        wide = soxr.resample(band, 8000, rate) + 0.05 * tone(5000, rate, 11.52).astype(np.float32)
        expected = SoundPipeline().process(soxr.resample(wide, rate, 8000))
        np.testing.assert_array_equal(SoundPipeline(rate).process(wide).label, expected.label)


@pytest.mark.parametrize("rate", [6000, 11025, 16000, 44100, 48000])
def test_the_fine_filter_gives_the_samples_that_soxr_gave_to_stored_models(rate):
    expected = soxr.resample(NOISE, rate, 8000)[SETTLED]
    assert (resampled(NOISE, rate)[SETTLED] - expected).std() < 0.005 * expected.std()


@pytest.mark.parametrize(("name", "quick"), [("default", True), ("open", True), ("paper", False)])
def test_only_a_model_that_asks_for_the_quick_filter_gets_it(name, quick):
    windows = []
    pipeline = SoundPipeline(48000, model=name, on_windows=windows.append)
    pipeline.process(0.1 * tone(3700, 48000, 1.28))
    gain_db = 20 * np.log10(windows[0].level[0] / (0.1 * 0.5**0.5))
    assert gain_db == pytest.approx(-5.4 if quick else 0, abs=0.1)


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
@pytest.mark.unsanitized
def test_stored_models_keep_the_labels_that_they_gave_after_soxr(corpus, rate):
    with open(corpus / "audio" / "clips.csv", newline="", encoding="utf-8") as file:
        paths = [corpus / "audio" / row["path"] for row in csv.DictReader(file) if row["split"] == "train"]
    clips = [soundfile.read(path, 5 * 10240, dtype="float32")[0] for path in paths[:: len(paths) // 100]]
    wide = soxr.resample(np.concatenate(clips), 10000, rate)  # played faster, so that it has sound above 4 kHz
    narrow = soxr.resample(wide, rate, 8000)
    for name in ("paper", "paper-diagonal"):
        expected = SoundPipeline(model=name).process(narrow).label
        agreement = np.mean(SoundPipeline(rate, model=name).process(wide).label == expected)
        assert agreement > 0.98  # the smoother can spread one close call over four windows, which is 1% of these
