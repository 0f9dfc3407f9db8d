import os
import shutil
import subprocess
import sys

import numpy as np
import psutil
import pytest

from tests.apps.studies import NOON, beiwe, rows_of
from tests.io.samples import table, write
from tests.systems import OWN_TERMINAL, press_ctrl_c

from .running import assert_refused, jigsaw


def test_progress_and_failures_are_printed(tmp_path):
    beiwe(tmp_path / "study" / "p01")
    write(tmp_path / "study" / "p02" / "log.csv", "")
    done = jigsaw("batch", tmp_path / "study", "-o", tmp_path / "out", "--workers", 1)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    lines = done.stdout.splitlines()
    assert lines[:3] == ["p01: 2 days", "p02: failed", "2 participants (1 analysed, 1 failed), 2 participant-days"]
    assert "--valid-hours" in lines[3]
    assert lines[4].startswith("Failed, p02: ")
    assert "log.csv is empty" in lines[4]


@pytest.mark.parametrize(("flags", "places"), [([], 2), (["--stay-radius", 500], 1), (["--min-stay", 120], 3)])
def test_the_rules_for_a_stay_reach_each_participant(tmp_path, flags, places):
    """Two long stays lie 300 m apart, with a stop of three minutes halfway."""
    t = np.arange(0, 3000, 5)
    north_m = np.interp(t, [1200, 1310, 1490, 1600], [0, 150, 150, 300])
    write(tmp_path / "study" / "p01" / "gps.csv", table("time,lat,lon", NOON + t, 47 + north_m / 111_195, 0 * t + 8.0))
    assert jigsaw("batch", tmp_path / "study", "-o", tmp_path / "out", "--workers", 1, *flags).returncode == 0
    assert len(rows_of(tmp_path / "out" / "participants" / "p01" / "places.csv")) == places


@pytest.mark.parametrize("flag", ["--stay-radius", "--min-stay"])
def test_an_impossible_rule_for_a_stay_is_refused_by_its_flag(tmp_path, flag):
    beiwe(tmp_path / "study" / "p01", hours=[0], seconds=20)
    assert_refused(jigsaw("batch", tmp_path / "study", "-o", tmp_path / "out", flag, 0), flag)


def test_a_missing_study_is_named(tmp_path):
    assert_refused(jigsaw("batch", tmp_path / "nothing", "-o", tmp_path / "out"), "nothing")


@pytest.mark.parametrize("stop", [press_ctrl_c, subprocess.Popen.kill])
def test_a_stopped_run_leaves_whole_results_and_no_worker_and_goes_on(tmp_path, stop):
    one = beiwe(tmp_path / "one", hours=[0], seconds=20)
    (study := tmp_path / "study").mkdir()
    for number in range(8):
        shutil.copytree(one, study / f"p{number}")
    arguments = ["batch", study, "-o", out := tmp_path / "out", "--workers", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-m", "jigsaw", *arguments]
    with subprocess.Popen(command, **OWN_TERMINAL, **pipes) as running:
        running.stdout.readline()
        assert len(psutil.Process(running.pid).children()) == 1 + (sys.platform == "win32")  # the console's host
        stop(running)
        _, errors = running.communicate(timeout=60)  # the worker shares stderr, so this waits for its end too
    if stop is press_ctrl_c:
        assert (running.returncode, len(errors.splitlines())) == (130, 1)
    else:
        assert (errors, (out / "days.csv").exists()) == ("", False)
    kept = len(os.listdir(out / "participants"))
    assert 0 < kept < 8
    assert f"({8 - kept} analysed, {kept} up to date)" in jigsaw(*arguments).stdout
    assert len(rows_of(out / "days.csv")) == 8
