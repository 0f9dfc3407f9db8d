import numpy as np
import pyfftw
import pytest

from jigsaw import InputError, SoundPipeline, sound
from jigsaw._base.backends import kernels
from jigsaw._native.simd import power_spectrum
from jigsaw._native.sound import cosine_distances
from tests.signals import assert_same, sounding

from . import physics_twins, twins

SAMPLES = sounding(("voice", 3.84), ("street", 2.56), ("vacuuming", 2.56))
SAMPLES += np.random.default_rng(0).normal(0, 0.003, len(SAMPLES)).astype(np.float32)


def windows_of(samples, **options):
    found = []
    SoundPipeline(on_windows=found.append, **options).process(samples)
    return found[0]


@pytest.mark.parametrize("length", [8, 16, 32, 64, 128, 256, 512, 1024])
def test_the_fft_agrees_with_fftw(simd, length):
    lanes = np.random.default_rng(length).normal(size=(length, 8)).astype(np.float32)
    expected = np.abs(pyfftw.interfaces.numpy_fft.rfft(lanes.astype(float), axis=0)) ** 2
    np.testing.assert_allclose(power_spectrum(kernels(), lanes), expected, rtol=1e-5, atol=2e-6 * length)


def test_frame_features_agree_with_their_twin(simd):
    np.testing.assert_allclose(sound.frame_features(SAMPLES), twins.frame_features(SAMPLES), rtol=1e-4, atol=1e-3)


def test_window_features_agree_with_their_twin(simd):
    np.testing.assert_allclose(windows_of(SAMPLES).features[:, :37], twins.window_features(SAMPLES), 1e-3, 1e-4)


@pytest.mark.parametrize("frames", [10, 15, 16, 17, 20])
@pytest.mark.parametrize("first", [0, 20, 60, 110])
def test_texture_features_agree_with_their_twin(simd, first, frames):
    samples = SAMPLES[512 * first : 512 * (first + frames)]
    np.testing.assert_allclose(windows_of(samples).features[0, 37:241], twins.texture_features(samples), 2e-3, 2e-3)


@pytest.mark.parametrize("frames", [10, 17, 20])
@pytest.mark.parametrize("first", [0, 40, 100])
def test_physics_features_agree_with_their_twin(simd, first, frames):
    samples = SAMPLES[512 * first : 512 * (first + 20 + frames)]
    found = []
    SoundPipeline(on_windows=found.append).process(samples)
    before, now = np.concatenate([windows.features for windows in found])[:, 241:]
    np.testing.assert_allclose(before, physics_twins.features(samples[:10240]), 2e-3, 2e-3)
    np.testing.assert_allclose(now, physics_twins.features(samples[10240:], samples[:10240]), 2e-3, 2e-3)


def test_a_faint_steady_tone_shows_and_is_seen_to_last():
    hiss = np.random.default_rng(0).normal(0, 0.1, 20480)
    whine = 0.05 * np.sin(2 * np.pi * 375 * np.arange(20480) / 8000)
    plain, motor = (dict(zip(sound.FEATURES, windows_of(x).features[1], strict=True)) for x in (hiss, hiss + whine))
    assert 15.625 * 2 ** motor["tone_bin"] == pytest.approx(375, abs=1)
    assert motor["tone0_peak"] > plain["tone0_peak"] + 2
    assert motor["low_tones_kept"] > 0.8 > 0.5 > plain["low_tones_kept"]


def test_no_window_looks_back_across_silence():
    samples = np.concatenate([SAMPLES[:20480], np.zeros(40960, np.float32), SAMPLES[:20480]])
    follows = windows_of(samples).features[:, sound.FEATURES.index("follows")]
    np.testing.assert_array_equal(follows[[0, 1, -2, -1]], [0, 1, 0, 1])


@pytest.mark.parametrize("model", ["default", "paper"])
def test_watching_the_windows_changes_no_row(simd, model):
    watched = SoundPipeline(model=model, on_windows=lambda windows: None)
    assert_same(watched.process(SAMPLES), SoundPipeline(model=model).process(SAMPLES))


def test_a_buzz_that_throbs_shows_its_pitch_and_its_rhythm():
    t = np.arange(20 * 512) / 8000
    buzz = sum(np.sin(2 * np.pi * 125 * k * t + k * k) for k in range(1, 30)) * (1.5 + np.sin(2 * np.pi * 4 * t)) / 100
    found = dict(zip(sound.FEATURES, windows_of(buzz).features[0], strict=True))
    assert 2000 / 2 ** (found["pitch_period"] + 3.5) == pytest.approx(125, rel=0.02)
    assert found["pitch_held"] > 0.9
    assert max((name for name in found if name.startswith("amplitude1_rhythm")), key=found.get).endswith("_3_5")


def test_the_fftw_back_end_gives_the_same_features(simd):
    ours, theirs = (windows_of(SAMPLES, fft=fft).features[:, :37] for fft in ("builtin", "fftw"))
    np.testing.assert_allclose(theirs, ours, rtol=1e-3, atol=1e-4)
    assert (theirs != ours).any()


def test_a_worked_example():
    tone = np.sin(2 * np.pi * 1000 * np.arange(1024) / 8000)
    found = dict(zip(sound.FRAME_FEATURES, sound.frame_features(tone)[1], strict=True))
    # The window leaves 2/3 of the power in the tone's bin and 1/6 in each neighbour.
    expected = {"centroid": 1000, "bandwidth": 15.625 / 3**0.5, "rolloff": 1015.625, "flux": 0, "relative_entropy": 0}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.01)


def test_neither_level_nor_offset_changes_a_feature():
    np.testing.assert_allclose(sound.frame_features(SAMPLES / 8 + 0.01), sound.frame_features(SAMPLES), 1e-3, 5e-3)


@pytest.mark.parametrize("frames", [0, 1, 7, 8, 9, 17])
def test_a_partly_filled_batch_gives_the_same_bits(simd, frames):
    expected = sound.frame_features(SAMPLES)[:frames]
    np.testing.assert_array_equal(sound.frame_features(SAMPLES[: 512 * frames + 511]), expected)


@pytest.mark.parametrize("level", [0, 1e-40, 1])
def test_digital_silence_has_finite_features(simd, level):
    assert np.isfinite(sound.frame_features(np.full(1024, level, np.float32))).all()


@pytest.mark.parametrize(("threshold_dbfs", "hold_s"), [(-60, 3), (-30, 0.256), (-30, 0)])
def test_admission_agrees_with_its_twin(simd, threshold_dbfs, hold_s):
    samples = sounding(("silence", 1), ("voice", 4), ("silence", 5), ("typing", 2)) + 0.05
    expected = twins.admit(samples, threshold_dbfs, round(hold_s / 0.064))
    assert 0 < expected.mean() < 1
    np.testing.assert_array_equal(sound.admit(samples, threshold_dbfs=threshold_dbfs, hold_s=hold_s), expected)


def test_similarity_is_the_cosine_distance():
    rows = np.array([[1, 0], [2, 0], [0, 3], [0, -1], [1, -1]], np.float32)
    np.testing.assert_allclose(cosine_distances(rows)[-4:], [0, 1, 2, 1 - 0.5**0.5], atol=1e-6)


@pytest.mark.parametrize("stage", [sound.frame_features, sound.admit])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_the_stages_refuse_what_is_not_a_number(stage, value):
    samples = SAMPLES.copy()
    samples[1024] = value
    with pytest.raises(InputError, match="sample 1024"):
        stage(samples)
