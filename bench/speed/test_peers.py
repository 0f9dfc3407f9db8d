"""Jigsaw beside other libraries, each on one thread and set up once, and checked to compute comparable values.

The sound peers compute only MFCC, of 18 features here. Their filter banks and scales differ, so values are compared
by how the first coefficient after the level moves from frame to frame.
"""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from scipy import fft

from jigsaw import SoundPipeline, motion, sound

from .workloads import AUDIO, MOTION_FRAMES, SOUND_FRAMES, XYZ_32_HZ

FRAMES = AUDIO.reshape(-1, 512)
HANN = np.hanning(513)[:-1].astype(np.float32)
PEER_ROUNDS = 3


def numpy_mfcc():
    librosa = pytest.importorskip("librosa")
    bank = librosa.filters.mel(sr=8000, n_fft=512, n_mels=26, fmin=32, htk=True, norm=None).T
    dct = fft.dct(np.eye(26, dtype=np.float32), norm="ortho")[:, :13]

    def block(frames):
        spectrum = fft.rfft(frames * HANN)
        return np.log((spectrum.real**2 + spectrum.imag**2) @ bank) @ dct

    return lambda: np.concatenate([block(frames) for frames in np.split(FRAMES, 20)])  # blocks that stay in cache


def librosa_mfcc():
    librosa = pytest.importorskip("librosa")
    settings = {"sr": 8000, "n_mfcc": 13, "n_fft": 512, "hop_length": 512, "center": False}
    return lambda: librosa.feature.mfcc(y=AUDIO, n_mels=26, fmin=32, htk=True, **settings).T


def audioflux_mfcc():
    audioflux = pytest.importorskip("audioflux")
    mel = audioflux.MelSpectrogram(num=26, samplate=8000, radix2_exp=9, low_fre=32, high_fre=4000, slide_length=512)
    return lambda: mel.mfcc(mel.spectrogram(AUDIO), 13).T


def aubio_frame():
    aubio = pytest.importorskip("aubio")
    spectrum, mfcc = aubio.pvoc(512, 512), aubio.mfcc(512, 26, 13, 8000)
    mfcc.set_mel_coeffs_htk(32, 4000)
    return lambda frame: mfcc(spectrum(frame))


def aubio_mfcc():
    one = aubio_frame()
    return lambda: [one(frame).copy() for frame in FRAMES]


def kaldi_mfcc():
    kaldi = pytest.importorskip("kaldi_native_fbank")
    options = kaldi.MfccOptions()
    framing, options.mel_opts.num_bins, options.mel_opts.low_freq = options.frame_opts, 26, 32
    framing.samp_freq, framing.frame_length_ms, framing.frame_shift_ms = 8000, 64, 64
    framing.dither, framing.preemph_coeff, framing.window_type = 0, 0, "hanning"
    samples = AUDIO.tolist()  # what its binding converts fastest

    def run():
        stream = kaldi.OnlineMfcc(options)
        stream.accept_waveform(8000, samples)
        return [stream.get_frame(index) for index in range(stream.num_frames_ready)]

    return run


def essentia_mfcc():
    essentia = pytest.importorskip("essentia.standard")
    spectrum = essentia.Spectrum(size=512)
    mfcc = essentia.MFCC(inputSize=257, sampleRate=8000, numberBands=26, lowFrequencyBound=32, highFrequencyBound=4000)
    return lambda: [mfcc(spectrum(frame))[1] for frame in FRAMES * HANN]


def test_mfcc_equal_librosa_s():
    librosa = pytest.importorskip("librosa")
    samples = AUDIO[: 200 * 512]
    power = np.abs(librosa.stft(samples.astype(float), n_fft=512, hop_length=512, center=False)) ** 2
    mel = librosa.feature.melspectrogram(S=power / power[2:].sum(0), sr=8000, n_mels=26, fmin=32, htk=True, norm=None)
    expected = librosa.feature.mfcc(S=librosa.power_to_db(mel, top_db=None), n_mfcc=13).T
    np.testing.assert_allclose(sound.frame_features(samples)[:, :13], expected, atol=2e-3)


@pytest.mark.parametrize("peer", [numpy_mfcc, audioflux_mfcc, librosa_mfcc, aubio_mfcc, kaldi_mfcc, essentia_mfcc])
def test_sound_features(race, peer):
    ours, theirs = lambda: sound.frame_features(AUDIO), peer()
    assert np.corrcoef(ours()[:, 1], np.asarray(theirs())[:, 1])[0, 1] > 0.95
    assert race(f"sound features / {peer.__name__}", ours, theirs, SOUND_FRAMES, rounds=PEER_ROUNDS) < 1


