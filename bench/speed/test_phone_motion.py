"""Acceleration as phones give it, at 100 Hz, beside two bare transforms a frame."""

import os
import subprocess
import sys

import numpy as np
from scipy.signal import resample_poly

from jigsaw import MotionPipeline, analyze, count_steps

from .workloads import MOTION_FRAMES, XYZ, bare_fft

FFTS = bare_fft(128, 2 * MOTION_FRAMES)
XYZ_100_HZ = np.ascontiguousarray(resample_poly(XYZ, 2, 1), np.float32)
JITTERED = np.arange(len(XYZ_100_HZ)) / 100 + np.random.default_rng(0).uniform(0, 0.002, len(XYZ_100_HZ))


def test_jittered(race):
    pipeline = MotionPipeline()
    assert (
        race("jittered 100 Hz / bare FFTs", lambda: pipeline.process(XYZ_100_HZ, JITTERED), FFTS, MOTION_FRAMES) <= 11
    )


def test_evenly_spaced(race):
    pipeline = MotionPipeline(100)
    assert race("even 100 Hz / bare FFTs", lambda: pipeline.process(XYZ_100_HZ), FFTS, MOTION_FRAMES) <= 8


def test_steps(race):
    assert race("steps at 100 Hz / bare FFTs", lambda: count_steps(XYZ_100_HZ, JITTERED), FFTS, MOTION_FRAMES) <= 14


def write_csv(path, seconds):
    table = np.column_stack([1.7e9 + JITTERED, XYZ_100_HZ])[: 100 * seconds]
    np.savetxt(path, table, "%.3f", ",", header="time,x,y,z", comments="")
    return path


def test_analysis(race, tmp_path):
    path = write_csv(tmp_path / "long.csv", 4 * MOTION_FRAMES)
    assert race("analyze of a 100 Hz CSV / bare FFTs", lambda: analyze(path), FFTS, MOTION_FRAMES) <= 90


def test_the_command_on_a_short_file(race, tmp_path):
    path = write_csv(tmp_path / "short.csv", 30)

    def python(*arguments):
        return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    def children_cpu():
        return sum(os.times()[2:4])

    ours = python("-m", "jigsaw", "analyze", path, "-o", tmp_path / "out")
    theirs = python("-c", "import numpy")
    assert race("jigsaw analyze of 30 s / import numpy", ours, theirs, rounds=7, clock=children_cpu) <= 5
