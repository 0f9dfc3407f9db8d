"""The engine fed as a host feeds it: ten motion samples, or 10 ms of sound, at a time."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from jigsaw import Engine

from .workloads import AUDIO, XYZ, bare_fft

FRAMES = 100
SECONDS = 120  # so that building the engine, which is timed too, counts for little


def pushing(sensor, pushes, **options):
    def run():
        with Engine(threads=False, location=None, **options) as engine:
            engine.subscribe(sensor, "smooth", lambda row: None)
            for values, t in pushes:
                engine.push(sensor, values, t)

    return run


def test_ten_motion_samples_a_push(race):
    xyz = resample_poly(XYZ[: 200 * FRAMES], 2, 1).astype(np.float32)
    t = np.arange(len(xyz)) / 100 + np.random.default_rng(0).uniform(0, 0.002, len(xyz))
    ours = pushing("motion", [(xyz[at : at + 10], t[at : at + 10]) for at in range(0, len(t), 10)], sound=None)
    ffts = bare_fft(128, 2 * 51_200)
    assert race("engine, 10 samples a push / bare FFTs", ours, ffts, FRAMES, their_items=51_200) <= 150


@pytest.mark.parametrize("rate", [16_000, 48_000])
def test_10_ms_of_sound_a_push(race, rate):
    webrtcvad = pytest.importorskip("webrtcvad", reason="needs the extra peers")
    pcm = (resample_poly(AUDIO[: 8000 * SECONDS], rate, 8000).clip(-1, 1) * 32767).astype(np.int16)
    chunks = np.split(pcm, 100 * SECONDS)
    as_bytes = [chunk.tobytes() for chunk in chunks]
    detector = webrtcvad.Vad(2)

    def theirs():
        for chunk in as_bytes:
            detector.is_speech(chunk, rate)

    ours = pushing("sound", [(chunk, None) for chunk in chunks], motion=None, sound={"rate": rate})
    assert race(f"engine, 10 ms at {rate} Hz a push / webrtcvad", ours, theirs, SECONDS) <= 0.7
