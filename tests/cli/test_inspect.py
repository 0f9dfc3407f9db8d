import json

import numpy as np
import pytest

from tests.io.samples import XYZ, G, T, epoch, stamps, table, write

from .running import assert_refused, jigsaw


def test_json_describes_the_stream_as_read(tmp_path):
    done = jigsaw("inspect", write(tmp_path / "log.csv", table("time,x,y,z", epoch(1000), XYZ * G)), "--json")
    accel = json.loads(done.stdout)["accel"]
    assert (accel["rows"], accel["gravity"], accel["stored_unit"]) == (600, True, "m/s2")
    expected = [50, T[-1], np.median(np.linalg.norm(XYZ, axis=1))]
    assert [accel["rate_hz"], accel["duration_s"], accel["median_g"]] == pytest.approx(expected, rel=0.01)


def test_repairs_and_assumptions_are_printed(tmp_path):
    lines = table("time,x,y,z", epoch(1000), XYZ).splitlines(keepends=True)
    done = jigsaw("inspect", write(tmp_path / "log.csv", "".join(lines[:300] + lines[280:])))
    assert "duplicate rows dropped: 20" in done.stdout
    assert "(--unit)" in done.stdout


def test_the_flag_that_a_refusal_names_settles_it(tmp_path):
    log = write(tmp_path / "log.csv", table("time,x,y,z", stamps("01/02/2024 %H:%M:%S.%3"), XYZ))
    assert_refused(jigsaw("inspect", log), "log.csv", "--date-order")
    assert "from 2024-02-01" in jigsaw("inspect", log, "--date-order", "dmy").stdout


def test_columns_by_name_and_number(tmp_path):
    log = write(tmp_path / "log.csv", table("p,q,r,s", XYZ, T))
    done = jigsaw("inspect", log, "--columns", "time=s,x=1,y=2,z=3", "--time-unit", "s")
    assert "600 rows" in done.stdout
    assert_refused(jigsaw("inspect", log, "--columns", "s"), "ROLE=NAME")


def test_a_missing_file_is_named(tmp_path):
    assert_refused(jigsaw("inspect", tmp_path / "absent.csv"), "absent.csv")
