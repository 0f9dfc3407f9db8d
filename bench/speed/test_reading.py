"""Files to labels: speed beside pyarrow's bare CSV reader, growth with size, and peak memory.

Each figure comes from a fresh process, after a run on a small file that pays for the imports.
"""

import json
import os
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pytest
import soundfile

from tests.signals import moving, sounding

from . import files

ROUNDS = 3
MOST_MB = 400
_MEASURE = """
import json, re, sys, time
from {module} import {function} as run
warm, path, rounds = sys.argv[1:]
run(warm)
wall, cpu = [], []
for _ in range(int(rounds)):
    began = time.perf_counter(), time.process_time()
    run(path)
    wall.append(time.perf_counter() - began[0])
    cpu.append(time.process_time() - began[1])
peak_kb = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(json.dumps(dict(wall=min(wall), cpu=min(cpu), mb=peak_kb * 1024 / 1e6)))
"""
_BESIDE_JSON = """
import json, sys, time
from jigsaw import analyze
path, out, rounds = sys.argv[1:]
def cpu_s(work):
    began = time.process_time()
    work()
    return time.process_time() - began
works = (lambda: json.load(open(path, encoding="utf-8")), lambda: analyze(path), lambda: analyze(path, out))
times = [[cpu_s(work) for work in works] for _ in range(int(rounds))]
print(json.dumps([min(column) for column in zip(*times)]))
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads peak memory from /proc")


def write_csv(path, hours):
    """100 Hz, epoch milliseconds and m/s² to five decimals."""
    xyz = moving(("walking", 60), ("stationary", 120), ("vehicle", 60))[0].astype(float)
    xyz = np.resize((np.repeat(xyz, 2, axis=0) * 9.80665).round(5), (36_000, 3))
    schema = pa.schema({"time": pa.int64(), **dict.fromkeys("xyz", pa.float64())})
    with pyarrow.csv.CSVWriter(path, schema) as writer:
        for part in range(round(hours * 10)):
            ms = 1_700_000_000_000 + 10 * (part * len(xyz) + np.arange(len(xyz)))
            writer.write(pa.table([ms, *xyz.T], schema=schema))
    return path


def write_wav(path, hours):
    """16 kHz, 16 bits, mono."""
    samples = np.repeat(sounding(("voice", 18), ("street", 18)), 2)
    with soundfile.SoundFile(path, "w", 16_000, 1, "PCM_16") as file:
        for _ in range(round(hours * 100)):
            file.write(samples)
    return path


def measure(warm, path, module="jigsaw", function="analyze"):
    code = _MEASURE.format(module=module, function=function)
    env = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}  # it would hold pyarrow back
    return json.loads(subprocess.check_output([sys.executable, "-c", code, warm, path, str(ROUNDS)], env=env))


@pytest.mark.parametrize(("write", "suffix", "hours"), [(write_csv, "csv", 2), (write_wav, "wav", 0.3)])
def test_time_is_linear_and_memory_flat(tmp_path, report, write, suffix, hours):
    warm, found = write(tmp_path / f"warm.{suffix}", 0.1), []
    for length in (hours, 10 * hours):
        path = write(tmp_path / f"long.{suffix}", length)
        found.append(last := measure(warm, path))
        size = path.stat().st_size / 1e6
        figures = "{wall:.2f} s, CPU {cpu:.2f} s, peak {mb:.0f} MB".format_map(last)
        report(f"{suffix}, {length:g} h, {size:.0f} MB: {figures}")
        path.unlink()
    short, long = found
    assert long["cpu"] < 15 * short["cpu"]
    assert long["mb"] < min(MOST_MB, short["mb"] + 50)


def test_csv_to_labels_keeps_up_with_a_bare_read(tmp_path, report):
    warm, path = write_csv(tmp_path / "warm.csv", 0.1), write_csv(tmp_path / "long.csv", 20)
    ours, bare = measure(warm, path), measure(warm, path, "pyarrow.csv", "read_csv")
    path.unlink()
    for clock in ("wall", "cpu"):
        report(f"{clock}: analyze {ours[clock]:.2f} s, read_csv {bare[clock]:.2f} s, {ours[clock] / bare[clock]:.2f}x")
    assert ours["wall"] <= 1.5 * bare["wall"]


@pytest.mark.parametrize(("name", "days"), [("Records.json", 365), ("Timeline.json", 3650)])
def test_a_location_history_is_analysed_beside_json_load(tmp_path, report, name, days):
    """The limit is for the diary and the daily figures. The time with the tables and the report is shown beside it."""
    path = files.HISTORIES[name](tmp_path / name, days)
    command = [sys.executable, "-W", "ignore", "-c", _BESIDE_JSON, path, tmp_path / "results", str(ROUNDS)]
    load, analysis, with_files = json.loads(subprocess.check_output(command))
    path.unlink()
    report(
        f"{days} days of {name}: json.load {load:.2f} s, analyze {analysis:.2f} s ({analysis / load:.2f}x), "
        f"with its files {with_files:.2f} s ({with_files / load:.2f}x)"
    )
    assert analysis <= 3 * load
