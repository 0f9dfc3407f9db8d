from pathlib import Path

import numpy as np
import pytest

import jigsaw
from jigsaw import Calibration, CalibrationError, ModelError, MotionPipeline
from jigsaw.motion import Calibrator
from tests.signals import moving, resting

from . import twins

FACES = np.vstack([np.eye(3), -np.eye(3)])
FAULTY = {"gain": (1.05, 0.95, 1.03), "offset": (0.1, -0.1, 0.07)}


def scattered(count, seed):
    directions = np.random.default_rng(seed).normal(size=(count, 3))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def error_on_new_poses(calibration, gain, offset):
    truth = scattered(200, seed=99)
    return np.abs(calibration.apply(truth * gain + offset) - truth).max()


def test_six_faces_give_the_gains_and_offsets():
    assert error_on_new_poses(jigsaw.calibrate(*resting(FACES, **FAULTY)), **FAULTY) < 1e-3


def test_agrees_with_a_general_least_squares_fit():
    poses = scattered(30, 1) * FAULTY["gain"] + FAULTY["offset"] + np.random.default_rng(0).normal(0, 5e-4, (30, 3))
    t = (100 * np.arange(30)[:, None] + np.arange(200) / 50).ravel()
    found, (gain, offset) = jigsaw.calibrate(np.repeat(poses, 200, 0), t), twins.calibration(poses)
    np.testing.assert_allclose([found.gain, found.offset], [gain, offset], atol=1e-4)


def test_raw_counts_become_g():
    counts = {"gain": (305, 299, 296), "offset": (25, 26, -27)}
    assert error_on_new_poses(jigsaw.calibrate(*resting(scattered(12, 2), **counts)), **counts) < 2e-3


def test_a_steady_lift_is_left_out():
    xyz, t = resting(scattered(20, 3), **FAULTY)
    xyz[:300] *= 1.15
    found = jigsaw.calibrate(xyz, t)
    assert found.outliers == 1
    assert error_on_new_poses(found, **FAULTY) < 2e-3


@pytest.mark.parametrize(
    ("directions", "cause"),
    [
        (FACES[:3], "only 3 different still poses"),
        (scattered(20, 4) * [1, 1, 0], "do not face enough different ways"),
        (scattered(20, 4) * 0.2 + [0, 0, 1], "do not face enough different ways"),
    ],
)
def test_refuses_poses_that_do_not_span_the_sphere(directions, cause):
    with pytest.raises(CalibrationError, match=cause):
        jigsaw.calibrate(*resting(directions))


def test_chunks_and_a_long_stream_need_no_more_poses():
    xyz, t = resting(scattered(300, 5), **FAULTY)
    calibrator = Calibrator()
    for first in range(0, len(t), 777):
        calibrator.push(xyz[first : first + 777], t[first : first + 777])
    assert calibrator.poses == 64
    assert calibrator.fit() == jigsaw.calibrate(xyz, t)


@pytest.mark.parametrize("seed", range(5))
def test_the_pipeline_calibrates_itself_from_scattered_rests(seed):
    rng = np.random.default_rng(seed)
    faulty = {"gain": 1 + rng.choice([-0.05, 0.05], 3), "offset": rng.choice([-0.1, 0.1], 3)}
    walk = moving(("walking", 20))[0] * faulty["gain"] + faulty["offset"]
    rests = [resting([way], seconds=10, seed=i, **faulty)[0] for i, way in enumerate(scattered(20, seed))]
    frames = []
    pipeline = MotionPipeline(50, auto_calibrate=True, on_frames=frames.append)
    pipeline.process(np.concatenate([part for rest in rests for part in (walk, rest)])[:-50])
    assert error_on_new_poses(pipeline.calibration, **faulty) < 2e-3
    assert frames[0].vertical[-1].mean() == pytest.approx(1, abs=2e-3)


def test_a_given_calibration_normalises_the_stream(tmp_path):
    xyz, t = moving(("walking", 40))
    Calibration((1 / 300,) * 3, (-0.5,) * 3).save(tmp_path / "device.json")
    frames = []
    MotionPipeline(calibration=tmp_path / "device.json", on_frames=frames.append).process((xyz + 0.5) * 300, t)
    MotionPipeline(on_frames=frames.append).process(xyz, t)
    np.testing.assert_allclose(frames[0].vertical, frames[1].vertical, atol=1e-4)


def test_format_1_still_opens():
    found = Calibration.load(Path(__file__).with_name("calibration-v1.json"))
    assert found == Calibration((0.95, 1.05, 0.97), (-0.1, 0.1, -0.07), 0.0002, 12, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "damaged"),
        ("[1]", "not a calibration"),
        ('{"kind": "jigsaw-calibration", "version": 2}', "upgrade"),
        ('{"kind": "jigsaw-calibration", "version": 1, "gain": [1, 1]}', "damaged"),
        ('{"kind": "jigsaw-calibration", "version": 1, "gain": [1, NaN, 1], "offset": [0, 0, 0]}', "damaged"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, text, cause):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(ModelError, match=f"bad.json.*{cause}"):
        Calibration.load(tmp_path / "bad.json")
