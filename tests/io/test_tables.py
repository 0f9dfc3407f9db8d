"""The general reader, on tables from no known app."""

import gzip
import re

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError

from .samples import EPOCH, LINEAR, XYZ, G, T, assert_accel, epoch, read_warned, repairs, stamps, table, walk, write

CLEAN = table("time (s),x (g),y (g),z (g)", T, XYZ)
HEADER, *ROWS = CLEAN.splitlines()


def lines(*parts):
    return "\n".join(parts) + "\n"


RESAVED = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": lines("time x y z", *(row.replace(",", "   ") for row in ROWS)),
    "padding": CLEAN.replace(",", " , "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": lines(*('"' + line.replace(",", '"|"') + '"' for line in (HEADER, *ROWS)))
    .replace(".", ",")
    .replace("|", ","),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "upper case": CLEAN.upper(),
    "negatives in brackets": re.sub(r"-([\d.]+)", r"(\1)", CLEAN),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "title": lines("Export of 14 March, by app 2.1", "Samples,600", "", HEADER, *ROWS),
    "comments": lines("# a, b, c, d", HEADER, *ROWS[:9], "# paused, 1, 2, 3", *ROWS[9:]),
    "commented header": lines(f"# {HEADER}", *ROWS),
    "empty rows": lines("", ",,,", HEADER, "", *ROWS[:9], "", ",,,", *ROWS[9:], ""),
    "header with a caption": lines(";Title, a logger", f";Headers, {HEADER}", *ROWS),
    "row of units": lines("time,x,y,z", "s,g,g,g", *ROWS),
    "no header": lines(*ROWS),
    "index column": table(",time,x,y,z", np.arange(len(T)), T, XYZ),
    "other order": table("z,note,y,time,x", XYZ[:, 2], '"a, b"', XYZ[:, 1], T, XYZ[:, 0]),
    "western code page": table("Zeit (s);x (m/s²);y (m/s²);z (m/s²)", T, XYZ * G, separator=";").encode("cp1252"),
    "cyrillic code page": table("Время,x,y,z", T, XYZ).encode("cp1251"),
    "japanese code page": table("時間,加速度 x,加速度 y,加速度 z", T, XYZ).encode("cp932"),
}


@pytest.mark.parametrize("form", RESAVED)
def test_resaved_forms_read_alike(opened, form):
    recording = opened(RESAVED[form])
    assert_accel(recording)
    assert repairs(recording) == {}


@pytest.mark.parametrize(
    ("header", "per_g"),
    [
        ("t,ax,ay,az", 1),
        ("Timestamp,accX,accY,accZ", G),
        ("elapsed,ACC_X [mg],ACC_Y [mg],ACC_Z [mg]", 1000),
        ("secs,X-axis,Y-axis,Z-axis", 1000),
        ("time,accel.x,accel.y,accel.z", G),
        ("time,x_acc_ms2,y_acc_ms2,z_acc_ms2", G),
        ("Temps,Accélération x,Accélération y,Accélération z", G),
        ("time,acc[0],acc[1],acc[2]", 1),
        ("time,x (ft/s^2),y (ft/s^2),z (ft/s^2)", G / 0.3048),
        ("time,ch1,ch2,ch3", G),
    ],
)
def test_names_and_units(opened, header, per_g):
    recording = opened(table(header, T, XYZ * per_g))
    assert_accel(recording)
    assert recording.accel.gravity


def test_other_sensors_are_passed_over(opened):
    header = "time,gyro_x,gyro_y,gyro_z,mx,my,mz,linear_x,linear_y,linear_z,acc_x,acc_y,acc_z"
    assert_accel(opened(table(header, T, XYZ[::-1], 40 * XYZ, LINEAR * G, XYZ * G)))


def test_axes_with_no_names_are_found_by_gravity(opened):
    assert_accel(opened(table("", T, LINEAR * 100, XYZ * G, np.full(len(T), 21.5))))


