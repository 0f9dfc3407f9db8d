import json
import zipfile

import pandas as pd
import pytest

from jigsaw import InputError, JigsawWarning
from jigsaw.io import WifiScan, read_scans

A, B = "02:00:00:00:00:0a", "02:00:00:00:00:0b"
HEARD = [{A: -50, B: -71}, {A: -52}]
TIMES = [1700000000, 1700000060]
EXPORTS = {
    "Beiwe": """timestamp,UTC time,hashed MAC,frequency,RSSI
1700000000000,2023-11-14T22:13:20.000,{A},2412,-50
1700000000000,2023-11-14T22:13:20.000,{B},5180,-71
1700000060000,2023-11-14T22:14:20.000,{A},2412,-52""",
    "AWARE": """_id,timestamp,device_id,bssid,ssid,security,frequency,rssi,label
1,1700000060000,,{A},"a, b",[WPA2-PSK-CCMP][ESS],2412,-52,
2,1700000000000,,{A},"a, b",[WPA2-PSK-CCMP][ESS],2412,-50,
3,1700000000000,,{B},,[ESS],5180,-71,""",
    "Sensor Logger": """time,seconds_elapsed,ssid,level,frequency,bssid
1700000000000000000,1.0,#1,-50,2412,{A}
1700000000004000000,1.004,café,-71,5180,{B}
1700000060000000000,61.0,#1,-52,2412,{A}""",
    "typed": """Survey of 14 November

Time (UTC); BSSID ;"Signal (dBm)"
2023-11-14 22:13:20;{A};-50,0
2023-11-14 22:13:20;{B};-71 dBm
;;
2023-11-14 22:14:20;{A};-52""",
}


def written(path, text, encoding="utf-8"):
    path.write_text(text.format(A=A, B=B), encoding)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("app", EXPORTS)
def test_each_app_s_export(tmp_path, app, encoding):
    found = read_scans(written(tmp_path / "wifi.csv", EXPORTS[app], encoding))
    assert found == [WifiScan(*scan) for scan in zip(HEARD, TIMES, strict=True)]


def test_a_zip_of_raw_beiwe_files_among_other_sensors(tmp_path):
    with zipfile.ZipFile(tmp_path / "study.zip", "w") as archive:
        for heard, time in zip(HEARD, TIMES, strict=True):
            rows = "".join(f"{point},2412,{dbm}\n" for point, dbm in heard.items())
            archive.writestr(f"wifiLog/{time}000.csv", "hashed MAC, frequency, RSSI\n" + rows)
        archive.writestr("wifiLog/1700000120000.csv", "hashed MAC, frequency, RSSI\n")
        archive.writestr("radio/1.csv", "timestamp,UTC time,hashed MAC,RSSI\n1700000000000,,abc,-60\n")
        archive.writestr("Network.csv", "time,bssid,strength\n1700000000000,abc,99\n")
    assert [scan[:2] for scan in read_scans(tmp_path / "study.zip")] == list(zip(HEARD, TIMES, strict=True))


def test_json_with_several_sensors(tmp_path):
    records = [{"sensor": "Accelerometer", "time": "1700000000000000000", "x": "0", "y": "0", "z": "1"}]
    for heard, time in zip(HEARD, TIMES, strict=True):
        records += [{"sensor": "WiFi", "time": f"{time}000000000", "bssid": p, "level": str(heard[p])} for p in heard]
    (tmp_path / "export.json").write_text(json.dumps(records))
    assert [scan[:2] for scan in read_scans(tmp_path / "export.json")] == list(zip(HEARD, TIMES, strict=True))


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_labelled_scans_with_hundreds_of_access_points(tmp_path, kind):
    points = [f"point {at}" for at in range(600)]
    columns = {"room": ["#1"] * 300 + ["007"] * 300, "scan": 0, "floor": [-1.0] * 300 + [None] * 300, "bssid": points}
    frame = pd.DataFrame(columns | {"rssi": -60, "device": ["a"] * 300 + ["b"] * 300, "time": None})
    getattr(frame, f"to_{kind}")(path := tmp_path / "survey")
    first, second = read_scans(path)
    assert first == WifiScan(dict.fromkeys(points[:300], -60), floor="-1", room="#1", device="a")
    assert (second.floor, second.room, [second]) == ("", "007", read_scans(path, device="b"))
    with pytest.raises(InputError, match="the devices are 'a', 'b'"):
        read_scans(path, device="c")


def test_without_times_a_scan_ends_when_an_access_point_comes_again(tmp_path):
    path = written(tmp_path / "scan.csv", "bssid,rssi\n{A},-50\n{B},-71\n{A},-52")
    assert read_scans(path) == list(map(WifiScan, HEARD))


def test_every_repair_is_reported(tmp_path):
    bad = ["1700000060000,,{A},2412,-52", "1700000090000,,,,", "1700000090000,,{B},2412,100", ",,{B},1,-9", "17000"]
    path = written(tmp_path / "wifi.csv", "\n".join([EXPORTS["Beiwe"], *bad]))
    with pytest.warns(JigsawWarning, match=r"many cells: 1; .*unreadable value: 2; .*impossible value: 1; dup.*: 1"):
        assert [scan.heard for scan in read_scans(path)] == HEARD


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no WiFi scans"),
        (b"time,x,y,z\n0,0,0,1\n", "columns named bssid and rssi"),
        (b"bssid,rssi\n", "no WiFi scans"),
        (b"bssid,signal\na,80\n", "in dBm"),
        (b"PAR1 cut short", "damaged"),
        (b'[{"bssid": ', "not valid JSON"),
        (bytes(range(256)), "no WiFi scans"),
    ],
)
def test_a_file_with_no_usable_scan_is_refused(tmp_path, content, cause):
    (tmp_path / "wifi.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"wifi.csv.*{cause}"):
        read_scans(tmp_path / "wifi.csv")


def test_a_room_s_name_in_a_code_page_is_said_to_be_a_guess(tmp_path):
    with pytest.warns(JigsawWarning, match="not UTF-8, so 'Küche'"):
        (scan,) = read_scans(written(tmp_path / "a.csv", "scan,room,bssid,rssi\n1,Küche,{A},-50\n", "cp1252"))
    assert scan.room == "Küche"


def test_one_name_in_two_unicode_forms_is_one_room(tmp_path):
    text = "time,room,bssid,rssi\n1700000000,Küche,{A},-50\n1700000000,Ku\u0308che,{B},-71\n"
    assert read_scans(written(tmp_path / "a.csv", text)) == [WifiScan(HEARD[0], TIMES[0], room="Küche")]


def test_a_heading_swallowed_by_a_stray_quote_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no WiFi scans"):
        read_scans(written(tmp_path / "a.csv", 'scan,bssid,"ssid,rssi\n1,{A},x,-50\n'))


def test_a_room_typed_in_another_letter_case_is_the_same_room(tmp_path):
    rows = [f"{scan},{room},{A},-50" for scan, room in enumerate(["kitchen", "Kitchen", "kitchen"])]
    (tmp_path / "survey.csv").write_text("\n".join(["scan,room,bssid,rssi", *rows]))
    with pytest.warns(JigsawWarning, match="'Kitchen' as 'kitchen'"):
        assert [scan.room for scan in read_scans(tmp_path / "survey.csv")] == ["kitchen"] * 3
