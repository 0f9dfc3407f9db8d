import json
import re
import subprocess
import sys

import numpy as np

from tests.io.samples import epoch, table, walk, write

from .running import assert_refused, jigsaw

T, XYZ = walk(40)
LOG = table("time,x,y,z", epoch(1000, T), XYZ)


def test_the_summary_is_printed_and_written(tmp_path):
    done = jigsaw("analyze", write(tmp_path / "log.csv", LOG), "-o", tmp_path / "out", "--tz", "Asia/Tokyo")
    assert (done.returncode, done.stderr) == (0, "")
    steps = json.loads((tmp_path / "out" / "summary.json").read_text())["motion"]["steps"]
    assert abs(steps - 1.9 * 40) <= 4
    for text in ("2,000 rows", "50 Hz", "2024-03-14 18:26:53 +09:00", "walking", f"{steps} steps", "Wrote motion.csv"):
        assert text in done.stdout


def test_the_zone_may_be_spelled_out(tmp_path):
    done = jigsaw("analyze", write(tmp_path / "log.csv", LOG), "-o", tmp_path / "out", "--timezone", "Asia/Tokyo")
    assert "18:26:53 +09:00" in done.stdout


def test_a_plain_run_leaves_out_the_imports_that_would_slow_its_start(tmp_path):
    command = ["-m", "jigsaw", "analyze", write(tmp_path / "log.csv", LOG), "-o", tmp_path / "out"]
    done = subprocess.run([sys.executable, "-X", "importtime", *command], capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "jinja2" in loaded
    assert not loaded & {"pyarrow", "jigsaw._native.sound", "jigsaw._native.gps", "jigsaw.location._journey.stream"}


def test_a_warning_is_printed_once(tmp_path):
    done = jigsaw("analyze", write(tmp_path / "log.csv", table("time,x,y,z", *walk(60, 5))), "-o", tmp_path / "out")
    assert (done.returncode, done.stderr) == (0, "")
    assert sum(line.startswith("Warning") and " Hz" in line for line in done.stdout.splitlines()) == 1


def test_bad_input_writes_nothing(tmp_path):
    done = jigsaw("analyze", write(tmp_path / "log.csv", table("x,y,z", XYZ)), "-o", tmp_path / "out")
    assert_refused(done, "log.csv", "--rate")
    assert not (tmp_path / "out").exists()


def test_a_file_is_no_folder_for_results(tmp_path):
    log = write(tmp_path / "log.csv", LOG)
    assert_refused(jigsaw("analyze", log, "-o", log), "not a folder", "-o")
    assert log.read_text() == LOG


def test_wide_figures_stay_apart_and_in_line(tmp_path):
    minutes = np.arange(600)
    lon = np.interp(minutes, [30, 555], [0, 70])
    flight = write(tmp_path / "flight.csv", table("time,lat,lon", 1_700_000_000 + 60 * minutes, "40.5", lon))
    printed = jigsaw("analyze", flight, "-o", tmp_path / "out").stdout
    assert re.search(r"vehicle +8 h 4\d min  5,\d{3}\.\d km", printed)
