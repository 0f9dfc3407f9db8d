"""Two streams at once. Two processes share nothing, so they show the most that this machine's two cores can give."""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache

import pytest

from jigsaw import MotionPipeline, SoundPipeline

from .workloads import AUDIO, XYZ, T

ROUNDS = 15
PASSES = 20
MOST_OVER_PROCESSES = 1.1

pytestmark = pytest.mark.skipif(os.cpu_count() < 2, reason="needs two cores")


@cache
def own_pipeline(sensor, stream):
    return SoundPipeline() if sensor == "sound" else MotionPipeline()


def label(sensor, stream):
    recording = (AUDIO,) if sensor == "sound" else (XYZ, T)
    for _ in range(PASSES):
        own_pipeline(sensor, stream).process(*recording)


def seconds(mapper, sensor):
    began = time.perf_counter()
    list(mapper(label, [sensor] * 2, range(2)))
    return time.perf_counter() - began


@pytest.mark.parametrize("sensor", ["sound", "motion"])
def test_two_threads_gain_what_two_processes_do(report, sensor):
    fresh = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2, fresh) as processes:
        rounds = [[seconds(mapper, sensor) for mapper in (map, threads.map, processes.map)] for _ in range(ROUNDS)]
    in_turn, in_threads, in_processes = map(min, zip(*rounds, strict=True))
    report(
        f"{sensor}: two threads are {in_turn / in_threads:.2f} times as fast as one, "
        f"and two processes {in_turn / in_processes:.2f}"
    )
    assert in_threads <= MOST_OVER_PROCESSES * in_processes
