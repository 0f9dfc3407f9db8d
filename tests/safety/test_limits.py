"""The stated limits at their real sizes, under a cap on memory and time. tests/io has the small cases."""

import gzip
import json
import os
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import jigsaw
from jigsaw._base.storage import container
from jigsaw.io import _limits as limits
from jigsaw.models import Model
from tests.io.samples import XYZ, T, table, write, write_xlsx, write_zip

from .children import capped

LOG = table("time,x,y,z", T, XYZ)
RECORDS = ",".join(json.dumps(dict(zip("txyz", row, strict=True))) for row in np.c_[T, XYZ].tolist())
LONG = "k" * (limits.LINE_BYTES - 100)
MB_OF_COMMENTS = (b"#" * 1023 + b"\n") * 1024


def rows_in(path):
    found = jigsaw.read(path).describe()
    return found.get("accel", found.get("gps"))["rows"]


def many_records(count):
    return ",".join(f'{{"t":{n / 50},"x":0.{n % 7},"y":0,"z":1}}' for n in range(count))


def fields(count):
    return ",".join(f'"k{n}":1' for n in range(count))


def nested_folders(path, depth):
    write(path.joinpath(*"d" * depth, "a.csv"), LOG)
    return path


def gzipped(megabytes):
    return gzip.compress((LOG + "#\n" * 5).encode()) + gzip.compress(MB_OF_COMMENTS) * megabytes


def zip_that_claims(path, member, size):
    """Sizes are judged from the zip's directory, before anything is unpacked."""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, np.random.default_rng(0).bytes(size // 190))
        archive.getinfo(member).file_size = size
    return path


def ods(path, rows, columns):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    members = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<m/>"}
    return write_zip(path, members | {"content.xml": f'<table:table table:name="a">{row}</table:table>'})


def parquet(path, **columns):
    pq.write_table(pa.table(columns), path, compression="zstd", store_schema=False)
    return path


def one_long_text(path, rows):
    device = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [LONG])
    return parquet(path, t=np.arange(rows) / 50, x=np.zeros(rows), y=np.zeros(rows), z=np.ones(rows), device=device)


def visits(path, months):
    starts = np.datetime64("1990-01-01T00:00:00") + np.arange(months + 1) * np.timedelta64(30, "D")
    visit = {"topCandidate": {"placeLocation": "1.5,2.5"}}
    found = [{"startTime": f"{starts[n]}Z", "endTime": f"{starts[n + 1]}Z", "visit": visit} for n in range(months)]
    return write(path, json.dumps(found))


def triads(path, count):
    header = "time," + ",".join(f"acc{n} {axis}" for n in range(count) for axis in "xyz")
    return write(path, table(header, T[:50], np.tile(XYZ[:50], count)))


def late_rows(path, places):
    return rows_at(path, np.roll(np.arange(places + 2000), -2000))


def rows_at(path, places):
    t = places / 50 + 1.7e9
    return parquet(path, time=t, **{axis: np.full(len(t), 0.58, np.float32) for axis in "xyz"})


# How to make the file, and its count of rows or the words of its refusal.
CASES = {
    "32 folders": (lambda p: nested_folders(p, 32), 600),
    "33 folders": (lambda p: nested_folders(p, 33), "over 32 folders deep"),
    "64 levels": (lambda p: write(p, '{"a":' * 62 + f"[{RECORDS}]" + "}" * 62), 600),
    "a million levels": (lambda p: write(p, "[" * 10**6), "nests over 64"),
    "a gzip of 255 MB": (lambda p: write(p, gzipped(255)), 600),
    "a gzip of 2 GB": (lambda p: write(p, gzipped(2000)), "expands over 200 times"),
    "gzips that add up in a zip": (
        lambda p: write_zip(p, dict.fromkeys("abcdefghij", gzipped(100))),
        "expands over 200 times",
    ),
    "a long title and name": (lambda p: write(p, f"{LONG}\n" + LOG.replace("z", f"z,{LONG}")), 600),
    "a line of 200 MB": (lambda p: write(p, gzipped(1) + gzip.compress(LONG.encode()) * 200), "line over 1 MB"),
    "a long key over many": (lambda p: write(p, f'{{"{LONG}": {{{fields(500)}}}}}'), "neither three axes"),
    "4096 columns": (lambda p: write(p, table("time,x,y,z" + ",n" * 4092, T[:50], XYZ[:50], np.ones((50, 4092)))), 50),
    "a header of 400,000 columns": (lambda p: write(p, LOG.replace("z", "z" + ",a" * 400_000)), "over 4096 columns"),
    "64 triads": (lambda p: triads(p, 64), 50),
    "1365 triads": (lambda p: triads(p, 1365), "over 64 sets of three axes"),
    "many fields around many records": (lambda p: write(p, f'{{{fields(50_000)},"a":[{many_records(2000)}]}}'), 2000),
    "one wide record": (
        lambda p: write(p, f'[{many_records(1000)},{{{fields(50_000)}}},{{"t":99,"x":0,"y":0,"z":1}}]'),
        1001,
    ),
    "257 tables": (lambda p: write(p, json.dumps({n: [[1, 2]] for n in range(257)})), "over 256 kinds"),
    "endless values": (lambda p: write(p, '{"a":[' + "1," * 10**7), "over 3,000,000 values"),
    "XML defaults": (
        lambda p: write(p, f'<!DOCTYPE gpx [<!ATTLIST a b CDATA "{LONG}">]><gpx>' + "<a/>" * 10**5),
        "never expanded",
    ),
    "a workbook of 513 MB": (lambda p: zip_that_claims(p, "xl/workbook.xml", 513 << 20), "over 512 MB"),
    "sheets that add up": (lambda p: write_xlsx(p, {n: {"A1": 1, "t999999": 2} for n in "ab"}), "30,000,000 cells"),
    "repeated cells": (lambda p: ods(p, 10**6, 90), "30,000,000 cells"),
    "one long text in many rows": (lambda p: one_long_text(p, 20_000), 20_000),
    "Parquet that expands": (lambda p: parquet(p, x=np.zeros(20_000_000, bool)), "expands over 200 times"),
    "rows a million places late": (lambda p: late_rows(p, 998_000), 1_000_000),
    "rows further": (lambda p: late_rows(p, 2_300_000), 2_302_000),
    "rows newest first": (lambda p: rows_at(p, -np.arange(3_300_000)), "places from their order"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_recording_at_or_past_a_limit(tmp_path, case):
    make, expected = CASES[case]
    found = capped(rows_in, make(tmp_path / "input"), megabytes=300)
    assert found == expected if isinstance(expected, int) else expected in found


def test_visits_are_limited_in_all(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "VISIT_YEARS", 0.1)
    assert rows_in(visits(tmp_path / "a.json", 1)) == 30 * 288 + 1
    with pytest.raises(jigsaw.InputError, match="years of visits"):
        rows_in(visits(tmp_path / "a.json", 2))


@pytest.mark.parametrize("load", [Model.load, jigsaw.GpsScheduler.load, jigsaw.Calibration.load])
def test_a_huge_file_is_not_read(tmp_path, load):
    os.truncate(write(tmp_path / "huge", container.MAGIC), 1 << 33)
    assert "huge" in capped(load, tmp_path / "huge", megabytes=20)


def longest_plan(model):
    return jigsaw.GpsScheduler(1e12, 31 * 86_400, model=model).should_fix(0, "walking", 0)


@pytest.mark.parametrize("model", ["default", "paper"])
def test_the_longest_plan(model):
    assert capped(longest_plan, model) is True
