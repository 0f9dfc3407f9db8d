import subprocess
import sys

import numpy as np
import pytest

from jigsaw import Calibration

GAIN, OFFSET = np.array([1.04, 0.97, 1.02]), np.array([0.06, -0.08, 0.03])
FACES = np.concatenate([np.eye(3), -np.eye(3)])


def record(path, poses):
    """Ten seconds at 50 Hz in each pose, from a sensor that GAIN and OFFSET correct."""
    true = np.repeat(poses, 500, 0)
    readings = (true - OFFSET) / GAIN + np.random.default_rng(0).normal(0, 0.003, true.shape)
    table = np.column_stack([np.arange(len(true)) / 50, readings])
    np.savetxt(path, table, "%.5f", ",", header="time,x,y,z", comments="")


def calibrate(folder, *arguments):
    command = [sys.executable, "-m", "jigsaw", "calibrate", "poses.csv", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("flags", [(), ("--held",)])
def test_six_faces_give_the_gains_and_offsets(tmp_path, flags):
    record(tmp_path / "poses.csv", FACES)
    done = calibrate(tmp_path, *flags)
    assert done.returncode == 0, done.stderr
    found = Calibration.load(tmp_path / "calibration.json")
    np.testing.assert_allclose(found.gain, GAIN, atol=0.002)
    np.testing.assert_allclose(found.offset, OFFSET, atol=0.002)


def test_too_few_poses_are_refused_with_advice(tmp_path):
    record(tmp_path / "poses.csv", FACES[:3])
    done = calibrate(tmp_path)
    assert done.returncode == 2
    assert "poses.csv" in done.stderr
    assert "six faces" in done.stderr
    assert not (tmp_path / "calibration.json").exists()


def test_the_input_is_never_overwritten(tmp_path):
    record(tmp_path / "poses.csv", FACES)
    before = (tmp_path / "poses.csv").read_bytes()
    assert calibrate(tmp_path, "-o", "poses.csv").returncode == 2
    assert (tmp_path / "poses.csv").read_bytes() == before
