"""Gates: reading a file, beside the fastest library that reads the same one."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile

import jigsaw
from tests.io.samples import table, walk, write

from . import files
from .test_reading import write_csv, write_wav

_PEAK = """
import re, sys, jigsaw
jigsaw.read(sys.argv[1]).describe()
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6)
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads peak memory from /proc")


def read_through(path):
    return lambda: jigsaw.read(path).describe()


def peak_mb(path):
    return float(subprocess.check_output([sys.executable, "-c", _PEAK, path]))


def test_csv_beside_polars(tmp_path, race):
    polars = pytest.importorskip("polars")
    path = write_csv(tmp_path / "a.csv", 3)
    assert race("CSV row, polars", read_through(path), lambda: polars.read_csv(path), 3 * 360_000, rounds=7) < 1.3


def test_wav_beside_soundfile(tmp_path, race):
    """Jigsaw also measures the level, which soundfile does not."""
    path = write_wav(tmp_path / "a.wav", 0.5)

    def theirs():
        for _ in soundfile.blocks(path, 1 << 18, dtype="float32"):
            pass

    assert race("second of WAV, soundfile", read_through(path), theirs, 1800, rounds=7) < 1


@pytest.mark.parametrize("suffix", files.WEARABLES)
def test_wearables_beside_actfast(tmp_path, race, suffix):
    actfast = pytest.importorskip("actfast")
    path = files.WEARABLES[suffix](tmp_path / f"a.{suffix}", 12)
    t, xyz = jigsaw.read(path).accel.arrays()
    theirs = next(series for series in actfast.read(path)["timeseries"].values() if "acceleration" in series)
    np.testing.assert_allclose(xyz, theirs["acceleration"], rtol=0, atol=1e-6)
    # It ignores the time zone, and steps through a .cwa block at the nominal rate.
    assert np.ptp(theirs["datetime"] / 1e9 - t) < 0.05
    assert race(f".{suffix} sample, actfast", read_through(path), lambda: actfast.read(path), len(t), rounds=3) < 1


@pytest.mark.parametrize("name", files.HISTORIES)
def test_a_location_history_beside_json_load(tmp_path, race, name):
    path = files.HISTORIES[name](tmp_path / name, 90)
    assert (
        race(f"day of {name}, json.load", read_through(path), lambda: json.loads(path.read_bytes()), 90, rounds=9) < 3
    )


@on_linux
def test_a_location_history_costs_only_its_fixes(tmp_path, report):
    short, long = (peak_mb(files.write_records(tmp_path / "Records.json", days)) for days in (30, 365))
    bytes_a_fix = 1e6 * (long - short) / ((365 - 30) * 1440)
    report(f"a year of Records.json: peak {long:.0f} MB, {bytes_a_fix:.0f} bytes a fix")
    assert bytes_a_fix < 200


def test_start_up_beside_numpy(tmp_path, race):
    """Imports and the reading of a 30 s CSV. The rest of `analyze` is not in it."""
    path = write(tmp_path / "a.csv", table("time,x,y,z", *walk(30, 100)))

    def run(code):
        return lambda: subprocess.run([sys.executable, "-c", code, path], check=True)

    def children_cpu():
        return sum(os.times()[2:4])

    ours = run("import sys, jigsaw; jigsaw.read(sys.argv[1]).describe()")
    assert race("start-up and read, import numpy", ours, run("import numpy"), rounds=7, clock=children_cpu) < 2.5
