"""An odd stretch costs only itself."""

import numpy as np
import pytest
import soundfile

import jigsaw

from .samples import EPOCH, XYZ, T, assert_accel, assert_route, read_warned, repairs, route, table, tone, write
from .test_apps import actigraph_title
from .test_position import nmea

ROLLOVER_S = 1024 * 7 * 86_400
STILL = np.random.default_rng(0).normal([0, 0.6, 0.8], 0.004, XYZ.shape).round(3)


def test_an_actigraph_s_zeros_are_rest(opened):
    asleep = np.zeros_like(XYZ)
    recording = opened(actigraph_title() + table("", np.r_[asleep, STILL, asleep, 2 * XYZ, asleep]))
    t, xyz = recording.accel.arrays()
    assert repairs(recording) == {"idle_sleep": 3 * len(T)}
    np.testing.assert_allclose(np.diff(t), 0.02, atol=1e-6)
    np.testing.assert_allclose(xyz[[0, 599, 1200, 1799]], STILL[[0, 0, -1, -1]], atol=1e-6)
    np.testing.assert_allclose(xyz[-1], XYZ[-1] / np.linalg.norm(XYZ[-1]), atol=1e-6)


@pytest.mark.parametrize("back_s", [1.007, 5.0, 18.01])
def test_a_clock_that_is_set_back_keeps_its_rows_in_order(tmp_path, back_s):
    t = EPOCH + np.r_[T, 12 - back_s + T]
    recording, warned = read_warned(write(tmp_path / "a.csv", table("time,x,y,z", t, np.r_[XYZ, STILL])))
    assert "was set back" in warned
    assert_accel(recording, EPOCH + np.r_[T, T[-1] + 2 + T], np.r_[XYZ, STILL])
    assert repairs(recording) == {"clock_resets": 1}


def test_a_track_s_clock_that_is_set_back(tmp_path):
    t = np.arange(60.0)
    lat = 47 + 2e-4 * t
    recording, warned = read_warned(
        write(tmp_path / "a.csv", table("time,lat,lon", EPOCH + t - 20 * (t > 29), lat, "8"))
    )
    assert "was set back" in warned
    np.testing.assert_allclose(recording.gps.arrays()[:2], [EPOCH + t, lat], rtol=0, atol=1e-6)


def test_a_set_back_at_the_date_line_is_found(tmp_path):
    t = np.arange(60.0)
    lon = (179.9941 + 2e-4 * t + 180) % 360 - 180
    path = write(tmp_path / "a.csv", table("time,lat,lon", EPOCH + t - 20 * (t > 29), "-17", lon))
    recording, warned = read_warned(path)
    assert "was set back" in warned
    np.testing.assert_allclose(recording.gps.arrays().t, EPOCH + t, rtol=0, atol=1e-6)


def test_fixes_sorted_by_provider_are_no_reset(opened):
    t = np.r_[0:60:2, 1:60:2]
    fixes = opened(table("time,lat,lon", EPOCH + t, 47 + 2e-4 * np.minimum(t, 60 - t), "8")).gps.arrays()
    assert (fixes.t - EPOCH).tolist() == list(range(60))


@pytest.mark.parametrize("rows", [10, 50])
def test_held_values_count_once(tmp_path, rows):
    held = np.repeat(XYZ[::7][: len(T) // rows], rows, axis=0)
    recording, warned = read_warned(write(tmp_path / "a.csv", table("time,x (g),y (g),z (g)", T, held)))
    assert "far more slowly" in warned
    assert_accel(recording, T[::rows], held[::rows])


def test_values_that_change_a_little_on_a_slow_beat_are_held(tmp_path):
    held = np.repeat(STILL[:24], 25, axis=0)
    recording, warned = read_warned(write(tmp_path / "a.csv", table("time,x,y,z", 2 * T, held)))
    assert "far more slowly" in warned
    assert_accel(recording, 2 * T[::25], STILL[:24])


def test_a_coarse_sensor_at_rest_and_poses_are_not_held_values(opened):
    coarse = np.repeat(np.round(STILL[:30] * 64 + np.arange(30)[:, None] % 2) / 64, 20, axis=0)
    assert_accel(opened(table("time,x,y,z", T, coarse)), xyz=coarse)
    poses = np.repeat(np.r_[np.eye(3), -np.eye(3)], 100, axis=0)
    assert_accel(opened(table("time (s),x,y,z", 3 * T, poses)), 3 * T, poses)


@pytest.mark.parametrize("late", [slice(10, None), slice(10), slice(1, None, 2)], ids=["end", "start", "by turns"])
def test_a_week_rollover(tmp_path, late):
    t, lat, lon = route()
    t[late] -= ROLLOVER_S
    recording, warned = read_warned(write(tmp_path / "a.csv", table("time (s),lat,lon", EPOCH + t, lat, lon)))
    assert "rollover" in warned
    assert_route(recording)


def test_nmea_sentences_that_disagree_on_the_era(opened):
    old = nmea(["RMC"], route()[0] - ROLLOVER_S).splitlines(keepends=True)
    dates = [f"$GNZDA,{line.split(',')[1]},14,03,2024,00,00\r\n" for line in old]
    assert_route(opened("".join(date + line for date, line in zip(dates, old, strict=True))))


def test_a_negative_accuracy_marks_an_invalid_fix(opened):
    t, lat, lon = route()
    header = "time,latitude,longitude,horizontalAccuracy"
    recording = opened(table(header, EPOCH + t, lat, lon, "5") + table("", EPOCH + 99 + t[:4], lat[:4] + 1, "8", "-1"))
    assert_route(recording)
    assert repairs(recording, "gps") == {"invalid_fixes": 4}


@pytest.mark.parametrize("subtype", ["PCM_16", "FLOAT"])
@pytest.mark.parametrize("gain", [-1, -0.7, 0.7])
def test_channels_in_opposite_phase_add_up(tmp_path, subtype, gain):
    soundfile.write(tmp_path / "a.wav", tone() * [1, gain], 16_000, subtype)
    recording = jigsaw.read(tmp_path / "a.wav")
    np.testing.assert_allclose(next(recording.audio.chunks()).samples, tone() * [1, abs(gain)], atol=1e-4)
    assert repairs(recording, "audio") == ({"opposite_phase": 16_000} if gain < 0 else {})


def test_sixteen_bits_can_stay_as_stored(tmp_path):
    samples = np.random.default_rng(0).integers(-32768, 32768, (300_000, 1), np.int16)
    soundfile.write(tmp_path / "a.wav", samples, 16_000)
    audio = jigsaw.read(tmp_path / "a.wav").audio
    np.testing.assert_array_equal(
        np.concatenate([chunk.samples for chunk in audio.stored_chunks()]), samples, strict=True
    )
    assert audio.describe()["rms_dbfs"] == pytest.approx(-4.77, abs=0.02)


def test_a_coarse_sensor_that_is_stirred_now_and_then_is_not_held_values(opened):
    stirring = np.repeat([[0, 0.5, 0.875], [0.0625, 0.5, 0.875], [0, 0.625, 0.875]], [70, 10, 10], axis=0)
    xyz = np.resize(np.vstack([stirring, STILL[:10]]), XYZ.shape)
    assert_accel(opened(table("time,x,y,z", T, xyz)), xyz=xyz)
