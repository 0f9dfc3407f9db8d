"""Each known app's traps, in made-up files of its layout."""

import json

import numpy as np
import pytest
import soundfile

import jigsaw
from jigsaw import InputError

from .devices import cwa
from .samples import (
    EPOCH,
    LINEAR,
    XYZ,
    G,
    T,
    assert_accel,
    assert_route,
    epoch,
    read_warned,
    repairs,
    route,
    stamps,
    table,
    tone,
    write,
    write_xls,
    write_xlsx,
    write_zip,
)

GRAVITY = np.tile([0.0, 0.6, 0.8], (len(T), 1))


def logger_csv(values, t=T):
    return table("time,seconds_elapsed,z,y,x", epoch(10**9, t), t, values[:, ::-1])


def logger_files(**more):
    t, lat, lon = route()
    return {
        "Accelerometer.csv": logger_csv((XYZ - GRAVITY) * G),
        "AccelerometerUncalibrated.csv": logger_csv(XYZ + 0.01),
        "Gyroscope.csv": logger_csv(LINEAR),
        "Annotation.csv": "",
        "Microphone.csv": table("time,seconds_elapsed,dBFS", epoch(10**9, T - 0.5), T, "-120"),
        "Location.csv": table(
            "time,seconds_elapsed,speed,horizontalAccuracy,longitude,latitude", epoch(10**9, t), t, "-1", "-1", lon, lat
        ),
        "Metadata.csv": "version,device name,recording timezone,platform\n3,Phone,America/Santiago,ios\n",
    } | {f"{name}.csv": content for name, content in more.items()}


def test_sensor_logger_on_ios_has_gravity_added_back(tmp_path):
    recording = jigsaw.read(write_zip(tmp_path / "a.zip", logger_files(Gravity=logger_csv(GRAVITY * G))))
    assert_accel(recording, EPOCH + T)
    fixes = assert_route(recording)
    assert np.isnan([fixes.speed_mps, fixes.accuracy_m]).all()
    assert recording.describe()["accel"]["start"] == "2024-03-14T06:26:53.000-03:00"


def test_sensor_logger_on_android_has_a_total(tmp_path):
    files = logger_files(TotalAcceleration=logger_csv(XYZ * G), WatchAccelerometer=logger_csv(GRAVITY))
    assert_accel(jigsaw.read(write_zip(tmp_path / "a.zip", files)), EPOCH + T)


def test_sensor_logger_falls_back_on_the_uncalibrated_signal(tmp_path):
    assert_accel(jigsaw.read(write_zip(tmp_path / "a.zip", logger_files())), EPOCH + T, XYZ + 0.01)


def test_sensor_logger_s_uncalibrated_signal_is_not_in_g_on_android(tmp_path):
    files = logger_files(AccelerometerUncalibrated=logger_csv(XYZ * G), Metadata="version,platform\n3,android\n")
    assert_accel(jigsaw.read(write_zip(tmp_path / "a.zip", files)), EPOCH + T)


def test_gravity_on_other_stamps_is_interpolated_and_found_beside_a_lone_file(tmp_path):
    def turning(t):
        return np.column_stack([np.sin(t / 20), 0 * t, np.cos(t / 20)])

    write(tmp_path / "Gravity.csv", logger_csv(turning(T[:400:3] + 0.01) * G, T[:400:3] + 0.01))
    recording, warned = read_warned(write(tmp_path / "Accelerometer.csv", logger_csv(LINEAR * G)))
    assert "175 rows" in warned
    t, xyz = recording.accel.arrays()
    np.testing.assert_allclose(xyz[1:399], (LINEAR + turning(T))[1:399], atol=1e-4)
    assert repairs(recording) == {"rows_without_gravity": 175}
    assert len(t) == 425


def test_sensor_logger_sound_shares_the_clock(tmp_path):
    for name, content in logger_files().items():
        write(tmp_path / name, content)
    soundfile.write(tmp_path / "Microphone.caf", tone(), 16_000)
    assert next(jigsaw.read(tmp_path).audio.chunks()).file_start == pytest.approx(EPOCH - 0.5, abs=1e-3)


