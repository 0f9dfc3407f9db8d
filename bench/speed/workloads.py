"""The made-up input that every benchmark shares, and the yardstick."""

import numpy as np
import pyfftw

from tests.signals import moving, sounding

SOUND_FRAMES, MOTION_FRAMES = 4000, 2048
_rng = np.random.default_rng(0)

# The added hiss keeps every frame above the silence threshold.
AUDIO = np.resize(sounding(("voice", 16), ("street", 8), ("typing", 8), ("shower", 8)), SOUND_FRAMES * 512)
AUDIO = (AUDIO + _rng.normal(0, 0.01, len(AUDIO))).astype(np.float32)
XYZ = np.resize(moving(("walking", 60), ("cycling", 60), ("vehicle", 60))[0], (MOTION_FRAMES * 200, 3)).astype("f4")
T = np.arange(len(XYZ)) / 50 + _rng.uniform(0, 0.002, len(XYZ))
XYZ_32_HZ = XYZ[: MOTION_FRAMES * 128]


def bare_fft(length, transforms):
    """A function that does so many of pyFFTW's patiently planned real transforms, on data that stays in cache."""
    batch = {128: 64, 512: 20}[length]
    assert transforms % batch == 0
    source = pyfftw.empty_aligned((batch, length), np.float32)
    spectra = pyfftw.empty_aligned((batch, length // 2 + 1), np.complex64)
    plan = pyfftw.FFTW(source, spectra, flags=["FFTW_PATIENT"])
    source[:] = _rng.normal(size=source.shape)

    def run():
        for _ in range(transforms // batch):
            plan.execute()

    return run
