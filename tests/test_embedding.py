"""What a host program may rely on: a light import, no allocation a frame, threads and worker processes."""

import multiprocessing
import os
import platform
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from jigsaw import InputError, MotionPipeline, SoundPipeline, Timeline
from tests.signals import assert_same, moving, sounding

ROOT = Path(__file__).parent.parent

COUNT = """
import ctypes, sys
import numpy as np
import jigsaw
from tests.signals import moving, sounding

counter = ctypes.c_long.in_dll(ctypes.CDLL(sys.argv[1]), "allocations")
xyz = np.tile(moving(("walking", 40), ("stationary", 40))[0], (400, 1))
t, samples = np.arange(len(xyz)) / 50, np.tile(sounding(("voice", 5), ("silence", 5), ("street", 6)), 200)
jobs = [(jigsaw.motion.frame_features, xyz), (jigsaw.sound.frame_features, samples)]
for options in ({}, {"model": "paper"}, {"fft": "fftw"}):
    jobs += [(jigsaw.MotionPipeline(auto_calibrate=True, **options).process, xyz, t)]
    jobs += [(jigsaw.SoundPipeline(**options).process, samples)]
jobs += [(jigsaw.motion.StepCounter().process, xyz, t)]
for run, *columns in jobs:
    counts = []
    for share in (1, 10, 1):
        before = counter.value
        run(*(column[: len(column) // share] for column in columns))
        counts.append(counter.value - before)
    print(*counts[1:])
"""


def python(code, *arguments, **environment):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="counts allocations through glibc")
def test_thousands_more_frames_need_no_more_allocations(tmp_path):
    counter = tmp_path / "counter.so"
    subprocess.run(["cc", "-shared", "-fPIC", ROOT / "tests/count_allocations.c", "-o", counter], check=True)
    printed = python(COUNT, counter, LD_PRELOAD=str(counter), PYTHONMALLOC="malloc")
    few, many = np.array([line.split() for line in printed.splitlines()], int).T
    assert (few > 0).all()
    assert (many - few < 20).all()  # NumPy keeps small buffers for reuse, but not large ones


def test_a_first_result_loads_only_numpy_and_changes_nothing():
    code = """
import sys, threading, warnings
import numpy as np
before, filters = set(sys.modules), warnings.filters[:]
import jigsaw
jigsaw.MotionPipeline(50).process(np.ones((500, 3)))
jigsaw.SoundPipeline().process(np.ones(20000))
assert threading.active_count() == 1 and warnings.filters == filters
assert np.float32(1e-38) / np.float32(10) > 0, "denormals are still flushed"
print(*sorted({name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names))
"""
    assert {name for name in python(code).split() if "cython" not in name} <= {"jigsaw", "numpy"}


def test_an_instruction_set_that_is_not_here_is_named(monkeypatch):
    monkeypatch.setenv("JIGSAW_SIMD", "mmx")
    with pytest.raises(InputError, match="runs only portable"):
        SoundPipeline()


STREAMS = {
    "motion": lambda: (MotionPipeline(50, auto_calibrate=True), moving(("walking", 9))[0]),
    "sound": lambda: (SoundPipeline(), sounding(("voice", 0.7))),
    "resampled sound": lambda: (SoundPipeline(16_000), np.repeat(sounding(("voice", 0.7)), 2)),
}


@pytest.mark.parametrize("stream", STREAMS)
def test_a_long_stream_holds_no_more_memory(stream):
    pipeline, chunk = STREAMS[stream]()
    held = []
    tracemalloc.start()
    try:
        for _ in range(2):
            assert sum(len(pipeline.push(chunk)) for _ in range(1000)) > 400
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[1] - held[0] < 4000  # half a pointer a push


@pytest.mark.parametrize("stream", STREAMS)
def test_threads_that_share_a_pipeline_take_turns(stream):
    pipeline, chunk = STREAMS[stream]()
    with ThreadPoolExecutor(4) as threads:
        parts = [part for part in threads.map(pipeline.push, [chunk] * 400) if len(part)]
    shared = Timeline.concatenate([*sorted(parts, key=lambda part: part.start[0]), pipeline.flush()])
    assert_same(shared, pipeline.process(np.concatenate([chunk] * 400)))


@pytest.mark.parametrize("stream", STREAMS)
def test_threads_that_share_a_pipeline_each_get_their_own_recording_s_rows(stream):
    pipeline, chunk = STREAMS[stream]()
    recordings = [np.concatenate([chunk] * count) for count in range(100, 116)]
    with ThreadPoolExecutor(4) as threads:
        shared = list(threads.map(pipeline.process, recordings))
    for found, samples in zip(shared, recordings, strict=True):
        assert_same(found, pipeline.process(samples))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_pipelines_go_to_worker_processes(method):
    jobs = [(MotionPipeline(50), moving(("walking", 30))[0]), (SoundPipeline(model="paper"), sounding(("voice", 4)))]
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as workers:
        for pipeline, samples in jobs:
            assert_same(workers.submit(pipeline.process, samples).result(60), pipeline.process(samples))