def test_sensor_logger_json_has_strings_and_a_stale_record(opened):
    def records(sensor, values):
        rows = zip(epoch(10**9, np.r_[-300_000, T]), np.r_[values[:1], values].tolist(), strict=True)
        return [
            {"sensor": sensor, "time": str(t), "seconds_elapsed": "0", "z": str(z), "y": str(y), "x": str(x)}
            for t, (x, y, z) in rows
        ]

    sensors = {"Gyroscope": LINEAR, "Accelerometer": (XYZ - GRAVITY) * G, "Gravity": GRAVITY * G}
    everything = [record for sensor, values in sensors.items() for record in records(sensor, values)]
    recording = opened(json.dumps([*everything, {"sensor": "Metadata", "recording timezone": "Asia/Tokyo"}]))
    assert_accel(recording, EPOCH + T)
    assert repairs(recording) == {"stale_rows": 1}
    assert recording.describe()["accel"]["start"].endswith("+09:00")


def test_sensor_logger_pushed_messages_arrive_out_of_order(opened):
    samples = [
        {"name": "totalacceleration", "time": t, "values": dict(zip("xyz", row, strict=True))}
        for t, row in zip(epoch(10**9), (XYZ * G).tolist(), strict=True)
    ]
    messages = [{"messageId": n, "deviceId": "a", "payload": samples[200 * n : 200 * n + 200]} for n in (0, 2, 1)]
    assert_accel(opened("\n".join(map(json.dumps, messages))), EPOCH + T)


PHYPHOX = ["Time (s)", *(f"{axis} (m/s^2)" for axis in "XYZ")]
EVENTS = [
    ["event", "experiment time", "system time", "system time text"],
    ["START", 0.0, EPOCH, "2024-03-14 10:26:53.000 UTC+01:00"],
    ["PAUSE", 5.99, EPOCH + 5.99, "2024-03-14 10:26:58.990 UTC+01:00"],
    ["START", 5.99, EPOCH + 65.99, "2024-03-14 10:27:58.990 UTC+01:00"],
]
PAUSED = EPOCH + T + 60 * (T >= 6)


def phyphox_sheets():
    return {
        "Linear Accelerometer": [PHYPHOX, *np.c_[T, LINEAR * G].tolist()],
        "Accelerometer": [PHYPHOX, *np.c_[T, XYZ * G].tolist()],
    }


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), ("\t", "."), (";", "."), ("\t", ","), (";", ",")])
def test_phyphox_dialects_with_a_pause(tmp_path, separator, mark):
    def text(rows):
        def cell(value):
            return f'"{value}"' if isinstance(value, str) else f"{value:.15E}".replace(".", mark)

        return "\n".join(separator.join(map(cell, row)) for row in rows) + "\n"

    files = {f"{name}.csv": text(rows) for name, rows in phyphox_sheets().items()} | {"meta/time.csv": text(EVENTS)}
    recording = jigsaw.read(write_zip(tmp_path / "a.zip", files))
    assert_accel(recording, PAUSED)
    assert recording.describe()["accel"]["start"] == "2024-03-14T10:26:53.000+01:00"


@pytest.mark.parametrize(("name", "writer"), [("a.xlsx", write_xlsx), ("a.xls", write_xls)])
def test_phyphox_workbook(tmp_path, name, writer):
    assert_accel(jigsaw.read(writer(tmp_path / name, phyphox_sheets() | {"Metadata Time": EVENTS})), PAUSED)


def test_phyphox_location_has_unknown_speeds_and_a_mislabelled_accuracy(opened):
    header = "Time (s),Latitude (°),Longitude (°),Velocity (m/s),Horizontal Accuracy (m),Vertical Accuracy (°)"
    fixes = assert_route(opened(table(header, *route(), "NaN", "5", "30")), 0)
    assert np.isnan(fixes.speed_mps).all()
    assert (fixes.accuracy_m == 5).all()


def test_physics_toolbox_with_comments_and_decimal_commas(opened):
    rows = table("time;gFx;gFy;gFz;TgF", T, XYZ, np.linalg.norm(XYZ, axis=1), separator=";")
    assert_accel(opened("# Target Sample Rate: 50 Hz\n" + rows.replace(".", ",")))


def test_physics_toolbox(opened):
    several = table("\ntime,gFx,gFy,gFz,ax,ay,az,wx,wy,wz,", T, XYZ, LINEAR * G, LINEAR, "")
    assert_accel(opened(several))
    linear = opened(table("time,ax,ay,az,atotal", T, LINEAR * G, np.linalg.norm(LINEAR * G, axis=1)))
    assert_accel(linear, xyz=LINEAR)
    assert not linear.accel.gravity


