"""When a watch is off the wrist."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import jigsaw
from jigsaw.motion import find_sleep, measure_epochs

from .wrists import NOON, wrist

RATE = 4


def minutes_off(xyz, t, position="wrist"):
    return np.sum(~measure_epochs(xyz, t, position=position).worn) / 12


def test_a_watch_taken_off_for_a_shower_is_neither_worn_nor_asleep():
    xyz, t = wrist(("desk", 30), ("off", 15), ("desk", 30), rate=RATE)
    assert minutes_off(xyz, t) == 15
    assert "asleep" not in find_sleep(xyz, t).totals()


def test_a_resting_wrist_that_drifts_is_worn():
    xyz, t = wrist(("desk", 30), ("off", 25), ("desk", 30), rate=RATE)
    xyz[:, 0] += 0.002 * (t - NOON) / 60
    assert minutes_off(xyz, t) == 0


def test_a_table_that_is_knocked_is_no_sleeper():
    xyz, t = wrist(("desk", 200), ("off", 300), ("desk", 200), rate=RATE)
    knocked = (t - NOON) % 2400 < 1
    xyz[knocked] += np.random.default_rng(0).normal(0, 0.2, (knocked.sum(), 3))
    assert minutes_off(xyz, t) == 300


def test_charging_just_before_bed_is_not_sleep():
    xyz, t = wrist(("desk", 200), ("off", 80), ("chores", 2), ("asleep", 300), ("desk", 200), rate=RATE)
    sleep = find_sleep(xyz, t)
    assert sleep.start[sleep.label == "asleep"][0] >= NOON + 60 * 280
    assert minutes_off(xyz, t) == 80


@pytest.mark.parametrize(
    ("scenes", "worn_min"),
    [
        ([("desk", 60), ("off", 61), ("desk", 200)], 200),
        ([("desk", 200), ("off", 61), ("desk", 60)], 200),
        ([("desk", 200), ("off", 61), ("desk", 150), ("off", 61)], 200),
        ([("desk", 200), ("off", 61), ("desk", 150), ("off", 61), ("desk", 1300)], 1650),
        ([("desk", 200), ("off", 240), ("desk", 30), ("off", 75), ("desk", 135), ("off", 75), ("desk", 1300)], 1500),
        ([("desk", 60), ("off", 61)], 60),
    ],
    ids=["set up", "read out", "last day", "an earlier day", "again after joining", "a short trial"],
)
def test_ggir_s_rules_for_a_device_that_is_only_moved_about(scenes, worn_min):
    assert measure_epochs(*wrist(*scenes, rate=1)).worn.sum() / 12 == worn_min


@pytest.mark.parametrize(("falls_to_c", "off_min"), [(32, 0), (22, 40)])
def test_cooling_shows_a_watch_that_was_slipped_off_in_bed(tmp_path, falls_to_c, off_min):
    xyz, t = wrist(("asleep", 100), ("off", 40), ("asleep", 100), rate=10)
    celsius = np.interp((t - NOON) / 60, [100, 125, 140, 145], [32, falls_to_c, falls_to_c, 32])
    columns = {"time": t, "x": xyz[:, 0], "y": xyz[:, 1], "z": xyz[:, 2], "temperature": celsius}
    pq.write_table(pa.table(columns), tmp_path / "watch.parquet")
    assert jigsaw.analyze(tmp_path / "watch.parquet", position="wrist").summary["days"][0]["nonwear_min"] == off_min


def test_a_sensor_that_repeats_one_value_needs_both_signs():
    xyz, t = wrist(("desk", 200), ("off", 40), ("asleep", 9), ("desk", 200), rate=RATE)
    assert minutes_off(xyz, t) == 40
    assert minutes_off(np.round(xyz * 4) / 4, t) == 0
