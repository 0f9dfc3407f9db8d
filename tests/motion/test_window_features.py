from dataclasses import replace

import numpy as np
import pytest

from jigsaw import InputError, MotionPipeline
from jigsaw.models import Framing
from jigsaw.motion import FEATURE_SETS, window_features
from tests.motion import window_twins as twins
from tests.signals import moving

pytestmark = pytest.mark.usefixtures("simd")
YANG, VO, GARAKANI = (FEATURE_SETS[name].framing for name in ("yang", "vo", "garakani"))
XYZ = moving(("walking", 30), ("running", 20), ("cycling", 30))[0]


def everything(xyz, framing):
    """All of a family's columns, which for Yang no one set holds."""
    found = {}
    for name in ("yang-posture", "yang-magnitude") if framing.family == "yang" else (framing.family,):
        found |= zip(FEATURE_SETS[name].names, window_features(xyz, name, framing=framing).T, strict=True)
    return np.column_stack([found[name] for name in MotionPipeline(model=framing.family).feature_names])


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize(
    "framing",
    [
        YANG,
        Framing("yang", 36, 512, 200, dejitter_g=0.05, dejitter_span=15),
        Framing("yang", 20, 68, 68, dejitter_span=3),
        VO,
        *(replace(VO, wavelet_levels=levels) for levels in (0, 1, 3)),
        Framing("vo", 100, 300, 77, wavelet_levels=3),
        GARAKANI,
        Framing("garakani", 50, 256, 256, wavelet_levels=4),
        Framing("garakani", 25, 64, 50, wavelet_levels=4),
    ],
    ids=str,
)
@pytest.mark.parametrize("upside", [1, -1])
def test_agrees_with_its_twin(framing, upside):
    found, expected = everything(XYZ * upside, framing), twins.features(XYZ * upside, framing)
    assert found.shape == expected.shape
    assert len(found) > 8
    assert (np.abs(found - expected) <= 3e-4 * np.abs(expected).max(0) + 1e-6).all()


def test_the_sets_are_as_large_as_the_papers_say():
    sizes = {"yang": 15, "yang-magnitude": 7, "yang-selected": 9, "yang-simplified": 7, "vo-time": 11, "vo-fft": 80}
    for name, size in (sizes | {"garakani": 72}).items():
        assert window_features(XYZ, name).shape[1] == size


def test_garakanis_figure_8():
    """Its means and largest frequency values, from a phone at rest."""
    found = window_features(np.tile([-0.316024391, -0.442604629, -0.69376551], (128, 1)), "garakani").reshape(3, 24)
    np.testing.assert_allclose(found[:, 22], [1636.293335, 3209.607422, 7885.792969], rtol=1e-5)


def test_the_dejitter_filter_stills_a_resting_phone():
    resting = np.random.default_rng(0).normal([0, 0, -1], 2.3 / 290, (3200, 3))
    raw = window_features(resting, "yang-magnitude", framing=replace(YANG, dejitter_g=0, dejitter_span=1))
    assert (window_features(resting, "yang-magnitude")[:, 1] < 0.6 * raw[:, 1]).all()


def test_vos_window_starts_at_a_footfall():
    """So a regular walk has one spectrum wherever the window falls. Every other trough is too shallow to count."""
    phase = 2 * np.pi * np.arange(1600) / 50
    y = 1 + 0.3 * np.cos(phase) + 0.3 * np.cos(2 * phase + np.pi)
    found = window_features(np.column_stack([0 * phase, y, np.sin(phase)]), "vo", framing=replace(VO, wavelet_levels=0))
    np.testing.assert_array_equal(found[:, 0], 1)
    assert np.ptp(found, axis=0).max() < 1e-5


@pytest.mark.parametrize("framing", [YANG, VO, GARAKANI])
@pytest.mark.parametrize("value", [0, 1, 1e-30])
def test_a_constant_signal_has_finite_features(framing, value):
    assert np.isfinite(everything(np.full((700, 3), value), framing)).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: window_features(XYZ * 9.81, "vo"), "not in g"),
        (lambda: window_features(XYZ * np.nan, "vo"), "NaN"),
        (lambda: window_features(XYZ, "lu"), "must be one of"),
        (lambda: window_features(XYZ, "vo", framing=YANG), "family"),
        (lambda: replace(VO, length=324), "length"),
        (lambda: replace(YANG, dejitter_span=4), "odd"),
        (lambda: replace(GARAKANI, hop=129), "hop"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
