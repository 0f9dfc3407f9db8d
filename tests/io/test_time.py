"""Order, repeats, resets, gaps and zones."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jigsaw
from jigsaw import InputError
from jigsaw.io import Clock
from jigsaw.io import _limits as limits
from jigsaw.io._clean.clocks import ClockCorrector
from jigsaw.io._clean.order import in_order, joined
from jigsaw.io._clean.repeats import distinct_times
from jigsaw.io.internal import Log

from .samples import EPOCH, XYZ, T, assert_accel, read_warned, repairs, stamps, table, walk, write

PARIS = ZoneInfo("Europe/Paris")


def read_rows(t, xyz=XYZ):
    return jigsaw.read({"time (s)": t, "x": xyz[:, 0], "y": xyz[:, 1], "z": xyz[:, 2]})


def cleaned(t, xyz, size, kind="utc"):
    log = Log()
    chunks = [(t[at : at + size], xyz[at : at + size].astype(np.float32)) for at in range(0, len(t), size)]
    return *joined(
        list(distinct_times(in_order(chunks, ClockCorrector("log", Clock(kind), log), log), "log", log))
    ), log.repairs


@pytest.mark.parametrize("origin", [0, EPOCH])
@pytest.mark.parametrize(
    "order",
    [np.r_[:100, 150:200, 100:150, 200:600], np.arange(600)[::-1], np.random.default_rng(0).permutation(600)],
    ids=["late batch", "newest first", "shuffled"],
)
def test_rows_are_put_in_order(order, origin):
    recording = read_rows(origin + T[order], XYZ[order])
    assert_accel(recording, origin + T)
    assert repairs(recording) == {"backward_times": np.sum(np.diff(order) < 0)}


def test_an_overlapping_dump_loses_its_duplicates():
    order = np.r_[:400, 300:600]
    recording = read_rows(EPOCH + T[order], XYZ[order])
    assert_accel(recording, EPOCH + T)
    assert repairs(recording) == {"backward_times": 1, "duplicate_rows": 100}


def test_whole_second_stamps_are_spread_even_in_partial_seconds():
    t = EPOCH + 0.6 + T
    recording = read_rows(np.floor(t + 1e-4))
    assert_accel(recording, t)
    assert repairs(recording) == {"repeated_times": len(T) - 13}


def test_equal_rows_under_a_coarse_stamp_are_samples():
    still = np.tile([0.0, 0.0, 1.0], (len(T), 1))
    assert_accel(read_rows(np.floor(T), still), xyz=still)


def test_coarse_stamps_are_not_spread_over_a_gap():
    t = T + 100 * (T >= 6)
    assert_accel(read_rows(np.floor(t)), t)


def test_stale_rows_at_either_end_go():
    recording = read_rows(np.r_[EPOCH - 300_000, EPOCH + T, EPOCH + 300_000], np.r_[XYZ[:1], XYZ, XYZ[:1]])
    assert_accel(recording, EPOCH + T)
    assert repairs(recording) == {"stale_rows": 2}


def test_a_restarted_stopwatch_carries_on_after_a_gap():
    recording = read_rows(np.r_[T, T], np.r_[XYZ, XYZ[::-1]])
    assert_accel(recording, np.r_[T, T[-1] + 2 + T], np.r_[XYZ, XYZ[::-1]])
    assert repairs(recording) == {"clock_resets": 1}


def test_gaps_are_counted_and_leave_the_rate_alone():
    found = read_rows(T + 30 * (T >= 4) + 10 * (T >= 8)).describe()["accel"]
    assert (found["gaps"], found["gap_s"], found["rate_hz"]) == (2, 40.04, 50)


@pytest.mark.parametrize("size", [1, 7, 64, 333])
def test_repairs_do_not_depend_on_the_chunks(monkeypatch, size):
    monkeypatch.setattr(limits, "UNSORTED_ROWS", 120)
    order = np.r_[:100, 150:200, 100:150, 200:600]
    t, xyz, _ = cleaned(np.floor(T)[order], XYZ[order], size)
    np.testing.assert_allclose(t, T, atol=1e-9)
    np.testing.assert_allclose(xyz, XYZ, atol=1e-6)


@given(st.lists(st.sampled_from([0, 0, 0.02, 0.02, 1, -0.04, -30, 900]), min_size=5), st.integers(1, 40), st.booleans())
def test_times_always_rise_and_every_row_is_accounted_for(steps, size, dated):
    t = np.cumsum([EPOCH * dated, 1e4, *steps])
    found, _, counts = cleaned(t, XYZ[: len(t)].round(1), size, "utc" if dated else "elapsed")
    assert np.all(np.diff(found) > 0)
    assert len(found) + counts["duplicate_rows"] + counts["stale_rows"] == len(t)


def test_disorder_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNSORTED_ROWS", 50)
    with pytest.raises(InputError, match="sort it by time"):
        cleaned(EPOCH + np.arange(200_000.0)[::-1], np.ones((200_000, 3)), 70_000)


def across(change):
    """A minute of rows in Paris time, with the clocks changing half way."""
    t, xyz = walk(60)
    start = change - timedelta(seconds=30)
    moments = [(start + timedelta(seconds=seconds)).astimezone(PARIS) for seconds in t]
    return (
        table("time,x,y,z", [f"{moment:%Y-%m-%d %H:%M:%S.%f}" for moment in moments], xyz),
        start.timestamp() + t,
        xyz,
    )


@pytest.mark.parametrize("change", [datetime(2024, 3, 31, 1, tzinfo=UTC), datetime(2024, 10, 27, 1, tzinfo=UTC)])
def test_daylight_saving_with_a_zone(opened, change):
    text, t, xyz = across(change)
    recording = opened(text, tz="Europe/Paris")
    assert_accel(recording, t, xyz)
    clock = recording.accel.clock
    assert {clock.to_text(t[0])[-6:], clock.to_text(t[-1])[-6:]} == {"+01:00", "+02:00"}


def test_the_repeated_hour_with_no_zone_is_bridged_with_a_warning(tmp_path):
    text, t, xyz = across(datetime(2024, 10, 27, 1, tzinfo=UTC))
    recording, warned = read_warned(write(tmp_path / "log.csv", text))
    assert "--tz" in warned
    assert_accel(recording, t + 7200, xyz)


def test_a_zone_only_changes_how_utc_is_shown(opened):
    recording = opened(table("time,x,y,z", stamps("%Y-%m-%dT%H:%M:%S.%3Z"), XYZ), tz="-03:30")
    assert_accel(recording, EPOCH + T)
    assert recording.describe()["accel"]["start"] == "2024-03-14T05:56:53.000-03:30"
