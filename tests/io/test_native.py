"""The C parsers against Python's own."""

import csv
import io
import json
import math
import struct
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw._base import backends
from jigsaw._native import io as native
from jigsaw.io._table.base import Kind, number, stamp

from .devices import geneactiv_page, gt3x_record, twelve_bits
from .samples import EPOCH

FINITE = st.floats(-1e25, 1e25).filter(lambda value: value == 0 or abs(value) > 1e-25)


@given(FINITE, st.sampled_from(["{!r}", "{:.9E}", "{:.4f}", "{:+.30f}"]))
def test_numbers_agree_with_float(value, spelling):
    text = spelling.format(value)
    assert number(text) == pytest.approx(float(text), rel=1e-15, abs=0)
    assert number(text.replace(".", ",")) == number(text)


@pytest.mark.parametrize(
    "text", ["7.703810871070616e-24", "1.5e300", "12345678901234567e-323", "1e999", "1e-999", "0e99999", "-1e99999"]
)
def test_far_exponents_agree_with_float(text):
    assert number(text) == pytest.approx(float(text), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "text", ["", "-", ".", "1e", "1.2.3", "0x10", "nan", "1 2", "1,23.5", "14.03.2024", "(-1)", "9" * 200]
)
def test_other_text_is_no_number(text):
    assert math.isnan(number(text))


@pytest.mark.parametrize(
    "text",
    ["-1,234.5", "-1.234,5", "-1 234,5", "-1\u202f234,5", "-1'234.5", "(1,234.5)", "1234.5-", "\u2212\uff11234.5"],
)
def test_numbers_as_spreadsheets_show_them(text):
    assert number(text) == -1234.5


@given(st.datetimes(datetime(1900, 1, 1), datetime(2200, 1, 1)), st.integers(-48, 56))
def test_iso_stamps_agree_with_datetime(moment, quarters):
    aware = moment.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    found = stamp(aware.isoformat())
    assert found.seconds == pytest.approx(aware.timestamp(), abs=2e-6, rel=0)
    assert found.offset == 900 * quarters


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-14 21:06:05.250",
        "2024/03/14 21:06:05,25",
        "2024-03-14 21:06:05:250",
        "14.03.2024 21:06:05.25",
        "3/14/2024 9:06:05.25 PM",
        "14-Mar-2024 21:06:05.250",
        "March 14, 2024 9:06:05.25 p.m.",
        "Thu Mar 14 21:06:05.25 GMT 2024",
        "20240314T210605.25Z",
        "2024-03-14 14:06:05.250 -0700",
        "2024-03-14 23:06:05.250 UTC+02:00",
        "2024-03-14T22:06:05.25+01:00[Europe/Paris]",
    ],
)
def test_spellings_of_one_moment(text):
    assert stamp(text).seconds == datetime(2024, 3, 14, 21, 6, 5, 250_000, UTC).timestamp()


@pytest.mark.parametrize("text", ["2023-02-29 10:00:00", "2024-13-13", "2024-03-14 10:61:00", "13:00 PM", "walking"])
def test_impossible_stamps(text):
    assert stamp(text) is None


