"""The microphone's kernels in plain NumPy, from section 3.2 of Lu et al. 2010."""

import numpy as np


def frames_of(samples):
    return samples[: len(samples) // 512 * 512].reshape(-1, 512).astype(float)


def admit(samples, threshold_dbfs, hold_frames):
    loud = frames_of(samples).std(1) > 10 ** (threshold_dbfs / 20)
    return np.convolve(loud, np.ones(hold_frames + 1))[: len(loud)] > 0


def shares_of(frames):
    power = np.abs(np.fft.rfft(frames * np.hanning(513)[:-1])) ** 2 + 1e-20
    power[:, :2] = 0
    return power / power.sum(1, keepdims=True)


def mfcc(shares):
    hz = np.fft.rfftfreq(512, 1 / 8000)
    points = 700 * np.expm1(np.linspace(np.log1p(32 / 700), np.log1p(4000 / 700), 28))
    bank = np.array([np.interp(hz, points[i : i + 3], [0, 1, 0]) for i in range(26)])
    dct = np.cos(np.pi * np.outer(np.arange(13), np.arange(26) + 0.5) / 26) * np.sqrt(2 / 26)
    dct[0] /= np.sqrt(2)
    return 10 * np.log10(np.maximum(shares @ bank.T, 1e-10)) @ dct.T


def frame_features(samples):
    shares, hz = shares_of(frames_of(samples)), np.fft.rfftfreq(512, 1 / 8000)
    centroid = shares @ hz
    bandwidth = np.sqrt((shares * (hz - centroid[:, None]) ** 2).sum(1))
    rolloff = hz[np.argmax(shares.cumsum(1) >= 0.93, 1)]
    padded = np.concatenate([np.repeat(shares[:1], 7, 0), shares])[:, 2:]
    flux = (np.diff(padded, axis=0)[6:] ** 2).sum(1)
    recent = np.lib.stride_tricks.sliding_window_view(padded, 8, 0).mean(2)
    entropy = (padded[7:] * np.log2(padded[7:] / recent)).sum(1)
    return np.column_stack([mfcc(shares), centroid, bandwidth, rolloff, flux, entropy])


def window_features(samples):
    """Of whole windows in which every frame is admitted."""
    frames = frame_features(samples).reshape(-1, 20, 18)
    energy = frames_of(samples).var(1).reshape(-1, 20)
    low_energy_rate = (energy < 0.5 * energy.mean(1, keepdims=True)).mean(1)
    cepstral, spectral = frames[..., :13], frames[..., 13:]
    return np.column_stack([low_energy_rate, spectral.mean(1), spectral.var(1), cepstral.mean(1), cepstral.var(1)])
