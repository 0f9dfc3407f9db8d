"""The microphone's kernels in plain NumPy, from section 3.2 of Lu et al. 2010."""

import numpy as np
from scipy import signal

COSINES = (0.986917, 2.012012, 1.348915, 0.329041, 0.006412, 0.001191)


def first_stage(rate, quick):
    """The step between samples at 16 kHz, in 2**-32 input samples, and a row of taps for each phase."""
    step = round(rate / 16000 * 2**32)
    if rate in (8000, 16000):
        return step, np.empty((1, 0))
    phases = 2 ** min(int(np.ceil(np.log2(32e6 / rate))), 11) if step % 2**32 else 1
    span, band, beta = (192, 0.95687, 12.15) if rate < 8000 else (rate / (3000 if quick else 1500), 16000 / rate, 8.3)
    width = 8 * int(np.ceil(span / 8))
    offset = np.arange(width) - (width // 2 - 1) - np.arange(phases)[:, None] / phases
    across = np.clip(2 * offset / span, -1, 1)
    if quick and rate > 8000:
        taps = sum(size * np.cos(order * np.pi * across) for order, size in enumerate(COSINES)) / span
    else:
        taps = band * np.sinc(band * offset) * np.i0(beta * np.sqrt(1 - across**2)) / np.i0(beta)
    return step, np.where(np.abs(across) < 1, taps, 0)


def decimate(samples, rate, quick):
    """The polyphase filter to 16 kHz, and then the halving one, with silence before and after."""
    step, taps = first_stage(rate, quick)
    phases, width = taps.shape
    count = int(len(samples) * 8000 / rate + 0.5)
    if quick:
        halving = signal.remez(95, [0, 3500, 4000, 8000], [1, 0], weight=[1, 10], fs=16000)
    else:
        halving = signal.firwin(385, 3827.48, window=("kaiser", 12.15), fs=16000)
    reach = len(halving) // 2
    margin = (reach + 3) * ((step >> 32) + 1) + width
    padded = np.pad(samples.astype(float), margin)
    position = np.arange(-reach, 2 * count + reach - 1) * step + (2**31 // phases if phases > 1 else 0)
    nearest = margin + (position >> 32)
    middle = padded[nearest]
    if width:
        spans = padded[nearest[:, None] + np.arange(width) - (width // 2 - 1)]
        middle = (spans * taps[(position % 2**32) * phases >> 32]).sum(1)
    return np.convolve(middle, halving, "valid")[::2]


def frames_of(samples):
    return samples[: len(samples) // 512 * 512].reshape(-1, 512).astype(float)


def admit(samples, threshold_dbfs, hold_frames):
    loud = frames_of(samples).std(1) > 10 ** (threshold_dbfs / 20)
    return np.convolve(loud, np.ones(hold_frames + 1))[: len(loud)] > 0


def shares_of(frames):
    power = np.abs(np.fft.rfft(frames * np.hanning(513)[:-1])) ** 2 + 1e-20
    power[:, :2] = 0
    return power / power.sum(1, keepdims=True)


def mel_db(shares):
    hz = np.fft.rfftfreq(512, 1 / 8000)
    points = 700 * np.expm1(np.linspace(np.log1p(32 / 700), np.log1p(4000 / 700), 28))
    bank = np.array([np.interp(hz, points[i : i + 3], [0, 1, 0]) for i in range(26)])
    return 10 * np.log10(np.maximum(shares @ bank.T, 1e-10))


def mfcc(shares):
    dct = np.cos(np.pi * np.outer(np.arange(13), np.arange(26) + 0.5) / 26) * np.sqrt(2 / 26)
    dct[0] /= np.sqrt(2)
    return mel_db(shares) @ dct.T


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


def envelope_features(frames):
    """As (14, 8): a column for each of four bands' logarithm, then for each one's amplitude."""
    walsh = (
        frames.reshape(len(frames), -1, 4) @ np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]]).T
    )
    walsh[..., 0] = np.diff(walsh[..., 0], prepend=walsh[:, :1, 0])
    energy = np.square(walsh).reshape(-1, 16, 4).sum(1)
    relative = energy / energy.mean(0) + 1e-3
    x = np.hstack([np.log2(relative), np.sqrt(relative)])
    x -= x.mean(0)
    rise = np.vstack([np.zeros((2, 8)), x[2:] - x[:-2]])
    power = np.abs(np.fft.rfft(x, 256, 0) / len(x)) ** 2
    skew, attack = ((y**3).mean(0) / ((y**2).mean(0) + 1e-4) ** 1.5 for y in (x, rise))
    roughness = np.log2(np.abs(np.diff(x, axis=0)).sum(0) / len(x) + 0.01)
    beat = power[4:29].max(0) / (power[4:29].sum(0) + 1e-5)
    rhythm = np.log2(np.add.reduceat(power, [1, 4, 7, 11, 17, 29, 57]) + 1e-5)
    return np.vstack([np.log2(x.var(0) + 1e-4), skew, x.max(0), x.min(0), roughness, attack, beat, rhythm])


def fine_structure(shares):
    mantissa, exponent = np.frexp(shares + 1e-8)
    level = exponent + 2 * mantissa  # the logarithm, with straight lines between powers of two
    local = np.lib.stride_tricks.sliding_window_view(level[:, 2:238], 13, 1).mean(2)
    return np.pad(np.maximum(level[:, 8:232] - local, -3), ((0, 0), (8, 0)))


def harmonic_features(shares, weight):
    fine, found = fine_structure(shares), []
    for band in np.split(fine, [8, 32, 72, 136], 1)[1:]:
        ripple = (band**2).mean(1)
        lagged = ((band * np.roll(band, lag, 0))[np.arange(len(band)) % 8 >= lag].mean() for lag in (1, 3))
        found += [ripple.mean(), ripple @ weight, ripple.max(), *(x / (ripple.mean() + 0.1) for x in lagged)]
    cepstrum = np.abs(np.fft.rfft(fine[:, :128])) ** 2
    peaks = cepstrum[:, 5:34] + (cepstrum[:, 4:33] + cepstrum[:, 6:35]) / 2
    voicing, period = np.log2(peaks.max(1)) - 3, np.log2(peaks.argmax(1) + 5)
    voiced = np.maximum(voicing - 9, 0)
    both, step = np.minimum(voiced[1:], voiced[:-1]), np.abs(np.diff(period))
    pitch = np.array([voiced @ (period - 3.5), both @ (step == 0), both @ ((step > 0) & (step < 0.3))])
    return [*found, voicing.mean(), voicing @ weight, voicing.max(), voicing.std(), *pitch / (voiced.sum() + 1)]


def band_features(shares, weight):
    x = mel_db(shares).reshape(-1, 13, 2).mean(2) + 20 * np.log10(weight * len(weight) + 0.01)[:, None]
    change = np.abs(np.diff(x, axis=0)).sum(0) / len(x)
    return np.column_stack([weight @ x, x.std(0), change, x.mean(0) - x.min(0), x.max(0) - x.mean(0)])


def texture_features(samples):
    """Of one window, whole or not."""
    frames = frames_of(samples)
    shares, weight = shares_of(frames), frames.std(1) / frames.std(1).sum()
    parts = envelope_features(frames), harmonic_features(shares, weight), band_features(shares, weight)
    return np.concatenate([np.ravel(part) for part in parts])