@given(st.lists(st.tuples(FINITE, st.text('ab ,"\n', max_size=6), FINITE), min_size=1), st.sampled_from(",;\t"))
def test_rows_agree_with_the_csv_module(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    values, _, ragged = native.parse_rows(text.getvalue().encode(), ord(delimiter), 3, [1, 0, 1], 0)
    assert ragged == 0
    np.testing.assert_allclose(values.T, [(first, last) for first, _, last in rows], rtol=1e-15)


@given(st.text('0123456789,.:-+eE"#TZ \r\n\0é', max_size=300), st.lists(st.sampled_from(Kind), min_size=1, max_size=5))
def test_any_text_gives_at_most_a_row_a_line(text, kinds):
    values, _, ragged = native.parse_rows(f"{text}\n".encode(), ord(","), 1, kinds, 0)
    assert values.shape[1] + ragged <= 1 + text.count("\n") + text.count("\r")


def test_packing_agrees_with_numpy():
    columns = np.random.default_rng(1).choice([0.0, 0.0, 1.5, -3.0, 90.0, np.nan, np.inf], (4, 2000))
    t, xyz = columns[0], columns[1:].T * 0.5
    unreadable = np.isnan(columns).any(axis=0)
    possible = (np.abs(xyz).sum(axis=1) <= 10) & (t >= -1) & (t <= 100)
    kept = possible & xyz.any(axis=1)
    found_t, found_xyz, dropped = native.pack_axes(*columns, 0.5, 10, -1, 100, True)
    np.testing.assert_array_equal(found_t, t[kept])
    np.testing.assert_array_equal(found_xyz, xyz[kept])
    assert dropped == (unreadable.sum(), (~possible & ~unreadable).sum(), (possible & ~kept).sum())


def test_packing_keeps_the_order_of_long_runs_of_usable_rows():
    columns = np.random.default_rng(2).normal(size=(4, 1001))
    columns[2, [0, 7, 8, 500]] = np.nan
    kept = np.isfinite(columns[2])
    t, xyz, _ = native.pack_axes(*columns, 2.0, 100, -9, 9, False)
    np.testing.assert_array_equal(t, columns[0, kept])
    np.testing.assert_array_equal(xyz, (2 * columns[1:, kept].T).astype(np.float32))


@pytest.mark.parametrize("count", range(14))
def test_the_range_of_steps_agrees_with_numpy(count):
    t = np.random.default_rng(count).normal(size=2 * count)[::2]
    assert native.step_range(t) == (np.diff(t).min(initial=np.inf), np.diff(t).max(initial=-np.inf))


@pytest.mark.parametrize("rate", [5, 50, 100, 400])
def test_held_runs_agree_with_numpy(rate):
    rng = np.random.default_rng(rate)
    xyz = np.repeat(rng.integers(0, 2, (3000, 3)), rng.choice([1, 1, 1, 2, 3, 5, 9, 20, 70], 3000), 0).astype("f4")
    t = np.cumsum(rng.choice([0.5, 1, 1, 1, 9], len(xyz), p=[0.2, 0.3, 0.3, 0.19, 0.01])) / rate
    firsts = np.flatnonzero(np.r_[True, (xyz[1:] != xyz[:-1]).any(axis=1)])
    stops = np.append(firsts[1:], len(t))
    seconds = (t[stops - 1] - t[firsts]) * (stops - firsts) / np.maximum(stops - firsts - 1, 1)
    expected = np.column_stack([firsts, stops])[seconds >= 0.15]
    assert len(expected) > 100
    np.testing.assert_array_equal(native.held_runs(t, xyz, 0.15), expected)


@pytest.mark.parametrize(("count", "stride"), [(0, 1), (9, 1), (9, 4), (8, 4), (3, 16)])
def test_square_lengths_agree_with_numpy(count, stride):
    xyz = np.random.default_rng(0).normal(size=(count, 3)).astype(np.float32)
    np.testing.assert_allclose(native.square_lengths(xyz, stride), np.square(xyz[::stride]).sum(axis=1), rtol=1e-6)


@pytest.mark.parametrize(("delimiter", "line_end"), [(",", "\n"), (";", "\r\n")])
@pytest.mark.parametrize("digits", [3, 9, 22])
def test_the_short_ways_give_the_bits_of_the_long_one(simd, delimiter, line_end, digits):
    rng = np.random.default_rng(digits)
    marks = ["", ".", ".", "."] + [","] * (delimiter != ",")
    odd = ["", "-", ".", "1e3", "+2", " 3", "1.2.3", "x", "é", "#"]

    def cell():
        text = "".join(map(str, rng.integers(0, 10, rng.integers(1, digits + 1))))
        point = rng.integers(len(text) + 1)
        plain = "-" * rng.integers(2) + text[:point] + marks[rng.integers(len(marks))] + text[point:]
        return odd[rng.integers(len(odd))] if rng.random() < 0.01 else plain

    shapes = [[cell() for _ in range(5)] for _ in range(40)]
    shuffled = [str.maketrans("0123456789", "".join(map(str, rng.permutation(10)))) for _ in range(20)]
    rows = [[text.translate(digits) for text in cells] for digits in shuffled for cells in shapes if cells[0] != "#"]
    text = "".join(delimiter.join(cells) + line_end for cells in rows).encode()
    values = native.parse_rows(text, ord(delimiter), 5, [1, 0, 1, 1, 1], 0, backends.vectors())[0]
    expected = np.array([[number(cells[at].strip()) for at in (0, 2, 3, 4)] for cells in rows]).T
    np.testing.assert_array_equal(values, expected)
    np.testing.assert_array_equal(np.signbit(values), np.signbit(expected))


@pytest.mark.parametrize("run", [1, 3, 5, 200])
def test_runs_of_rows_with_one_shape(simd, run):
    rng = np.random.default_rng(run)
    sizes = np.repeat(rng.choice([-10, -1, 1, 10], (2000 // run, 4)), run, axis=0)
    values = sizes * rng.integers(1000, 10_000, sizes.shape)
    text = "".join(",".join(f"{value / 1000:.3f}" for value in row) + "\n" for row in values).encode()
    found = native.parse_rows(text, ord(","), 4, [1, 1, 1, 1], 0, backends.vectors())[0]
    np.testing.assert_array_equal(found, values.T / 1000)


@pytest.mark.parametrize("width", range(54, 68))
def test_rows_as_wide_as_a_shape_can_be(simd, width):
    values = np.random.default_rng(width).integers(1000, 10_000, (2, 300))
    text = "".join(f"{first},{'w' * (width - 11)},{last}\n" for first, last in values.T).encode()
    found = native.parse_rows(text, ord(","), 3, [1, 0, 1], 0, backends.vectors())[0]
    np.testing.assert_array_equal(found, values)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("POINT(8.5 -47)", [8.5, -47]),
        ("POINT Z ( 1 2 3 )", [1, 2]),
        ("POINT(1)", [1, np.nan]),
        ("POINT EMPTY", [np.nan] * 2),
    ],
)
def test_points(cell, expected):
    values = native.parse_rows(f"{cell},{cell}\n".encode(), ord(","), 1, [Kind.POINT_X, Kind.POINT_Y], 0)[0]
    np.testing.assert_array_equal(values.ravel(), expected)


@pytest.mark.parametrize("count", [1, 2, 255, 256, 1001])
def test_packed_samples_agree_with_numpy(count):
    rng = np.random.default_rng(count)
    values = rng.integers(-2048, 2048, (count, 3))
    packed = np.frombuffer(twelve_bits(values), np.uint8)[None]
    np.testing.assert_array_equal(
        native.unpack_12_bits(packed, (1, 0, 2), [0.5, 1, 2], [1, 0, -1]),
        values[:, [1, 0, 2]] * [0.5, 1, 2] + [1, 0, -1],
    )
    counts = rng.integers(-32768, 32768, (count, 4), np.int16)
    np.testing.assert_array_equal(
        native.scale_counts(counts, (3, 0, 1), [0.5, 1, 2], [1, 0, -1]), counts[:, [3, 0, 1]] * [0.5, 1, 2] + [1, 0, -1]
    )
    for samples in (
        counts.ravel(),
        np.full(count, -32768, np.int16),
        np.full(count, 32767, np.int16),
        np.full(count, -32513, np.int16),
    ):
        assert native.sum_squares(samples) == np.sum(samples.astype(np.int64) ** 2)


@pytest.mark.parametrize("row", range(10))
@pytest.mark.parametrize(
    ("time", "value", "usable"),
    [(5, 1, True), (5, 0, False), (5, -4, False), (5, np.nan, False), (11, 1, False), (-1, 1, False)],
)
def test_usable_rows_are_those_that_packing_keeps(row, time, value, usable):
    t, xyz = np.ones(10), np.ones((10, 3), np.float32)
    t[row], xyz[row] = time, value
    assert native.are_usable(t, xyz, 10, 0, 10, True) == usable


@pytest.mark.parametrize(("layout", "count"), [(0x30, 1), (0x30, 120), (0x32, 80), (0x62, 39), (0x92, 26)])
def test_a_cwa_block_agrees_with_numpy(layout, count):
    data = np.random.default_rng(count).bytes(480)
    words = np.frombuffer(data, "<u4").astype(int)
    xyz = np.transpose([(((words >> 10 * axis) & 0x3FF ^ 0x200) - 0x200) << (words >> 30) for axis in range(3)]) / 256
    if axes := layout >> 4 if layout & 15 else 0:
        rows = np.frombuffer(data, "<i2", count * axes).reshape(-1, axes)
        xyz = (rows[:, 3:6] if axes > 3 else rows) / 1024
    leap_day = 24 << 26 | 2 << 22 | 29 << 17 | 23 << 12 | 59 << 6 | 58
    block = struct.pack("<2sHH8xIHH2xBBhH", b"AX", 508, 0xC000, leap_day, 2 << 13, 256, 0x4A, layout, -7, count) + data
    block += struct.pack("<H", -int(np.frombuffer(block, "<u2").sum()) & 0xFFFF)
    blocks, found, found_layout = native.read_cwa(b"AX?" + block + block[:-1], 0)
    seconds = datetime(2024, 2, 29, 23, 59, 58, 500_000, UTC).timestamp()
    assert (blocks.tolist(), found_layout) == ([[3, seconds, 43, 100, count, 25]], layout)
    np.testing.assert_array_equal(found, xyz[:count])
    assert not len(native.read_cwa(block, layout ^ 2)[0])


def test_even_times_run_on_from_each_start():
    assert native.even_times(np.array([1.0, 5, 9]), [0.5, 1, 2], [3, 0, 2]).tolist() == [1, 1.5, 2, 9, 11]
    assert native.even_times(np.array([1.0, 5]), 0.25, 2).tolist() == [1, 1.25, 5, 5.25]


@pytest.mark.parametrize(
    ("old", "new", "celsius"),
    [
        ("", "", [30]),
        ("FC", "fc", [30]),
        ("30.0", " -2,5 ", [-2.5]),
        ("Temperature", "", [np.nan]),
        ("FC", "FG", []),
        ("FC", "F:", []),
        ("FC", "F", []),
        ("FC", "FCC", []),
        ("Page Time", "", []),
        ("2024-03", "2024-13", []),
    ],
)
def test_a_geneactiv_page_is_read_whole_or_not_at_all(old, new, celsius):
    counts = np.random.default_rng(0).integers(-2048, 2048, (300, 3))
    page = geneactiv_page(0, twelve_bits(np.c_[counts, np.full(300, 0x3FC)]).hex().upper(), 100)
    starts, found, xyz, damaged = native.read_geneactiv(f"header\n{page.replace(old, new)}".encode(), [1] * 3, [0] * 3)
    np.testing.assert_array_equal(found, celsius)
    np.testing.assert_array_equal(xyz, counts[: 300 * len(celsius)])
    assert (starts.tolist(), damaged) == ([EPOCH + 3600] * len(celsius), not celsius)


def test_gt3x_records_are_found_again_after_damage():
    log = gt3x_record(2, 0, b"ab") + b"?\x1e" + gt3x_record(6, 1, b"") + gt3x_record(3, 2, b"c")
    records, used = native.index_gt3x(log, True)
    assert (records[:, [0, 3]].tolist(), used) == ([[2, 2], [-1, 0], [6, 0], [3, 1]], len(log))


JSON = st.recursive(
    st.text('"\\[]{},a', max_size=4), lambda inner: st.lists(inner) | st.dictionaries(st.just("}"), inner), max_leaves=5
)


@given(st.lists(JSON, max_size=4), st.integers(0, 80))
def test_json_is_cut_between_elements(elements, length):
    text = json.dumps(elements)[1:].encode()
    end, closed, _ = native.cut_json_list(text[:length])
    whole = json.loads(b"[%b]" % text[:end])
    assert (whole, closed) == (elements[: len(whole)], length >= len(text))
    assert closed or len(json.dumps(elements[: len(whole) + 1])) - 2 >= length
