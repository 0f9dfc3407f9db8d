"""Sound as phones give it: int16 at their own rates, in small pushes and in files."""

from functools import cache
from importlib.util import find_spec

import numpy as np
import pytest
import soundfile
import soxr

import jigsaw

from .test_peers import silero
from .workloads import AUDIO, SOUND_FRAMES, bare_fft

SOUND_FFT = bare_fft(512, SOUND_FRAMES)
FILE_FRAMES = 9360  # ten minutes


@cache
def recorded_at(rate):
    return (soxr.resample(AUDIO, 8000, rate).clip(-1, 1) * 32767).astype(np.int16)


def labelling(rate):
    pipeline = jigsaw.SoundPipeline(rate)
    return lambda: pipeline.process(recorded_at(rate))


@pytest.fixture(scope="module")
def wav(tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "48k.wav"
    soundfile.write(path, np.resize(recorded_at(48000), FILE_FRAMES * 512 * 6), 48000)
    return path


@pytest.mark.parametrize(("rate", "limit"), [(16000, 4.2), (44100, 6.5), (48000, 6)])
def test_pipeline(race, rate, limit):
    assert race(f"sound from int16 at {rate} Hz / bare FFT", labelling(rate), SOUND_FFT, SOUND_FRAMES) <= limit


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
def test_the_whole_pipeline_beats_resampling_alone(race, rate):
    floats = recorded_at(rate) / np.float32(32768)  # what soxr is quickest on

    def theirs():
        return soxr.resample(floats, rate, 8000)

    assert race(f"sound at {rate} Hz / soxr alone", labelling(rate), theirs, SOUND_FRAMES, rounds=5) < 1


@pytest.mark.parametrize("rate", [16000, 48000])
def test_pushes_of_10_ms(race, rate):
    detector = pytest.importorskip("webrtcvad").Vad(3)
    pipeline = jigsaw.SoundPipeline(rate)
    chunks = list(recorded_at(rate)[: 64 * rate].reshape(-1, rate // 100))
    packets = [chunk.tobytes() for chunk in chunks]

    def ours():
        return [pipeline.push(chunk) for chunk in chunks]

    def theirs():
        return [detector.is_speech(packet, rate) for packet in packets]

    assert race(f"a second in 10 ms pushes at {rate} Hz / webrtcvad", ours, theirs, 64) < 1


def test_analysis(race, wav):
    name = "analyze of a 48 kHz WAV / bare FFT"
    assert race(name, lambda: jigsaw.analyze(wav), SOUND_FFT, FILE_FRAMES, their_items=SOUND_FRAMES) <= 10


@pytest.mark.skipif(not find_spec("silero_vad"), reason="needs silero-vad")
def test_analysis_beside_silero(race, wav):
    """Its whole job is to read the file, resample it, load the model and find the speech."""

    def theirs():
        samples, rate = soundfile.read(wav, dtype="float32")
        return silero(soxr.resample(samples, rate, 8000))()

    assert race("analyze of a 48 kHz WAV / Silero", lambda: jigsaw.analyze(wav), theirs, FILE_FRAMES, rounds=1) < 0.1
