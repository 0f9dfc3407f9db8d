"""Whatever the format, a damaged file is refused or its loss is counted and warned of, and nothing false is read."""

import gzip
import io
import json
import struct
import sys
import warnings

import av
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import jigsaw
from jigsaw import InputError

from . import devices
from .samples import EPOCH, read_warned, repairs, table, walk, write, write_xlsx, write_zip
from .test_audio import encoded
from .test_google import HISTORIES
from .test_position import FORMS
from .test_refusals import FLIGHT

T, XYZ = walk(36)
ROWS = [dict(zip(("time", *"xyz"), row, strict=True)) for row in np.c_[EPOCH + T, XYZ][:180].tolist()]
CSV = table("time,x (g),y (g),z (g)", [f"{t:.2f}" for t in EPOCH + T[:300]], np.char.mod("%+.4f", XYZ[:300]))
RATE = 16_000
NOISE = np.random.default_rng(0).normal(0, 0.1, (8 * RATE, 1))
RECORDS = json.loads(FORMS["google records"])["locations"]
GUESSES = [{"timestamp": "2024-03-14T09:00:00Z", "activity": [{"type": "STILL", "confidence": 90}]}]


def saved(save):
    save(file := io.BytesIO())
    return file.getvalue()


def by_ffmpeg(container, codec, **options):
    with av.open(file := io.BytesIO(), "w", container, options=options) as media:
        stream = media.add_stream(codec, RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(NOISE.astype(np.float32).T, "flt", "mono")
        frame.sample_rate, frame.pts = RATE, 0
        media.mux([*stream.encode(frame), *stream.encode(None)])
    return file.getvalue()


# A cut between two lines of these leaves a whole file.
LINES = {
    "csv": CSV,
    "csv in utf-16": CSV.encode("utf-16"),
    "json lines": "".join(json.dumps(row) + "\n" for row in ROWS),
    "json lines of batches": "".join(json.dumps({"payload": ROWS[at : at + 9]}) + "\n" for at in range(0, 180, 9)),
    "igc": "AXXX001\nHFDTE140324\n" + "".join(f"B12{at // 60:02}{at % 60:02}{FLIGHT[7:40]}" for at in range(200)),
    **{name: FORMS[name] for name in ("table", "gnss logger", "nmea", "plt", "owntracks")},
}
READING_ON = {
    **LINES,
    "json": json.dumps({"data": ROWS}, indent=1),
    "json rows": json.dumps({"columns": [*ROWS[0]], "data": [[*row.values()] for row in ROWS]}),
    "google with guesses": json.dumps({"locations": [{"activity": GUESSES, **record} for record in RECORDS]}),
    "cwa": bytes(devices.cwa(XYZ, 50, packed=False)),
    "geneactiv": devices.geneactiv(XYZ, 50),
    **{name: FORMS[name] for name in ("gpx 1.1", "tcx", "kml points", "google records", "owntracks json")},
}
PACKED = {
    "gzip": gzip.compress(CSV.encode()),
    "zip": saved(lambda file: write_zip(file, {"a.csv": CSV})),
    "gt3x": saved(lambda file: devices.write_gt3x(file, devices.gt3x_samples(XYZ, 50), 50)),
    "xlsx": saved(lambda file: write_xlsx(file, {"a": [[*ROWS[0]], *([*row.values()] for row in ROWS)]})),
    "parquet": saved(lambda f: pq.write_table(pa.Table.from_pylist(ROWS), f, 10, compression="gzip")),
}
TABLES = {
    **READING_ON,
    **PACKED,
    **{name: FORMS[name] for name in ("fit", "kml track")},
    **{name: json.dumps(history) for name, history in HISTORIES.items()},
}
# Zeros pass for values in FIT and Parquet, and a history makes its own fixes from what is left.
UNCHECKED = ("fit", "parquet", *HISTORIES)
PLAIN_SOUNDS = {name: encoded(NOISE, name, "PCM_16") for name in ("WAV", "RF64", "W64", "AIFF", "CAF", "AU")}
CODED_SOUNDS = {
    **{name: encoded(NOISE, name) for name in ("FLAC", "OGG", "MP3")},
    "opus": encoded(NOISE, "OGG", "OPUS"),
    "mp4": by_ffmpeg("mp4", "aac"),
    "webm": by_ffmpeg("webm", "libopus", cluster_time_limit="1000"),
}
SOUNDS = PLAIN_SOUNDS | CODED_SOUNDS


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def outcome(folder, data):
    """The rows or the sound, the repairs and the warnings. None if the file is refused."""
    with warnings.catch_warnings(action="ignore"):
        try:
            recording = jigsaw.read(write(folder / "file", data))
            if stream := recording.audio:
                found = np.concatenate([chunk.samples for chunk in stream.chunks()])
            elif stream := recording.accel:
                found = np.column_stack(stream.arrays())
            else:
                found = np.column_stack((stream := recording.gps).arrays()[:3])
        except InputError:
            return None
    return found, stream.describe()["repairs"], " ".join(recording.warnings)


def zeroed(data, start, size):
    return data[:start] + bytes(len(data[start : start + size])) + data[start + size :]


def places(data, count=12):
    return np.random.default_rng(0).integers(1, len(data), count).tolist()


def are_among(rows, whole):
    nearest = np.abs(rows[:, :1] - whole[:, 0]).argmin(axis=1)
    return np.allclose(rows[:, 0], whole[nearest, 0], rtol=0, atol=5e-3) and (rows[:, 1:] == whole[nearest, 1:]).all()


def assert_told(found, whole, slack=0):
    rows, counted, warned = found
    assert len(rows) >= len(whole) - slack or (counted and "damaged or ends early" in warned)


@pytest.mark.parametrize("name", TABLES)
def test_a_cut_table(tmp_path, name):
    data = as_bytes(TABLES[name])
    whole, _, warned = outcome(tmp_path, data)
    assert not warned
    for place in places(data):
        if found := outcome(tmp_path, data[:place]):
            assert name in HISTORIES or len(found[0]) == 1 or are_among(found[0][:-1], whole)
            if name not in LINES:
                assert_told(found, whole)


@pytest.mark.parametrize("name", TABLES)
def test_a_zeroed_table(tmp_path, name):
    data = as_bytes(TABLES[name])
    whole = outcome(tmp_path, data)[0]
    for place, size in zip(places(data), [128, 512, len(data) // 3] * 4, strict=True):
        if found := outcome(tmp_path, zeroed(data, min(place, len(data) - 128), size)):
            assert_told(found, whole)
            assert name in UNCHECKED or are_among(found[0], whole)


@pytest.mark.parametrize("name", [*READING_ON, "parquet"])
@pytest.mark.parametrize("block_bytes", [None, 700])
def test_reading_goes_on_after_a_hole(tmp_path, monkeypatch, name, block_bytes):
    for module in (
        ("_text", "_formats.json_lists", "_formats.json_stream", "_formats.xml_stream") if block_bytes else ()
    ):
        monkeypatch.setattr(f"jigsaw.io.{module}._BLOCK_BYTES", block_bytes)
    data = as_bytes(TABLES[name])
    whole = outcome(tmp_path, data)[0]
    for start in range(len(data) // 3, len(data) // 3 + 120, 20):
        rows, _, warned = outcome(tmp_path, zeroed(data, start, len(data) // 8))
        assert len(rows) > 0.6 * len(whole)
        assert are_among(rows, whole)
        assert rows[-1, 0] == pytest.approx(whole[-1, 0], abs=5e-3)
        assert "damaged" in warned


@pytest.mark.parametrize("name", [name for name in READING_ON if name not in ("csv in utf-16", "json rows")])
def test_a_lost_byte_costs_one_record(tmp_path, name):
    """In those two, the text that follows is well formed, but means something else."""
    data = as_bytes(TABLES[name])
    whole = outcome(tmp_path, data)[0]
    for place in range(len(data) // 2, len(data) // 2 + 60, 4):
        rows, counted, _ = outcome(tmp_path, data[:place] + data[place + 1 :])
        assert len(rows) >= 0.8 * len(whole)
        assert len(rows) >= len(whole) - 1 or counted  # a record whose name is spoilt is of an unknown kind


@pytest.mark.parametrize("name", ["csv", "json", "gpx 1.1", "google records", "geneactiv"])
def test_a_hole_may_be_longer_than_any_line(tmp_path, name):
    data = as_bytes(TABLES[name])
    rows, _, warned = outcome(tmp_path, data[: len(data) // 2] + bytes(3 << 20) + data[len(data) // 2 :])
    assert len(rows) >= 0.8 * len(outcome(tmp_path, data)[0])
    assert "damaged" in warned


def test_records_after_a_hole_are_not_given_to_the_wrong_sensor(tmp_path):
    data = json.dumps({"accelerometer": ROWS, "gyroscope": [{**row, "x": 9} for row in ROWS]}).encode()
    rows, _, warned = outcome(tmp_path, zeroed(data, len(data) // 3, len(data) // 3))
    assert rows[:, 1].max() < 9
    assert "damaged" in warned


def test_a_file_of_zeros_in_a_folder_is_warned_of(tmp_path):
    write(tmp_path / "a.csv", CSV)
    write(tmp_path / "b.csv", bytes(5000))
    assert "b.csv begins with zeros" in read_warned(tmp_path)[1]


def test_a_hole_among_wifi_scans_is_warned_of(tmp_path):
    data = table("time,bssid,rssi", EPOCH + 60 * np.arange(99), "02:00:00:00:00:0a", "-50").encode()
    with pytest.warns(jigsaw.JigsawWarning, match="damaged"):
        scans = jigsaw.io.read_scans(write(tmp_path / "a.csv", zeroed(data, 1000, 512)))
    assert scans[-1].t == EPOCH + 60 * 98


@pytest.fixture(params=["with FFmpeg", "without"])
def _either_decoder(request, monkeypatch, tmp_path):
    if request.param == "without":
        monkeypatch.setitem(sys.modules, "av", None)
        monkeypatch.setenv("PATH", str(tmp_path))


@pytest.mark.usefixtures("_either_decoder")
@pytest.mark.parametrize("name", SOUNDS)
def test_cut_sound(tmp_path, name):
    for place in places(SOUNDS[name], 6):
        if found := outcome(tmp_path, SOUNDS[name][:place]):
            assert_told(found, NOISE, RATE // 2)


@pytest.mark.usefixtures("_either_decoder")
@pytest.mark.parametrize("name", CODED_SOUNDS)
def test_zeroed_sound(tmp_path, name):
    data = SOUNDS[name]
    for place, size in zip(places(data, 6), [512, len(data) // 3] * 3, strict=True):
        if found := outcome(tmp_path, zeroed(data, place, size)):
            assert_told(found, NOISE, RATE // 5)


@pytest.mark.parametrize("name", CODED_SOUNDS)
def test_sound_goes_on_after_a_hole(tmp_path, name):
    data = SOUNDS[name]
    recording, warned = read_warned(write(tmp_path / "a", zeroed(data, len(data) * 2 // 5, len(data) // 8)))
    assert "damaged" in warned
    assert 4.5 < recording.describe()["audio"]["duration_s"] < 7.5
    chunks = list(recording.audio.chunks())
    last = [chunk for chunk in chunks if chunk.file_start == chunks[-1].file_start]
    end = last[0].file_start + sum(len(chunk.samples) for chunk in last) / last[0].rate_hz
    assert name == "MP3" or end == pytest.approx(8, abs=0.3)  # an MP3's frames state no time


@pytest.mark.parametrize("name", SOUNDS)
def test_joined_sound_is_read_whole(tmp_path, name):
    found, counted, _ = outcome(tmp_path, SOUNDS[name] * 3)
    assert (len(found), counted) == (3 * len(outcome(tmp_path, SOUNDS[name])[0]), {})


def test_joined_sound_may_change_its_rate(tmp_path):
    recording, _ = read_warned(write(tmp_path / "a", SOUNDS["WAV"] + encoded(NOISE, "WAV", rate=8000)))
    assert recording.describe()["audio"]["duration_s"] == 8 + 16


@pytest.mark.parametrize("name", PLAIN_SOUNDS)
def test_a_stale_header_hides_no_sound(tmp_path, name):
    whole, header = SOUNDS[name], encoded(NOISE[:RATE], name, "PCM_16")[: -2 * RATE]
    found, counted, warned = outcome(tmp_path, header + whole[len(header) :])
    np.testing.assert_array_equal(found, outcome(tmp_path, whole)[0])
    assert (counted, warned) == ({}, "")


@pytest.mark.parametrize("tail", [b"LIST" + struct.pack("<I", 4000) + b"art " * 1000, bytes(5000), b"TAG" + b"x" * 125])
def test_tags_and_padding_are_no_sound(opened, tail):
    recording = opened(SOUNDS["WAV"] + tail)
    assert (recording.describe()["audio"]["duration_s"], repairs(recording, "audio")) == (8, {})


@pytest.mark.parametrize("name", ["MP3", "OGG", "FLAC"])
def test_a_tag_after_coded_sound_is_no_damage(opened, name):
    assert repairs(opened(SOUNDS[name] + b"TAG" + b"x" * 125), "audio") == {}


def test_an_mp3_that_states_no_length_is_read_whole(tmp_path):
    loud_then_quiet = encoded(np.r_[NOISE, 0 * NOISE], "MP3")
    for data in (loud_then_quiet, encoded(np.r_[0 * NOISE, NOISE], "MP3")):
        found, counted, _ = outcome(tmp_path, data[data.index(b"\xff\xf3", 200) :])
        assert (len(found) / RATE, counted) == (pytest.approx(16, abs=0.3), {})