@pytest.mark.parametrize("case", [str, str.lower])
def test_sensorlog_holds_each_fix_on_many_rows(opened, case):
    t, lat, lon = route()
    second = T.astype(int)
    header = (
        "loggingTime(txt),locationTimestamp_since1970(s),locationLatitude(WGS84),locationLongitude(WGS84),"
        "locationHeadingX(µT),locationHeadingY(µT),locationHeadingZ(µT),accelerometerTimestamp_sinceReboot(s),"
        "accelerometerAccelerationX(G),accelerometerAccelerationY(G),accelerometerAccelerationZ(G)"
    )
    logged = stamps("%Y-%m-%d %H:%M:%S.%3 -0700", T - 7 * 3600)
    recording = opened(
        table(case(header), logged, EPOCH - 0.3 + t[second], lat[second], lon[second], XYZ * 40, 5e5 + T, XYZ)
    )
    assert_accel(recording, EPOCH + T)
    np.testing.assert_allclose(recording.gps.arrays().t, EPOCH - 0.3 + t[:12], rtol=0, atol=1e-5)


def test_aware(opened):
    header = "timestamp,device_id,double_values_0,double_values_1,double_values_2,accuracy,label"
    text = table(header, epoch(1000), "a", XYZ * G, "3", "") + table("", epoch(1000), "b", -XYZ, "3", "")
    with pytest.raises(InputError, match="--device"):
        opened(text)
    assert_accel(opened(text, device="a"), EPOCH + T)
    assert_accel(opened(text, device="b"), EPOCH + T, -XYZ)


def test_aware_location_has_impossible_latitudes(opened):
    t, lat, lon = route()
    header = "timestamp,device_id,double_latitude,double_longitude,double_speed,provider,accuracy"
    rows = table(header, epoch(1000, np.r_[t, t[-1] + 1]), "a", np.r_[lat, 120], np.r_[lon, 10], "1.5", "gps", "8")
    recording = opened(rows)
    assert (assert_route(recording).speed_mps == 1.5).all()
    assert repairs(recording, "gps") == {"impossible_values": 1}


