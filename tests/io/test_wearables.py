"""The files of wearables: ActiGraph, GENEActiv, Empatica and Movesense."""

import json
import struct

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError

from . import devices
from .devices import FALLS_ASLEEP, WAKES, geneactiv, gt3x_record, gt3x_samples, write_gt3x
from .samples import EPOCH, RATE, XYZ, G, T, assert_accel, read_warned, repairs, table, write, write_zip

COUNT_G = 1 / 256
SECONDS = gt3x_samples(XYZ, RATE)


def read_gt3x(tmp_path, records, *info, **more):
    return jigsaw.read(write_gt3x(tmp_path / "a.gt3x", records, RATE, *info, **more))


@pytest.mark.parametrize("packed", [True, False], ids=["12 bits", "16 bits"])
def test_gt3x(tmp_path, packed):
    subject = gt3x_record(6, -99, b'{"MetadataType":"Bio","Limb":"Wrist"}')
    records = [subject, gt3x_record(2, 0, b"\1\2"), *gt3x_samples(XYZ, RATE, packed=packed), gt3x_record(0, 12, b"Z")]
    recording = read_gt3x(tmp_path, records, "TimeZone: -05:00:00")
    assert_accel(recording, EPOCH + 5 * 3600 + T, atol_g=COUNT_G)
    assert (recording.accel.position, recording.accel.body_worn) == ("wrist", True)
    assert (recording.notes, repairs(recording)) == ([], {})
    assert recording.describe()["accel"]["start"] == "2024-03-14T09:26:53.000-05:00"


def test_gt3x_scales(tmp_path):
    records = gt3x_samples(XYZ, RATE, counts_per_g=341)
    parameter = gt3x_record(21, -9, struct.pack("<HHI", 0, 55, 9 << 24 | 341 << 14))
    assert_accel(read_gt3x(tmp_path, records, serial="NEO1"), EPOCH + T, atol_g=COUNT_G)
    assert_accel(read_gt3x(tmp_path, records, "Acceleration Scale: 341,0"), EPOCH + T, atol_g=COUNT_G)
    assert_accel(read_gt3x(tmp_path, [parameter, *records]), EPOCH + T, atol_g=COUNT_G)


def test_gt3x_of_old_firmware(tmp_path):
    samples = devices.twelve_bits(np.round(XYZ[:-1, [1, 0, 2]] * 341))
    path = write_zip(tmp_path / "a.gt3x", {"activity.bin": samples, "info.txt": devices.gt3x_info(RATE, serial="NEO")})
    assert_accel(jigsaw.read(path), EPOCH + T[:-1], XYZ[:-1], atol_g=COUNT_G)


SLEEP_OFF = gt3x_record(21, -9, struct.pack("<HHI", 1, 2, 0))


@pytest.mark.parametrize(
    ("before", "between", "filled_s"),
    [
        ([SLEEP_OFF], [gt3x_record(3, 4, FALLS_ASLEEP), gt3x_record(3, 8, WAKES)], 4),
        ([], [], 4),
        ([SLEEP_OFF], [], 0),
        ([], [gt3x_record(0, 4, b"Z")], 0),
        ([], [gt3x_record(3, 4, FALLS_ASLEEP), gt3x_record(0, 6, b"Z")], 2),
    ],
    ids=["events", "no events", "sleep switched off", "on a cable", "asleep until plugged in"],
)
def test_gt3x_idle_sleep_is_rest(tmp_path, before, between, filled_s):
    recording = read_gt3x(tmp_path, [*before, *SECONDS[:4], *between, *SECONDS[8:]])
    t, xyz = recording.accel.arrays()
    np.testing.assert_allclose(t, EPOCH + T[(4 + filled_s > T) | (T >= 8)], rtol=0, atol=1e-5)
    assert repairs(recording) == ({"idle_sleep": filled_s * RATE} if filled_s else {})
    np.testing.assert_allclose(np.linalg.norm(xyz[200 : 200 + filled_s * RATE], axis=1), 1, atol=0.1)


def test_gt3x_that_ends_asleep_or_claims_years_of_it(tmp_path):
    asleep = [*SECONDS, gt3x_record(3, 12, FALLS_ASLEEP)]
    assert repairs(read_gt3x(tmp_path, [*asleep, gt3x_record(2, 72, b"\1\2")])) == {"idle_sleep": 60 * RATE}
    assert repairs(read_gt3x(tmp_path, [*asleep, gt3x_record(3, 10**8, WAKES)])) == {}


def test_gt3x_damage_costs_its_second(tmp_path, monkeypatch):
    monkeypatch.setattr("jigsaw.io._formats.gt3x_log._BLOCK_BYTES", 700)
    records = [*SECONDS[:3], SECONDS[3][:50] + b"\x1e" + SECONDS[3][52:], *SECONDS[4:11], SECONDS[11][:99]]
    recording, _ = read_warned(write_gt3x(tmp_path / "a.gt3x", records, RATE))
    kept = np.r_[:150, 200:550]
    assert_accel(recording, EPOCH + T[kept], XYZ[kept], atol_g=COUNT_G)
    assert repairs(recording) == {"damaged_blocks": 2}


