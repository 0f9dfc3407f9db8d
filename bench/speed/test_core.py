"""The pipelines beside a bare FFT, scikit-learn, and themselves."""

import subprocess
import sys
import time

import numpy as np
import pytest
from sklearn.mixture import GaussianMixture

from jigsaw import MotionPipeline, SoundPipeline, motion, sound
from jigsaw.models import Classifier
from jigsaw.training._classifiers.export import mixture_arrays

from .workloads import AUDIO, MOTION_FRAMES, SOUND_FRAMES, XYZ, XYZ_32_HZ, T, bare_fft

SOUND_FFT, MOTION_FFTS = bare_fft(512, SOUND_FRAMES), bare_fft(128, 2 * MOTION_FRAMES)


def labelling_sound(samples=AUDIO, **options):
    pipeline = SoundPipeline(**options)
    return lambda: pipeline.process(samples)


def labelling_motion(xyz=XYZ, t=T, **options):
    pipeline = MotionPipeline(**options)
    return lambda: pipeline.process(xyz, t)


def test_sound_features(race):
    assert race("sound features / bare FFT", lambda: sound.frame_features(AUDIO), SOUND_FFT, SOUND_FRAMES) <= 1.05


def test_sound_pipeline(race):
    assert "silence" not in labelling_sound()().totals()
    assert race("sound pipeline / bare FFT", labelling_sound(), SOUND_FFT, SOUND_FRAMES) <= 2.1


def test_motion_features(race):
    assert (
        race("motion features / bare FFTs", lambda: motion.frame_features(XYZ_32_HZ), MOTION_FFTS, MOTION_FRAMES) <= 1.4
    )


def test_motion_pipeline(race):
    assert race("motion pipeline / bare FFTs", labelling_motion(), MOTION_FFTS, MOTION_FRAMES) <= 8.5


@pytest.mark.parametrize("covariance", ["diag", "full"])
def test_mixtures(race, covariance):
    rows = np.random.default_rng(0).normal(size=(7 * 400, 34)).astype(np.float32)
    mixtures = [GaussianMixture(8, covariance_type=covariance, random_state=0).fit(own) for own in np.split(rows, 7)]
    ours = Classifier("mixtures", list(map(str, range(34))), [*"abcdefg", None], mixture_arrays(mixtures))

    def theirs():
        return [mixture.score_samples(rows) for mixture in mixtures]

    np.testing.assert_allclose(ours.log_likelihood(rows).T, theirs(), rtol=2e-3)
    assert race(f"{covariance} mixtures / scikit-learn", lambda: ours.log_likelihood(rows), theirs, len(rows)) <= 1 / 5


@pytest.mark.parametrize(
    ("sensor", "labelling", "frames"),
    [("sound", labelling_sound, SOUND_FRAMES), ("motion", labelling_motion, MOTION_FRAMES)],
    ids=["sound", "motion"],
)
class TestEachPipeline:
    def test_built_in_fft(self, race, sensor, labelling, frames):
        assert race(f"{sensor}: built-in FFT / FFTW", labelling(), labelling(fft="fftw"), frames) <= 1

    def test_portable_path(self, race, monkeypatch, sensor, labelling, frames):
        fastest = labelling()
        monkeypatch.setenv("JIGSAW_SIMD", "portable")
        assert race(f"{sensor}: portable / fastest path", labelling(), fastest, frames) <= 4  # it has 4 lanes, of 16


def test_sound_time_grows_linearly(race):
    long = labelling_sound(np.tile(AUDIO, 10))
    assert race("sound: 10x / 1x", long, labelling_sound(), 10 * SOUND_FRAMES, their_items=SOUND_FRAMES) <= 1.3


def test_motion_time_grows_linearly(race):
    long = labelling_motion(np.tile(XYZ, (10, 1)), (T + len(T) / 50 * np.arange(10)[:, None]).ravel())
    assert race("motion: 10x / 1x", long, labelling_motion(), 10 * MOTION_FRAMES, their_items=MOTION_FRAMES) <= 1.3


@pytest.mark.parametrize(("name", "scale"), [("silence", 0), ("denormals", 1e-38)])
class TestFaintInput:
    def test_sound(self, race, name, scale):
        faint = AUDIO * np.float32(scale)
        assert race(f"sound: {name} / signal", labelling_sound(faint), labelling_sound(), SOUND_FRAMES) <= 1

    def test_sound_features(self, race, name, scale):
        faint, loud = (lambda x=x: sound.frame_features(x) for x in (AUDIO * np.float32(scale), AUDIO))
        assert race(f"sound features: {name} / signal", faint, loud, SOUND_FRAMES) <= 1.1

    def test_motion(self, race, name, scale):
        still = XYZ * np.float32(scale) + np.float32([0, 0, 1])
        assert race(f"motion: {name} / signal", labelling_motion(still), labelling_motion(), MOTION_FRAMES) <= 1.1


def test_import_and_first_result(race):
    first = "import jigsaw, numpy; assert len(jigsaw.MotionPipeline(50).process(numpy.full((500, 3), 0.58)))"
    ours, theirs = (
        lambda code=code: subprocess.run([sys.executable, "-c", code], check=True) for code in (first, "import numpy")
    )
    assert race("import and first result / import numpy", ours, theirs, clock=time.perf_counter) <= 1.5
