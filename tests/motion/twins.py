"""The accelerometer's kernels in plain NumPy."""

from itertools import pairwise

import numpy as np

QUIET = 1e-8


def resample(xyz, t):
    """A Kaiser-windowed sinc on the straight lines between the samples, by brute force on a fine grid."""
    ticks = np.floor((t - t[0]) * 32 * 128 + 0.5)
    fine = np.arange(-1024, ticks[-1] + 1025) + 0.5
    lines = np.column_stack([np.interp(fine, ticks, axis) for axis in xyz.T])
    at = (np.arange(-1024, 1024) + 0.5) / 1024
    kernel = np.sinc(2 * 14 / 32 * 8 * at) * np.i0(4.5 * np.sqrt(1 - at**2))
    return (
        np.array([kernel @ lines[first : first + 2048] for first in range(0, int(ticks[-1]) + 1, 128)]) / kernel.sum()
    )


def frames_of(xyz):
    return xyz[: len(xyz) // 128 * 128].reshape(-1, 128, 3).astype(float)


def up_of(frame, gravity=True):
    if gravity:
        return frame.mean(0) / np.linalg.norm(frame.mean(0))
    centred = frame - frame.mean(0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return axis * np.sign(((centred @ axis) ** 3).sum())


def project(frame, gravity=True):
    up = up_of(frame, gravity)
    vertical = frame @ up
    return vertical, np.linalg.norm(frame - np.outer(vertical, up), axis=1)


def admit(xyz, max_turn_g):
    gravity = frames_of(xyz).mean(1)
    turn = np.r_[0, np.linalg.norm(np.diff(gravity, axis=0), axis=1)]
    return (turn <= max_turn_g) & (np.linalg.norm(gravity, axis=1) >= 0.3)


def entropy(power):
    share = power / power.sum()
    return -(share * np.log2(share + 1e-30)).sum()


def twelve(signal):
    """Table 1 of Lu et al. 2010."""
    centred = signal - signal.mean()
    power, hz = np.abs(np.fft.rfft(centred)[1:]) ** 2, np.fft.rfftfreq(128, 1 / 32)[1:]
    b = [power[(hz > low) & (hz <= high)].sum() * 2 / 128**2 for low, high in pairwise((0, 1, 3, 5, 16))]
    ratios = [b[0] / b[1], b[2] / b[3], (b[0] + b[1]) / (b[2] + b[3])]
    return [signal.mean(), signal.var(), np.diff(centred < 0).mean(), hz[power.argmax()], *b, *ratios, entropy(power)]


def paper_features(xyz):
    return np.array([np.concatenate([twelve(side) for side in project(frame)]) for frame in frames_of(xyz)])


def waveform(v, h):
    hh, jerk = (h**2).sum(1), np.diff(v, prepend=v[0])
    v2, h2 = (v**2).mean() + QUIET, hh.mean() + QUIET
    return [
        np.log2(v2),
        np.log2(h2),
        (v**3).mean() / v2**1.5,
        (jerk**3).mean() / ((jerk**2).mean() + QUIET) ** 1.5,
        np.log2((v**4).mean() / v2**2 + 1),
        np.log2((hh**2).mean() / h2**2 + 1),
        v.max() / v2**0.5,
        v.min() / v2**0.5,
        (v * hh).mean() / v2**0.5 / h2,
        np.linalg.norm(v**2 @ h) / 128 / v2 / h2**0.5,
        np.linalg.norm(hh @ h) / 128 / h2**1.5,
    ]


def coupling(spectra):
    cross = spectra.T @ spectra.conj()
    pp, qq, pq = cross[1, 1].real, cross[2, 2].real, cross[1, 2]
    horizontal = pp + qq + QUIET
    both = np.sqrt((cross[0, 0].real + QUIET) * horizontal)
    with_vertical = [np.linalg.norm(part) / both for part in (cross[0, 1:].real, cross[0, 1:].imag)]
    return [*with_vertical, np.hypot(pp - qq, 2 * pq.real) / horizontal, 2 * abs(pq.imag) / horizontal]


def rhythm(power):
    edges = (1, 2, 3, 5, 7, 9, 11, 13, 16, 20, 25, 32, 40, 48, 57)
    share = power[2:57] / (power[2:57].sum() + QUIET)
    correlation = np.cos(2 * np.pi * np.outer(np.arange(65), np.arange(2, 57)) / 128) @ share
    return [
        *(np.log2(power[low:high].sum() + QUIET) for low, high in pairwise(edges)),
        (2 + share[:19].argmax()) / 4,
        share[:19].max(),
        entropy(power[2:57]),
        *(correlation[low:high].max() for low, high in pairwise((8, 16, 26, 40, 65))),
        correlation[3:33].min(),
    ]


def extended_features(frame, gravity=True):
    up = up_of(frame, gravity)
    across = np.linalg.svd(up[None])[2][1:]  # any two horizontal axes must do
    upright = (frame - frame.mean(0)) @ np.vstack([up, across]).T
    blocks = upright.reshape(8, 16, 3).var(1)
    steadiness = [np.log2(end(side) + QUIET) for side in (blocks[:, 0], blocks[:, 1:].sum(1)) for end in (min, max)]
    window = np.hanning(129)[:-1]
    spectra = np.fft.rfft(upright * window[:, None], axis=0) * np.sqrt(2 / (window**2).mean()) / 128
    power = np.abs(spectra) ** 2
    couplings = [coupling(spectra[low:high]) for low, high in pairwise((1, 5, 13, 21, 57))]
    rhythms = rhythm(power[:, 0]), rhythm(power[:, 1:].sum(1))
    return np.concatenate([waveform(upright[:, 0], upright[:, 1:]), steadiness, *couplings, *rhythms])


def calibration(poses):
    """The gains and offsets that put the poses nearest the unit sphere."""
    from scipy.optimize import least_squares

    fitted = least_squares(lambda p: np.linalg.norm(poses * p[:3] + p[3:], axis=1) - 1, [1, 1, 1, 0, 0, 0]).x
    return fitted[:3], fitted[3:]


def cadence_prior(hz, rms_g, lasting_rms_g):
    def bell(centre_hz, octaves):
        return np.exp(-0.5 * (np.log2(hz / centre_hz) / octaves) ** 2)

    if rms_g > 0.33:
        return bell(2.4, 0.85) * (hz > 1.1) * np.where((rms_g > 0.495) & (hz < 1.6), 0.4, 1)
    if lasting_rms_g > 0.2:
        return bell(1.8, 0.5) * (hz > 1.1)
    return bell(1.5, 0.6) if lasting_rms_g > 0.075 else bell(0.8, 1.3)


def footfalls(xyz):
    """The times of the peaks that the step finder considers, in one run of movement at 32 Hz."""
    from scipy.signal import lfilter

    size = np.linalg.norm(xyz, axis=1)
    size = np.convolve(np.r_[size[0], size], [0.25, 0.5, 0.25], "valid")[::2]
    size = size[: len(size) // 8 * 8]
    change = np.diff(size, prepend=size[0])
    hz = 0.56 * 2 ** (np.arange(24) / 7)
    radius = np.exp(-1 / 16)

    def faded(values):
        return lfilter([0.6], [1, -0.4], values)

    sizes = np.zeros((30, len(size) // 8))
    for index, angle in enumerate(2 * np.pi * hz / 16):
        pole = radius * np.exp(1j * angle)
        ringing = lfilter([(1 - radius) ** 2 / np.sin(angle / 2)], [1, -2 * pole, pole**2], change)
        sizes[index] = np.sqrt(faded(np.abs(ringing[7::8]) ** 2))
    slow = sizes[:8] + np.minimum(0.7 * sizes[:8], 0.5 * (sizes[7:15] + sizes[11:19]))
    usual = 0.4 * sizes[1:13] + sizes[8:20] + 0.5 * sizes[12:24] + 0.5 * sizes[15:27]
    family = np.concatenate([slow, usual])
    energy = faded([size[max(end - 16, 0) : end].var() for end in range(8, len(size) + 1, 8)])
    taps = np.arange(-15, 16)
    band = 0
    lasting = 0
    peaks = []
    for block in range(family.shape[1]):
        lasting = max(0.8 * lasting + 0.2 * energy[block], 0.8 * energy[block])
        prior = cadence_prior(hz[:20], np.sqrt(energy[block]), np.sqrt(lasting))
        band = np.argmax(family[:, block] * prior * np.where(abs(np.arange(20) - band) <= 1, 1.2, 1))
        weakest = 0.04 * min(hz[band] / 1.5, 1) ** 1.5
        periods = taps * hz[band] / 16
        bell = np.exp(-0.5 * (periods / 0.5) ** 2)
        wave = np.cos(2 * np.pi * periods)
        wavelet = bell * (wave - np.average(wave, weights=bell))
        for at in range(max(8 * block - 16, 16), 8 * block - 8):
            before, height, after = np.convolve(size[at - 16 : at + 17], wavelet / (wavelet @ wave), "valid")
            if before < height >= max(after, weakest, 0.35 * sizes[band, block]):
                peaks.append((at + (after - before) / (2 * (2 * height - before - after))) / 16)
    return np.array(peaks)


def recent_features(features, names):
    """The means and changes over the past of one unbroken stream, by name."""

    def mean(values, seconds):
        age = np.subtract.outer(np.arange(len(values)), np.arange(len(values)))
        weights = np.tril((1 - 4 / seconds) ** np.abs(age))
        return weights @ values / weights.sum(1)

    known = dict(zip(names, features.T, strict=True))
    recent = {"freshness": 1 / np.arange(1, len(features) + 1)}
    for side in ("vertical", "horizontal"):
        for kind, prefix in (("level", f"{side}_level"), ("bands", f"{side}_band_")):
            own = np.array([known[name] for name in names[:99] if name.startswith(prefix)])
            recent[f"{side}_{kind}_change"] = np.abs(np.diff(own, prepend=own[:, :1])).mean(0)
    for name in names:
        base, _, span = name.partition("_over_")
        if span:
            recent[name] = mean(recent.get(base, known[base]), int(span[:-1]))
    return recent