def test_geneactiv_is_calibrated_and_follows_its_pages(opened):
    recording = opened(geneactiv(np.r_[XYZ, XYZ], RATE, "left wrist", true_rate=49.5))
    t, xyz = recording.accel.arrays()
    np.testing.assert_allclose(t[:901], EPOCH + np.arange(901) / 49.5, rtol=0, atol=2e-3)
    np.testing.assert_allclose(xyz, np.r_[XYZ, XYZ], atol=COUNT_G)
    assert recording.accel.position == "wrist"


def test_geneactiv_skips_a_damaged_page_and_a_cut_one(tmp_path):
    data = geneactiv(np.r_[XYZ, XYZ], RATE)
    second_page = data.index(b"Sequence Number:1") + 500
    recording, _ = read_warned(write(tmp_path / "a.bin", data[:second_page] + b"?" + data[second_page + 1 : -100]))
    assert_accel(recording, EPOCH + np.r_[T[:300], 12 + T[:300]], np.r_[XYZ[:300], XYZ[:300]], atol_g=COUNT_G)
    assert repairs(recording) == {"damaged_blocks": 2}


def test_headers_that_lack_the_rate(tmp_path):
    for path in (
        write_gt3x(tmp_path / "a", SECONDS, 0),
        write(tmp_path / "b", geneactiv(XYZ, RATE).replace(b"50 Hz", b"")),
    ):
        with pytest.raises(InputError, match=r"no (sample )?rate"):
            jigsaw.read(path)


@pytest.mark.parametrize("start", [f"{EPOCH:.6f}", "2024-03-14 09:26:53"])
def test_empatica(tmp_path, start):
    counts = np.round(XYZ * 64).astype(int)
    write(tmp_path / "ACC.csv", f"{start}, {start}, {start}\n50.000000, 50.000000, 50.000000\n" + table("", counts))
    write(tmp_path / "EDA.csv", f"{start}\n4.000000\n" + table("", XYZ[:, 0]))
    recording = jigsaw.read(tmp_path)
    assert_accel(recording, EPOCH + T, counts / 64)
    assert (recording.accel.clock.kind, recording.accel.position) == ("utc", "wrist")


def batches(layout, size):
    rows = (XYZ * G).reshape(-1, size, 3)
    return [layout(17_000 + 20 * size * count, samples.tolist()) for count, samples in enumerate(rows)]


def axes(samples):
    return [dict(zip("xyz", sample, strict=True)) for sample in samples]


LAYOUTS = {
    "movesense": lambda ms, samples: {"ArrayAcc": axes(samples), "ArrayGyro": axes(samples[::-1]), "Timestamp": ms},
    "nested": lambda ms, samples: {"Body": {"Timestamp": ms, "ArrayAcc": axes(samples)}},
    "rows": lambda ms, samples: {"samples": samples, "time_ms": ms},
    "columns": lambda ms, samples: {"time_ms": ms, **dict(zip("xyz", np.transpose(samples).tolist(), strict=True))},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("size", [4, 50])
def test_json_batches_with_one_stamp_each(opened, layout, size):
    messages = batches(LAYOUTS[layout], size)
    assert_accel(opened(json.dumps({"data": messages})), 17 + T)
    assert_accel(opened("\n".join(map(json.dumps, messages))), 17 + T)


def test_what_is_said_of_a_whole_list_does_not_replace_its_own_times(opened):
    samples = [{"at": EPOCH + t, **sample} for t, sample in zip(T, axes(XYZ.tolist()), strict=True)]
    assert_accel(opened(json.dumps({"startTime": EPOCH - 9, "activity": {"name": "walk"}, "data": samples})), EPOCH + T)


def test_one_stamp_and_a_rate_for_a_whole_list(opened):
    assert_accel(opened(json.dumps({"timestamp": EPOCH, "sample_rate": RATE, "data": axes(XYZ.tolist())})), EPOCH + T)


def test_the_temperature_is_on_the_clock_of_the_samples(tmp_path):
    blocks = devices.cwa(XYZ, RATE, packed=True)
    words = np.frombuffer(blocks, "<u2", offset=1024).reshape(-1, 256)
    words[:, 10] += 256
    words[:, 255] -= 256  # the checksum
    for content, expected in ((geneactiv(XYZ, RATE), 30), (bytes(blocks), 25)):
        accel = jigsaw.read(write(tmp_path / "watch", content), tz="+01:00").accel
        first = accel.arrays()[0][0]
        t, celsius = accel.temperatures()
        assert (t[0], celsius[0]) == (first // 60 * 60, expected)


def test_a_watch_and_a_phone_are_kept_apart(tmp_path):
    write_gt3x(tmp_path / "watch.gt3x", SECONDS, RATE, "TimeZone: 00:00:00")
    write(tmp_path / "phone.csv", table("time,x,y,z", EPOCH - 5 + T, XYZ))
    recording = jigsaw.read(tmp_path)
    assert_accel(recording, EPOCH + T, atol_g=COUNT_G)
    assert recording.phone_accel.describe()["start_s"] == EPOCH - 5
    assert recording.warnings == []
