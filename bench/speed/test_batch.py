"""`jigsaw batch` on 10 and 100 simulated participant-days: growth of time and memory, and the gain from a second core.

Each figure is of the whole command, start-up included, in a process that may use only the stated cores.
"""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv
import pytest

from tests.location.days import make_day
from tests.signals import moving

MIDNIGHT_MS = 1_748_822_400_000
HOUR_MS = 3_600_000
DAYS_EACH = 5

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="pins itself to two of Linux's cores"
)


def write_participant(folder):
    """Beiwe's hourly files: acceleration at 10 Hz round the clock, and a fix every 30 s of a day's outings."""
    xyz = moving(("stationary", 2400), ("walking", 600), ("vehicle", 600))[0][::5].astype(float).round(6)
    day = make_day(every_s=30)
    fix_ms = (1000 * (day.t - day.t[0])).astype(np.int64) + 6 * HOUR_MS

    def write(stream, hour, ms, columns):
        stamps = np.datetime_as_string((ms := MIDNIGHT_MS + ms).astype("datetime64[ms]"))
        name = f"{np.datetime64(MIDNIGHT_MS + hour * HOUR_MS, 'ms').item():%Y-%m-%d %H_00_00}+00_00.csv"
        (folder / stream).mkdir(parents=True, exist_ok=True)
        table = pa.table({"timestamp": ms, "UTC time": stamps, **columns})
        with open(folder / stream / name, "wb") as file:
            file.write(",".join(table.column_names).encode() + b"\n")
            pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False, quoting_style="none"))

    for hour in range(24 * DAYS_EACH):
        axes = {"accuracy": ["unknown"] * len(xyz), **dict(zip("xyz", xyz.T, strict=True))}
        write("accelerometer", hour, hour * HOUR_MS + 100 * np.arange(len(xyz)), axes)
        if (rows := fix_ms // HOUR_MS == hour % 24).any():
            fixes = dict(zip(("latitude", "longitude"), day.latlon[rows].T, strict=True))
            write("gps", hour, fix_ms[rows] + hour // 24 * 24 * HOUR_MS, fixes | {"accuracy": [8.0] * rows.sum()})
    return folder


def measure(study, out, cores):
    """Wall and CPU seconds, and the peak megabytes of the command and its workers together."""
    allowed, began, peak = sorted(os.sched_getaffinity(0))[:cores], time.perf_counter(), 0
    cpu_before = sum(os.times()[2:4])
    command = [sys.executable, "-m", "jigsaw", "batch", study, "-o", out]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=lambda: os.sched_setaffinity(0, allowed)) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(process.memory_info().rss for process in (run, *run.children())))
            time.sleep(0.05)
    assert run.returncode == 0
    return time.perf_counter() - began, sum(os.times()[2:4]) - cpu_before, peak / 1e6


def test_time_is_linear_memory_flat_and_a_second_core_used(tmp_path, report):
    one, found = write_participant(tmp_path / "one"), {}
    for days in (10, 100):
        for number in range(days // DAYS_EACH):
            shutil.copytree(one, tmp_path / str(days) / f"p{number}", copy_function=os.link)
    for days, cores in ((10, 1), (10, 2), (100, 1), (100, 2)):
        found[days, cores] = seconds, cpu_s, mb = measure(
            tmp_path / str(days), out := tmp_path / f"{days}-{cores}", cores
        )
        assert len((out / "days.csv").read_text().splitlines()) == 1 + days
        report(f"batch, {days} participant-days, cores {cores}: {seconds:.1f} s, CPU {cpu_s:.1f} s, peak {mb:.0f} MB")
    again_s, *_ = measure(tmp_path / "100", out, 2)
    shutil.rmtree(tmp_path)
    growth, speedup = found[100, 1][0] / found[10, 1][0], found[100, 1][0] / found[100, 2][0]
    report(
        f"batch: ten times the days take {growth:.1f}x; two cores give {speedup:.2f}x; a rerun takes {again_s:.1f} s"
    )
    assert growth < 11
    assert found[100, 2][2] < 1.2 * found[10, 2][2]
    seconds, cpu_s, _ = found[100, 2]
    assert cpu_s / seconds >= 1.7  # both cores are kept busy; test_threads.py shows how much this machine gains by it