def test_rows_of_several_sensors(opened):
    kinds = np.tile(["GYRO", "ACC"], len(T))
    values = np.stack([LINEAR, XYZ * G], axis=1).reshape(-1, 3)
    recording = opened(table("time,sensor,x,y,z", np.repeat(T, 2), kinds, values))
    assert_accel(recording)
    assert repairs(recording) == {}


def test_gravity_in_other_columns_is_added_back(opened):
    header = "time,userAcceleration.x,userAcceleration.y,userAcceleration.z,gravity.x,gravity.y,gravity.z"
    assert_accel(opened(table(header, T, LINEAR, XYZ - LINEAR)))


def test_missing_gravity_is_reported(opened):
    recording = opened(table("time,x (m/s^2),y (m/s^2),z (m/s^2)", T, LINEAR * G))
    assert_accel(recording, xyz=LINEAR)
    assert recording.describe()["accel"]["gravity"] is False


def test_a_guessed_unit_is_warned_of_and_can_be_stated(tmp_path):
    path = write(tmp_path / "log.csv", table("time,ax,ay,az", T, LINEAR * G))
    assert "m/s2 is assumed (--unit)" in read_warned(path)[1]
    assert_accel(jigsaw.read(path, unit="m/s2"), xyz=LINEAR)


def test_values_overrule_a_wrong_unit(tmp_path):
    recording, warned = read_warned(write(tmp_path / "log.csv", table("time,x (g),y (g),z (g)", T, XYZ * G)))
    assert "says g, but its values are those of m/s2" in warned
    assert_accel(recording)


@pytest.mark.parametrize(("per_g", "zero", "suggested"), [(16384, 0, 16384), (256, 0, 256), (100, 512, None)])
def test_raw_counts_stay_counts(opened, per_g, zero, suggested):
    counts = np.round(XYZ * per_g + zero).astype(int)
    recording = opened(table("time,ax,ay,az", T, counts))
    assert (recording.accel.unit, recording.accel.counts_per_g) == ("counts", suggested)
    assert_accel(recording, xyz=counts)


def test_counts_on_request_are_the_values_as_stored(opened):
    assert_accel(opened(table("time,x,y,z", T, XYZ * 1000), unit="counts"), xyz=XYZ * 1000, atol_g=1e-3)


@pytest.mark.parametrize(
    ("heading", "times", "clock"),
    [
        ("time", EPOCH + T, "utc"),
        ("time", epoch(10**3), "utc"),
        ("time", epoch(10**6), "utc"),
        ("time", epoch(10**9), "utc"),
        ("when", stamps("%Y-%m-%dT%H:%M:%S.%fZ"), "utc"),
        ("time", stamps("%Y-%m-%d %H:%M:%S.%3 +0530", T + 5.5 * 3600), "utc"),
        ("UTC time", stamps("%Y-%m-%d %H:%M:%S.%3"), "utc"),
        ("time", stamps("%d/%m/%Y %H:%M:%S.%3"), "local"),
        ("time", stamps("%m/%d/%y %I:%M:%S.%3 %p"), "local"),
        ("time", stamps("%d %b %Y %H:%M:%S.%3"), "local"),
        ("time", 25_569 + (EPOCH + T) / 86_400, "local"),
    ],
)
def test_calendar_times(opened, heading, times, clock):
    recording = opened(table(f"{heading},x,y,z", times, XYZ))
    assert_accel(recording, EPOCH + T)
    assert recording.accel.clock.kind == clock


@pytest.mark.parametrize("per_second", [1e3, 1e6, 1e9])
def test_the_unit_of_a_stopwatch_shows_in_its_steps(opened, per_second):
    times = np.round((5000 + T) * per_second).astype(int)
    assert_accel(opened(table("timestamp,x,y,z", times, XYZ)), 5000 + T)


