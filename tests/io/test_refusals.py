"""A file is read, or refused for its true reason."""

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError

from .devices import gt3x_info, gt3x_record
from .samples import EPOCH, read_warned, repairs, table, walk, write, write_zip

MIDNIGHT = EPOCH // 86_400 * 86_400
FLIGHT = "B2359583327074S07039741WA0150001540012\r\nLXXXa remark\r\nB0000023327080S07039750WV0150001540012\r\nB00x\r\n"


@pytest.mark.parametrize("date", ["HFDTE140324", "HFDTEDATE:140324,01"])
def test_igc_is_read_past_midnight(opened, date):
    recording = opened(f"AXXX001\r\n{date}\r\nI013638FXA\r\n{FLIGHT}GABCDEF\r\n")
    t, lat, lon, *_ = recording.gps.arrays()
    assert (t - MIDNIGHT).tolist() == [86_398, 86_402]
    np.testing.assert_allclose([lat[0], lon[0]], [-33 - 27.074 / 60, -70 - 39.741 / 60], rtol=0, atol=1e-9)
    assert repairs(recording, "gps") == {"unreadable_rows": 1}


def test_igc_with_no_valid_date_has_no_clock(opened):
    assert opened(f"AXXX001\nHFDTE000000\n{FLIGHT}").gps.clock.kind == "elapsed"


@pytest.mark.parametrize("info", [{"info.json": "{}"}, {"info.txt": gt3x_info(32)}], ids=list)
def test_an_agdc_is_named(tmp_path, info):
    path = write_zip(
        tmp_path / "a.agdc", {"log.bin": b"".join(gt3x_record(27, at, bytes(range(144))) for at in range(9)), **info}
    )
    with pytest.raises(InputError, match=r"a\.agdc is in the \.agdc format .* not supported"):
        jigsaw.read(path)


@pytest.mark.parametrize("opening", ["[[Workout]]\n[Result]", "[[ track ]]", "[[notes]]"])
def test_a_section_above_a_table_is_no_json(opened, opening):
    assert opened(table(f"{opening}\ntime,x,y,z", *walk())).describe()["accel"]["rows"] == 600


@pytest.mark.parametrize(("magic", "name"), [(b"Obj\x01", "Avro"), (b"ARROW1", "Feather"), (b"\x93NUMPY", "NumPy")])
def test_other_tables_are_named_even_in_a_folder(tmp_path, magic, name):
    write(tmp_path / "a.csv", table("time,x,y,z", *walk()))
    write(tmp_path / "b", magic + bytes(range(99)))
    assert name in read_warned(tmp_path)[1]


@pytest.mark.parametrize(("rate", "is_low"), [(8, False), (7.999, False), (7.9, True)])
def test_a_rate_is_low_only_if_it_is_shown_as_lower(tmp_path, recwarn, rate, is_low):
    path = write(tmp_path / "a.csv", table("time,x,y,z", *walk(60, rate)))
    assert ("needs 8 Hz" in " ".join(jigsaw.analyze(path).summary["warnings"])) == is_low
