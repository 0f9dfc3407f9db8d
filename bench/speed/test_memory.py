"""Resident memory: over a simulated week of pushes to each pipeline, and at its peak for ten years of positions."""

import mmap
import multiprocessing
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from jigsaw import MotionPipeline, SoundPipeline
from tests.signals import moving, sounding

from . import files

DAY_S = 86_400
MOST_GROWTH_KB = 256  # under 5 bytes for each push after the first day
PUSH_S = 10
TEN_YEARS = 3650
MOST_BYTES_A_FIX = 200
MOST_TIMELINE_MB = 250
_ANALYSE = """
import re, sys, jigsaw
travel = jigsaw.analyze(*sys.argv[1:]).summary["travel"]
peak_kb = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(int(peak_kb) * 1024, travel["fixes"], travel["stays"])
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads resident memory from /proc")


def resident_kb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE // 1024


def motion_pushes():
    """Jittered 50 Hz, calibrating itself, with the device handled every ten minutes."""
    xyz, t = moving(("walking", 120), ("stationary", 360), ("vehicle", 120))
    pipeline, chunks = MotionPipeline(auto_calibrate=True), np.split(xyz, 600 // PUSH_S)

    def push(at):
        if at % 600 == 0:
            pipeline.interaction(at + 1, at + 2)
        return pipeline.push(chunks[at // PUSH_S % len(chunks)], at + t[: 50 * PUSH_S])

    return push


def sound_pushes():
    """8 kHz, two thirds of it loud enough to classify."""
    samples = sounding(("voice", 20), ("silence", 20), ("street", 20))
    pipeline, chunks = SoundPipeline(), np.split(samples, 60 // PUSH_S)
    return lambda at: pipeline.push(chunks[at // PUSH_S % len(chunks)])


def week(pushes):
    push, rows, resident = pushes(), 0, []
    for day in range(7):
        rows += sum(len(push(at)) for at in range(day * DAY_S, (day + 1) * DAY_S, PUSH_S))
        resident.append(resident_kb())
    return rows, max(resident) - resident[0]


@pytest.mark.parametrize(("name", "pushes"), [("motion", motion_pushes), ("sound", sound_pushes)])
def test_memory_is_flat_over_a_week(report, name, pushes):
    """In a fresh process, since what other benchmarks left in this one's heap comes and goes."""
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        rows, growth = fresh.apply(week, [pushes])
    report(f"{name}, a week in {7 * DAY_S // PUSH_S:,} pushes: {rows:,} rows, {growth} kB of growth after day 1")
    assert rows > 7 * DAY_S / 5
    assert growth < MOST_GROWTH_KB


def analysed(path):
    """The peak bytes of a fresh process that writes all results, the interpreter included; and its fixes and stays."""
    figures = subprocess.check_output([sys.executable, "-c", _ANALYSE, path, path.parent / "results"])
    assert (path.parent / "results/report.html").exists()
    path.unlink()
    return map(int, figures.split())


def test_ten_years_of_fixes(tmp_path, report):
    peak, fixes, _ = analysed(files.write_records(tmp_path / "Records.json", TEN_YEARS, every_s=120))
    report(f"ten years of Records.json, {fixes:,} fixes: peak {peak / 1e6:.0f} MB, {peak / fixes:.0f} bytes a fix")
    assert fixes > 2_600_000
    assert peak / fixes <= MOST_BYTES_A_FIX


def test_ten_years_of_visits(tmp_path, report):
    peak, _, stays = analysed(files.write_timeline(tmp_path / "Timeline.json", TEN_YEARS))
    report(f"ten years of Timeline.json, {stays:,} stays: peak {peak / 1e6:.0f} MB")
    assert stays >= 7300
    assert peak / 1e6 <= MOST_TIMELINE_MB
