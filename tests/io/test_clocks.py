"""A clock that leaps, restarts or goes back costs no data, in one file or over many."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import jigsaw
from jigsaw.io import _limits as limits

from .devices import cwa, fit
from .samples import EPOCH, read_warned, repairs, route, table, walk, write

DAY, YEAR = 86_400, 365 * 86_400
NEW_CLOCK = datetime(2000, 1, 1, tzinfo=UTC).timestamp()
T, XYZ = walk(240, 10)
PARIS = ZoneInfo("Europe/Paris")
AUTUMN = datetime(2024, 10, 27, 1, tzinfo=UTC).timestamp()
in_files = pytest.mark.parametrize("cuts", [[], [600, 1200, 1800], [*range(200, 2400, 200)], [610, 1250]], ids=len)


def files_of(folder, cuts, t, values=XYZ, header="time,x (g),y (g),z (g)", name="{}.csv"):
    for number, rows in enumerate(np.split(np.arange(len(t)), cuts), 1):
        write(folder / name.format(number), table(header, np.asarray(t)[rows], values[rows]))
    return folder


def assert_rows(recording, t, xyz=XYZ, atol_s=1e-3):
    found_t, found_xyz = recording.accel.arrays()
    np.testing.assert_allclose(found_xyz, xyz, rtol=0, atol=1e-5)
    np.testing.assert_allclose(found_t, t, rtol=0, atol=atol_s)


def leaping(rows, seconds):
    t = EPOCH + T
    t[rows] += seconds
    return t


@pytest.fixture
def short_window(monkeypatch):
    monkeypatch.setattr(limits, "UNSORTED_ROWS", 300)
    monkeypatch.setattr("jigsaw.io._text._BLOCK_BYTES", 4096)
    monkeypatch.setattr("jigsaw.io._clean.order._CHUNK_ROWS", 100)
    monkeypatch.setattr("jigsaw.io._formats.cwa._BLOCKS_AT_ONCE", 4)


@pytest.mark.parametrize("seconds", [YEAR, -YEAR, 3 * 3600, -3 * DAY, -50 * YEAR])
@pytest.mark.parametrize("first", [0, 600, 800, 1190, 2390])
@pytest.mark.parametrize("cuts", [[], [600, 1200, 1800]], ids=len)
def test_ten_rows_on_a_wrong_date_cost_only_themselves(tmp_path, cuts, first, seconds):
    wrong = np.r_[first : first + 10]
    recording, _ = read_warned(files_of(tmp_path, cuts, leaping(wrong, seconds)))
    t, xyz = recording.accel.arrays()
    right = np.delete(np.arange(len(T)), wrong)
    np.testing.assert_allclose(xyz[np.searchsorted(t, EPOCH + T[right] - 1e-3)], XYZ[right], atol=1e-5)
    assert EPOCH <= t[0] < t[-1] < EPOCH + 245
    assert repairs(recording)


@pytest.mark.parametrize("seconds", [YEAR, -YEAR, 3600])
def test_a_stretch_that_leaps_away_is_put_back_in_its_hole(tmp_path, seconds):
    recording, warned = read_warned(files_of(tmp_path, [], leaping(slice(700, 1500), seconds)))
    assert_rows(recording, EPOCH + T)
    assert "put back" in warned


@pytest.mark.parametrize("rows", [slice(900, 1200), slice(600, 800), slice(600, 1100)], ids=["tail", "head", "most"])
def test_a_long_stretch_ahead_does_not_hide_other_files(tmp_path, rows):
    t = leaping(rows, YEAR)
    recording, warned = read_warned(files_of(tmp_path, [600, 1200, 1800], t))
    assert_rows(recording, np.sort(t), XYZ[np.argsort(t)])
    assert "2.csv has rows from after" in warned


@in_files
@pytest.mark.parametrize("window", [None, "short_window"])
@pytest.mark.parametrize("restart", [NEW_CLOCK, datetime(2015, 1, 1, tzinfo=UTC).timestamp()])
def test_a_restarted_clock_carries_on(tmp_path, request, cuts, window, restart):
    if window:
        request.getfixturevalue(window)
    recording, warned = read_warned(files_of(tmp_path, cuts, leaping(slice(1200, None), restart - EPOCH - 120)))
    assert_rows(recording, EPOCH + T + 1.9 * (T >= 120), atol_s=0.5)
    assert "restarts in 20" in warned
    assert repairs(recording) == {"clock_resets": 1}


def test_a_clock_that_restarts_in_1970(tmp_path):
    recording, warned = read_warned(files_of(tmp_path, [], leaping(slice(1500, None), -EPOCH - 140)))
    assert_rows(recording, EPOCH + T + 1.9 * (T >= 150))
    assert "restarts in 1970" in warned


@in_files
def test_a_restarted_clock_that_is_set_again_is_believed(tmp_path, cuts):
    t = leaping(slice(700, 1900), NEW_CLOCK - EPOCH)
    t[1900:] += 30
    recording, _ = read_warned(files_of(tmp_path, cuts, t))
    assert_rows(recording, EPOCH + T + np.select([T >= 190, T >= 70], [30, 1.9]), atol_s=0.5)


@in_files
def test_a_set_back_is_carried_into_the_next_files(tmp_path, cuts):
    recording, warned = read_warned(files_of(tmp_path, cuts, leaping(slice(1100, None), -4)))
    assert_rows(recording, EPOCH + T + 1.9 * (T >= 110))
    assert repairs(recording) == {"clock_resets": 1}
    assert "set back" in warned


@pytest.mark.usefixtures("short_window")
@pytest.mark.parametrize("cuts", [[], [600, 1200, 1800], [*range(200, 2400, 200)]], ids=len)
def test_a_long_step_back_is_bridged_in_one_file_or_many(tmp_path, cuts):
    recording, warned = read_warned(files_of(tmp_path, cuts, leaping(slice(1300, None), -30 * DAY)))
    assert_rows(recording, EPOCH + T + 1.9 * (T >= 130))
    assert "goes back by 30.0 days" in warned


@pytest.mark.parametrize("first", [100, 500, 700, 1195, 1500])
@pytest.mark.parametrize("seconds", [-30 * DAY, 30 * DAY])
@pytest.mark.parametrize("side", ["before", "after"])
def test_a_leap_within_one_file_never_costs_the_others(tmp_path, first, seconds, side):
    t = leaping(slice(first) if side == "before" else slice(first, None), seconds)
    found = read_warned(files_of(tmp_path, [600, 1200, 1800], t))[0].describe()["accel"]
    assert found["rows_kept"] >= len(T) - (600 - first % 600)


def test_numbered_pages_that_run_newest_first_are_sorted(tmp_path):
    assert_rows(jigsaw.read(files_of(tmp_path, [600, 1200, 1800], EPOCH + T[::-1], XYZ[::-1])), EPOCH + T)


@pytest.mark.usefixtures("short_window")
@pytest.mark.parametrize("first_row", [-50 * 5000, -50 * 20 * YEAR])
def test_a_wearable_that_resets_late_is_read_whole(tmp_path, first_row):
    data = cwa(XYZ[:2000], 50, packed=False) + cwa(XYZ[2000:], 50, packed=False, first_row=first_row)[1024:]
    recording, warned = read_warned(write(tmp_path / "a.cwa", data))
    t, xyz = recording.accel.arrays()
    np.testing.assert_allclose(xyz, XYZ, atol=1e-3)
    assert t[-1] - EPOCH == pytest.approx(50, abs=0.1)
    assert "The clock of" in warned


@pytest.mark.usefixtures("short_window")
def test_a_long_file_written_twice_is_no_reset(tmp_path, monkeypatch):
    monkeypatch.setattr("jigsaw.io._clean.order._REMEMBERED_EVERY", 4)
    recording = jigsaw.read(files_of(tmp_path, [], EPOCH + np.r_[T, T], np.r_[XYZ, XYZ]))
    assert_rows(recording, EPOCH + T)
    assert repairs(recording)["duplicate_rows"] == len(T)


def test_sessions_of_other_years_are_sorted_not_shifted(tmp_path):
    t = leaping(slice(1200, None), -3 * YEAR)
    for cuts in ([], [1200]):
        assert_rows(jigsaw.read(files_of(tmp_path / str(cuts), cuts, t)), np.sort(t), XYZ[np.argsort(t)])


def wall_times(t):
    return [f"{datetime.fromtimestamp(seconds, PARIS):%Y-%m-%d %H:%M:%S.%f}" for seconds in t]


NIGHT = AUTUMN - 7200 + 6 * np.arange(2400.0)  # from 01:00 to 04:00, with 02:00 twice
NIGHT_CUTS = [[600, 1200, 1800], [*range(100, 2400, 100)], [*range(170, 2400, 170)], [300, 1500], [900, 1500]]


@pytest.mark.parametrize("cuts", NIGHT_CUTS, ids=str)
@pytest.mark.parametrize("tz", ["Europe/Paris", None])
@pytest.mark.parametrize("stream", ["accel", "gps"])
def test_the_repeated_hour_over_several_files(tmp_path, cuts, tz, stream):
    if stream == "accel":
        files_of(tmp_path, cuts, wall_times(NIGHT))
    else:
        files_of(tmp_path, cuts, wall_times(NIGHT), np.tile([47.0, 8.0], (2400, 1)), "time,lat,lon")
    recording, warned = read_warned(tmp_path, tz=tz)
    t, values, *_ = getattr(recording, stream).arrays()
    np.testing.assert_allclose(t, NIGHT + (0 if tz else 7200), rtol=0, atol=1e-3)
    np.testing.assert_allclose(values, XYZ if stream == "accel" else 47, atol=1e-5)
    assert ("--tz" in warned) == (tz is None)


def test_files_of_the_repeated_hour_named_by_their_wall_time(tmp_path):
    for rows in np.split(np.arange(2400), 24):
        stamps = wall_times(NIGHT[rows])
        name = stamps[0][11:16].replace(":", "-") + " (1)" * bool(AUTUMN <= NIGHT[rows[0]] < AUTUMN + 3600)
        write(tmp_path / f"{name}.csv", table("time,x (g),y (g),z (g)", stamps, XYZ[rows]))
    assert_rows(jigsaw.read(tmp_path, tz="Europe/Paris"), NIGHT)


def test_two_devices_in_utc_are_not_moved_in_the_repeated_hour(tmp_path):
    files_of(tmp_path, [1200], AUTUMN - 1800 + np.r_[T[:1200], T[:1200]])
    recording, warned = read_warned(tmp_path, tz="Europe/Paris")
    assert_rows(recording, AUTUMN - 1800 + T[:1200], XYZ[:1200])
    assert "two devices" in warned


def test_old_fixes_that_come_late_keep_their_times(tmp_path):
    t = np.r_[0:40, -2 * DAY : -2 * DAY + 10, 40:80]
    path = write(tmp_path / "a.csv", table("time,lat,lon", EPOCH + t, 47 + 1e-7 * t, "8"))
    assert (jigsaw.read(path).gps.arrays().t - EPOCH).tolist() == sorted(t)


@pytest.mark.parametrize("leap_s", [20.2 * DAY, -400 * DAY, 5 * 3600])
@pytest.mark.parametrize("wrong", [slice(20, None), slice(20), slice(20, 23)], ids=["after", "before", "between"])
def test_a_fit_session_outranks_a_leap_of_its_stamps(tmp_path, leap_s, wrong):
    t, lat, lon = route(60)
    t[wrong] += leap_s
    recording, warned = read_warned(write(tmp_path / "a.fit", fit(t, lat, lon, session=(0, 59))))
    np.testing.assert_allclose(recording.gps.arrays()[:2], [EPOCH + np.arange(60), lat], rtol=0, atol=1e-6)
    assert "leaps by" in warned


def test_a_pause_that_a_fit_session_includes_is_kept(opened):
    t, lat, lon = route(60)
    t[20:] += DAY
    assert (opened(fit(t, lat, lon)).gps.arrays().t - EPOCH).tolist() == t.tolist()


def test_fit_seconds_since_power_on_are_no_date(opened, tmp_path):
    t, lat, lon = route(60)
    power_on = datetime(1989, 12, 31, tzinfo=UTC).timestamp() - EPOCH + 5
    gps = opened(fit(t + power_on, lat, lon)).gps
    assert gps.clock.kind == "elapsed"
    assert gps.arrays().t.tolist() == (t + 5).tolist()
    assert (gps.stated_modes.start[0], gps.stated_modes.end[-1]) == (5, 64)
    gps = read_warned(write(tmp_path / "a.fit", fit(t + power_on * (t < 20), lat, lon, session=(power_on, 59))))[0].gps
    assert gps.arrays().t.tolist() == (EPOCH + t).tolist()
    assert (gps.stated_modes.start[0], gps.stated_modes.end[-1]) == (EPOCH, EPOCH + 59)