def test_one_frame_from_python(race):
    frames = list(FRAMES)
    ours, theirs = (lambda f=f: [f(frame) for frame in frames] for f in (SoundPipeline().push, aubio_frame()))
    assert race("push of one frame / aubio", ours, theirs, SOUND_FRAMES) <= 1 / 3


def webrtcvad(samples):
    detector = pytest.importorskip("webrtcvad").Vad(3)
    pieces = [
        piece.tobytes() for piece in (samples * 32767).astype(np.int16)[: len(samples) // 240 * 240].reshape(-1, 240)
    ]
    return lambda: [detector.is_speech(piece, 8000) for piece in pieces]


def silero(samples):
    runtime = pytest.importorskip("onnxruntime")
    if not (package := find_spec("silero_vad")):  # found without importing it, which would need PyTorch
        pytest.skip("needs silero-vad")
    options = runtime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    session = runtime.InferenceSession(Path(package.origin).with_name("data") / "silero_vad.onnx", options)
    pieces = np.lib.stride_tricks.sliding_window_view(np.pad(samples, (32, 0)), 288)[::256, None].copy()

    def run():
        state, rate, found = np.zeros((2, 1, 128), np.float32), np.array(8000), []
        for piece in pieces:
            chance, state = session.run(None, {"input": piece, "state": state, "sr": rate})
            found.append(chance[0, 0] > 0.5)
        return found

    return run


@pytest.mark.parametrize("peer", [webrtcvad, silero])
def test_sound_pipeline(race, peer):
    """These detect voice only."""
    pipeline, samples = SoundPipeline(), AUDIO[: 600 * 512]
    ours, theirs = lambda: pipeline.process(samples), peer(samples)
    speech, quiet = samples[: 16 * 8000], samples[-8 * 8000 :] / 100
    assert np.mean(peer(speech)()) > np.mean(peer(quiet)())
    assert race(f"sound pipeline / {peer.__name__}", ours, theirs, 600, rounds=PEER_ROUNDS) < 1


# The motion peers are given frames that are already projected. Each returns every signal's variance.


def numpy_motion(signals):
    def run():
        centred = signals - signals.mean(1, keepdims=True)
        spectrum = fft.rfft(centred)[:, 1:]
        power = spectrum.real**2 + spectrum.imag**2
        energy, share = np.add.reduceat(power, [0, 4, 12, 20], 1), power / power.sum(1, keepdims=True)
        crossings = np.count_nonzero(np.diff(centred > 0), 1)
        ratios = energy[:, ::2] / energy[:, 1::2], energy[:, :2].sum(1) / energy[:, 2:].sum(1)
        return np.square(centred).mean(1), crossings, power.argmax(1), ratios, (share * np.log2(share + 1e-20)).sum(1)

    return lambda: run()[0]


def skdh_motion(signals):
    features = pytest.importorskip("skdh.features")
    bank, doubles = features.Bank(), signals.astype(np.float64)
    spectral = [kind(padlevel=0, high_cutoff=16) for kind in (features.DominantFrequency, features.SpectralEntropy)]
    bank.add([features.StdDev(), features.Mean(), features.MeanCrossRate(), *spectral])
    return lambda: bank.compute(doubles, fs=32, axis=1)[0] ** 2


def tsfel_motion(signals):
    features = pytest.importorskip("tsfel.feature_extraction.features")

    def one(signal):
        spectral = features.fundamental_frequency(signal, 32), features.spectral_entropy(signal, 32)
        return features.calc_var(signal), features.calc_mean(signal), features.zero_cross(signal), *spectral

    return lambda: np.array([one(signal)[0] for signal in signals])


@pytest.mark.parametrize("peer", [numpy_motion, skdh_motion, tsfel_motion])
def test_motion_features(race, peer):
    ours, theirs = lambda: motion.frame_features(XYZ_32_HZ), peer(np.concatenate(motion.project(XYZ_32_HZ)))
    np.testing.assert_allclose(theirs(), ours()[:, [1, 13]].T.ravel(), rtol=0.02)
    assert race(f"motion features / {peer.__name__}", ours, theirs, MOTION_FRAMES, rounds=PEER_ROUNDS) < 1