def test_date_and_time_in_two_columns(opened):
    assert_accel(opened(table("date,time,x,y,z", stamps("%d.%m.%Y"), stamps("%H:%M:%S.%3"), XYZ)), EPOCH + T)


def test_a_date_that_a_spreadsheet_left_as_a_number(opened):
    assert_accel(opened(table("date,time,x,y,z", "45365", stamps("%H:%M:%S.%3"), XYZ)), EPOCH + T)


@pytest.mark.parametrize(
    ("header", "parts", "start"),
    [
        ("sec,nanosec", (EPOCH + T // 1, np.round(T % 1 * 1e9)), EPOCH),
        ("date,time,ms", (stamps("%Y-%m-%d"), stamps("%H:%M:%S"), np.round(T % 1 * 1e3)), EPOCH),
        ("hour,minute,second", (stamps("%H"), stamps("%M"), stamps("%S.%3")), EPOCH % 86_400),
        ("date,time", (stamps("%Y%m%d"), stamps("%H%M%S.%3")), EPOCH),
        ("time,gyro x,gyro y,gyro z,time", (2 * T, LINEAR, T), 0),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_time_in_several_columns(opened, header, parts, start):
    assert_accel(opened(table(f"{header},x,y,z", *parts, XYZ)), start + T)


def test_time_of_day_runs_on_past_midnight(opened):
    t = 86_395 + T
    assert_accel(opened(table("time,x,y,z", stamps("%H:%M:%S:%3", t - EPOCH % 86_400), XYZ)), t)


def test_a_stopwatch_is_anchored_by_a_coarse_calendar(opened):
    assert_accel(opened(table("clock,uptime (s),x,y,z", stamps("%Y-%m-%dT%H:%M:%SZ"), 70 + T, XYZ)), EPOCH + T)


def test_an_open_date_order_is_refused_until_stated(opened):
    text = table("time,x,y,z", stamps("03/04/2024 %H:%M:%S.%3"), XYZ)
    with pytest.raises(InputError, match=r"log\.csv.*--date-order dmy or mdy"):
        opened(text)
    assert opened(text, date_order="dmy").describe()["accel"]["start"].startswith("2024-04-03T09:26:53")
    assert opened(text, date_order="mdy").describe()["accel"]["start"].startswith("2024-03-04T09:26:53")


def test_a_midnight_settles_the_date_order(opened):
    t = T - EPOCH % 86_400 - 10 * 86_400 - 5  # from 3 to 4 March
    assert_accel(opened(table("time,x,y,z", stamps("%m/%d/%Y %H:%M:%S.%3", t), XYZ)), EPOCH + t)


def test_no_time_needs_a_rate(opened):
    text = table("sample,acc_x,acc_y,acc_z", np.arange(len(T)), XYZ)
    with pytest.raises(InputError, match="--rate"):
        opened(text)
    assert_accel(opened(text, rate=50))
    assert_accel(opened("# Sample rate: 50 Hz\n" + text))


def test_a_rate_replaces_stamps_that_a_spreadsheet_rounded(opened):
    text = table("time,x,y,z", ["1.71041E+12"] * len(T), XYZ)
    with pytest.raises(InputError, match=r"does not advance.*--rate"):
        opened(text).describe()
    assert_accel(opened(text, rate=50), 1.71041e9 + T)


def test_columns_can_be_named_or_numbered(opened):
    text = table("a,b,c,d,gyro x,gyro y,gyro z", T * 1000, LINEAR, XYZ)
    assert_accel(opened(text, columns={"time": "A", "x": "gyro x", "y": 6, "z": "7"}, time_unit="ms"))
    with pytest.raises(InputError, match=r"no column 'q'.*'gyro x'"):
        opened(text, columns={"time": "q"})


def test_several_devices_are_refused_however_late_they_appear(opened):
    t, xyz = walk(900)
    text = table("time,device_id,x,y,z", np.r_[t, T], ["first"] * len(t) + ["second"] * len(T), np.r_[xyz, XYZ])
    with pytest.raises(InputError, match=r"'first', 'second'.*--device"):
        opened(text).describe()
    assert_accel(opened(text, device="second"))
    with pytest.raises(InputError, match=r"no device 'third'.*'first', 'second'"):
        opened(text, device="third")


def test_bad_rows_are_dropped_and_counted(opened):
    rows = ROWS.copy()
    rows[5], rows[6], rows[7], rows[8], rows[9] = "0.1,NaN,0,1", "0.12,1", "0.14,0,0,0", "0.16,9999,0,1", HEADER
    recording = opened(lines(HEADER, *rows) + "12.0,0.1,0.2,0")
    kept = np.r_[:5, 10 : len(T)]
    assert_accel(recording, T[kept], XYZ[kept])
    expected = {"unreadable_rows": 2, "ragged_rows": 1, "zero_rows": 1, "impossible_values": 1, "cut_off_rows": 1}
    assert repairs(recording) == expected


def test_losing_many_rows_is_warned_of(tmp_path):
    text = lines(HEADER, *(f"{row}?" if count % 3 else row for count, row in enumerate(ROWS)))
    assert "400 of 600 rows" in read_warned(write(tmp_path / "log.csv", text))[1]


def test_rows_left_blank_for_another_sensor_are_no_loss(opened):
    recording = opened(lines(HEADER + ",lux", *(f"{row},\n{row.partition(',')[0]},,,,300" for row in ROWS)))
    assert_accel(recording)
    assert repairs(recording) == {}


def test_a_cut_gzip_is_read_as_far_as_it_goes(tmp_path):
    packed = gzip.compress(table("time,x,y,z", *walk(300)).encode())
    found = read_warned(write(tmp_path / "a.gz", packed[: len(packed) // 2]))[0].describe()["accel"]
    assert 140 < found["duration_s"] < 160
    assert found["repairs"]["cut_off_files"] == 1


def test_a_long_file_keeps_its_order_across_threads(opened, monkeypatch):
    monkeypatch.setattr("jigsaw.io._table.delimited._THREADED_BYTES", 0)
    t, xyz = walk(4000)
    assert_accel(opened(table("time,x,y,z", t, xyz)), t, xyz)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (HEADER, "no rows of numbers"),
        ("Dear reader,\nthis is a letter.\n", "no rows of numbers"),
        (bytes(range(256)) * 9, "no format that Jigsaw knows"),
        (b"MATLAB 5.0 MAT-file" + bytes(200), "writetimetable"),
        (b"SQLite format 3\0" + bytes(200), "as CSV"),
        (table("time,dBFS", T, XYZ[:, 0]), "loudness only"),
        (table("time,gyro x,gyro y,gyro z", T, LINEAR), "another sensor"),
        (table("time,acc x,acc y", T, XYZ[:, :2]), "fewer than three axes"),
        (table("time,x,y,z", T, XYZ * 45), "1 g in no usual unit"),
        (table("time,axis1,axis2,axis3,steps", T * 3000, np.abs(XYZ * 99).astype(int), "0"), "activity counts"),
        (table("time,x,y,z", T, [[f'"{value:,.0f}"' for value in row] for row in XYZ * 1000]), "group thousands"),
        (CLEAN.replace(".", ","), "both the separator and the decimal mark"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_refusals_name_the_file_and_the_cause(opened, content, cause):
    with pytest.raises(InputError, match=rf"log\.csv.*{cause}"):
        opened(content)


@pytest.mark.parametrize(
    "options",
    [{"unit": "furlong"}, {"rate": 0}, {"rate": float("nan")}, {"tz": "Mars/Base"}, {"columns": {"x": 1}}, {"zone": 1}],
)
def test_bad_options(opened, options):
    with pytest.raises(InputError, match=r"must be|is not a|together"):
        opened(CLEAN, **options)