def test_beiwe_location_comes_in_bursts(opened):
    t, lat, lon = route()
    t = t + 1200 * (np.arange(len(t)) // 10)
    header = "timestamp,UTC time,latitude,longitude,altitude,accuracy"
    fixes = opened(table(header, epoch(1000, t), stamps("%Y-%m-%dT%H:%M:%S.%3", t), lat, lon, "500", "8")).gps.arrays()
    np.testing.assert_allclose([fixes.t, fixes.lat], [EPOCH + t, lat], rtol=0, atol=1e-6)


def test_beiwe_has_a_file_for_each_hour(tmp_path):
    t = T + 3600 * (T >= 6)
    for stream, values in (("accelerometer", XYZ), ("gyro", XYZ[::-1])):
        for hour, part in (("09", slice(300)), ("10", slice(300, None))):
            columns = epoch(1000, t[part]), stamps("%Y-%m-%dT%H:%M:%S.%3", t[part]), "unknown", values[part]
            text = table("timestamp,UTC time,accuracy,x,y,z", *columns)
            write(tmp_path / "person" / stream / f"2024-03-14 {hour}_00_00+00_00.csv", text)
    soundfile.write(tmp_path / "person" / "2024-03-14 09_26_55+00_00.wav", tone(), 16_000)
    recording = jigsaw.read(tmp_path)
    assert_accel(recording, EPOCH + t)
    assert next(recording.audio.chunks()).file_start == EPOCH + 2


def test_mindlamp_comes_newest_first(opened):
    t, lat, lon = route()
    events = [
        {"timestamp": at, "sensor": "lamp.accelerometer", "data": dict(zip("xyz", row, strict=True))}
        for at, row in zip(epoch(1000), XYZ.tolist(), strict=True)
    ] + [
        {"timestamp": at, "sensor": "lamp.gps", "data": {"latitude": a, "longitude": b, "accuracy": 0}}
        for at, a, b in zip(epoch(1000, t), lat, lon, strict=True)
    ]
    recording = opened(json.dumps({"data": events[::-1]}))
    assert_accel(recording, EPOCH + T)
    assert np.isnan(assert_route(recording).accuracy_m).all()


def actigraph_title(rate="at 50 Hz", period="00:00:00"):
    return (
        f"------------ Data File Created By ActiGraph GT3X+ date format d/M/yyyy {rate} Filter Normal -----------\n"
        f"Serial Number: X1\nStart Time 09:26:53\nStart Date 4/3/2024\nEpoch Period (hh:mm:ss) {period}\n"
        "Download Time 10:00:00\nDownload Date 5/3/2024\nCurrent Memory Address: 0\nMode = 12\n" + "-" * 50 + "\n"
    )


@pytest.mark.parametrize("header", ["Accelerometer X,Accelerometer Y,Accelerometer Z", ""])
def test_actigraph_is_timed_by_its_title(opened, header):
    text = actigraph_title() + table(header, XYZ)
    assert_accel(opened(text), EPOCH - 10 * 86_400 + T)
    assert_accel(opened(text, tz="Europe/Paris"), EPOCH - 10 * 86_400 - 3600 + T)


def test_actigraph_stamps_follow_the_title_s_date_order(opened):
    rows = table("Timestamp,Accelerometer X,Accelerometer Y,Accelerometer Z", stamps("4/3/2024 %H:%M:%S.%3"), XYZ)
    assert_accel(opened(actigraph_title() + rows), EPOCH - 10 * 86_400 + T)


def test_actigraph_counts_are_refused(opened):
    with pytest.raises(InputError, match="activity counts"):
        opened(actigraph_title("", "00:00:15") + "0,0,0,0\n120,33,4,2\n" * 20)


def test_geneactiv_has_a_zone_and_a_misleading_start(opened):
    title = (
        "Device Type,GENEActiv   \nMeasurement Frequency,50 Hz\nStart Time,2024-03-14 08:00:00:000\nTime Zone,GMT -04\n"
    )
    rows = table("", stamps("%Y-%m-%d %H:%M:%S:%3", T - 4 * 3600), XYZ, "48", "0", "24.5")
    assert_accel(opened(title + "Range,-8 to 8\n" + "\n" * 95 + rows), EPOCH + T)


def test_axivity_csv_is_on_a_device_clock_and_keeps_gravity_in_free_fall(opened):
    values = np.round(LINEAR * 256) / 256
    recording = opened(table("", EPOCH + T, values.round(6), XYZ * 100))
    assert_accel(recording, EPOCH + T, values)
    assert (recording.accel.clock.kind, recording.accel.gravity) == ("local", True)


def test_axivity_csv_with_calendar_times(opened):
    recording = opened(table("", stamps("%Y-%m-%d %H:%M:%S.%3"), XYZ))
    assert_accel(recording, EPOCH + T)
    assert recording.accel.clock.kind == "local"


@pytest.mark.parametrize("packed", [True, False], ids=["AX3", "AX6"])
def test_cwa_follows_the_true_rate(opened, packed):
    assert_accel(opened(cwa(XYZ, 49.2, packed=packed)), EPOCH + T * 50 / 49.2, atol_s=1e-3, atol_g=4e-3)


def test_cwa_skips_a_damaged_block_and_a_cut_one(tmp_path):
    data = cwa(XYZ, 49.2, packed=False)
    data[1024 + 3 * 512 + 99] ^= 1
    recording, kept = read_warned(write(tmp_path / "a.cwa", data[:-9]))[0], np.r_[:120, 160:560]
    assert_accel(recording, EPOCH + T[kept] * 50 / 49.2, XYZ[kept], atol_s=1e-3, atol_g=1e-3)
    assert repairs(recording) == {"damaged_blocks": 1, "cut_off_files": 1}


def test_wisdm_records_do_not_always_start_a_line(opened):
    rows = table("", "33", "Walking", np.round((49_000 + T) * 1e9).astype(int), XYZ * G).splitlines()
    text = "".join(f"{row};" + "\n" * (count % 50 != 7) for count, row in enumerate(rows))
    assert_accel(opened(text), 49_000 + T)
    with pytest.raises(InputError, match=r"'33', '34'.*--device"):
        opened(text + text.replace("33,W", "34,W"))


def test_a_gravity_estimate_alone_is_warned_of(tmp_path):
    assert "estimate of gravity" in read_warned(write(tmp_path / "Gravity.csv", logger_csv(GRAVITY * G)))[1]
