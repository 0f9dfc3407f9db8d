"""Arrays, data frames, Parquet, workbooks and JSON from no known app."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import jigsaw
from jigsaw import InputError

from .samples import EPOCH, XYZ, G, T, assert_accel, epoch, repairs, stamps, table, write, write_xlsx

AXES = dict(zip("xyz", XYZ.T, strict=True))
MOMENTS = pd.to_datetime(epoch(10**9), utc=True)


@pytest.mark.parametrize(
    "data",
    [
        np.c_[T, XYZ],
        np.asfortranarray(np.c_[T, XYZ * G]).astype(">f8"),
        np.rec.fromarrays([T, *XYZ.T], names="t,ax,ay,az"),
        {"time": T.tolist(), **AXES},
        pa.table({"time": T, "acc": pa.StructArray.from_arrays(list(XYZ.T), list("xyz"))}),
        pd.DataFrame({"time": T, **AXES}).astype(str),
        pd.DataFrame(AXES, index=pd.to_timedelta(T, "s")),
        pd.DataFrame(AXES, index=pd.Index(T, name="t")),
        pd.DataFrame(np.c_[T, XYZ]),
    ],
    ids=["array", "foreign layout", "records", "mapping", "struct", "strings", "durations", "index", "no names"],
)
def test_objects(data):
    assert_accel(jigsaw.read(data))


def test_three_columns_need_a_rate():
    assert_accel(jigsaw.read(XYZ, rate=50))
    with pytest.raises(InputError, match="rate"):
        jigsaw.read(XYZ)


def test_a_frame_s_zone_is_kept():
    recording = jigsaw.read(pd.DataFrame(AXES, index=MOMENTS.tz_convert("Asia/Kolkata")))
    assert_accel(recording, EPOCH + T)
    assert recording.describe()["accel"]["start"] == "2024-03-14T14:56:53.000+05:30"
    assert_accel(jigsaw.read(pd.DataFrame(AXES, index=MOMENTS.tz_localize(None)), tz="+01:00"), EPOCH - 3600 + T)


@pytest.mark.parametrize(
    "data", [None, 5, XYZ.T, XYZ[:, 0], XYZ.astype(complex), {"x": [1], "y": [1, 2]}, [], ""], ids=type
)
def test_other_objects_are_refused(data):
    with pytest.raises(InputError):
        jigsaw.read(data, rate=50)


@pytest.mark.parametrize("times", [MOMENTS, epoch(1000), stamps("%Y-%m-%dT%H:%M:%S.%3Z")], ids=["typed", "ms", "text"])
def test_parquet_with_nulls_and_devices(tmp_path, times):
    frame = pd.DataFrame({"time": times, "device": pd.Categorical(["a", "b"] * 300), **AXES}).astype({"x": "Float32"})
    frame.loc[0, "x"] = None
    frame.to_parquet(tmp_path / "data", row_group_size=100)
    recording = jigsaw.read(tmp_path / "data", device="a")
    assert_accel(recording, EPOCH + T[2::2], XYZ[2::2])
    assert repairs(recording) == {"unreadable_rows": 1}
    with pytest.raises(InputError, match="damaged or incomplete Parquet"):
        jigsaw.read(write(tmp_path / "cut", (tmp_path / "data").read_bytes()[:-20]))


def test_workbooks(tmp_path):
    rows = [["My export"], [], ["Time", "X", "Y", "Z"], *np.c_[T, XYZ].tolist()]
    assert_accel(jigsaw.read(write_xlsx(tmp_path / "a.xlsx", {"Notes": [["none"]], "Empty": [], "Data": rows})))
    whole_lines = [[line] for line in table("time,x,y,z", T, XYZ).splitlines()]
    assert_accel(jigsaw.read(write_xlsx(tmp_path / "b.xlsx", {"Data": whole_lines})))


ROWS = np.c_[T, XYZ].tolist()
JSON_FORMS = {
    "records": [dict(zip("txyz", row, strict=True)) for row in ROWS],
    "vectors": {
        "accelerometer": [{"t": t, "values": xyz} for t, *xyz in ROWS],
        "gyro": [{"t": 0, "values": [1, 2, 3]}],
    },
    "columns": {"time": T.tolist(), "acc": {name: values.tolist() for name, values in AXES.items()}},
    "rows": {"columns": ["z", "y", "x", "time"], "data": [row[::-1] for row in ROWS]},
    "bare rows": ROWS,
    "batches": [{"sensor": "accel", "samples": [dict(zip("txyz", row, strict=True)) for row in ROWS]}],
    "rate": {"sampleRate": 50, "accelerometer": [dict(zip("xyz", row[1:], strict=True)) for row in ROWS]},
}


@pytest.mark.parametrize("form", JSON_FORMS)
def test_json_shapes(opened, form):
    assert_accel(opened(json.dumps(JSON_FORMS[form], indent=1)))


def test_reading_text_loads_no_other_format_s_library(tmp_path):
    path = write(tmp_path / "log.csv", table("time,x,y,z", T, XYZ))
    code = "import sys, jigsaw; jigsaw.read(sys.argv[1]).describe(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code, path], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "jigsaw.io" in loaded
    assert not {"pyarrow", "pandas", "soundfile", "av", "ijson", "python_calamine"} & set(loaded)
