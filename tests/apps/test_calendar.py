"""Days where midnight is skipped or comes twice."""

from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

import jigsaw
from tests.io.samples import table, write


def hours_by_day(path, out, **options):
    days = jigsaw.analyze(path, out, **options).summary["days"]
    assert (out / "report.html").is_file()
    return {day["day"]: round(day["recorded_s"] / 3600, 1) for day in days}


@pytest.mark.parametrize(
    ("zone", "start", "expected"),
    [
        ("Pacific/Apia", "2011-12-29T00:00-10:00", {"2011-12-29": 24, "2011-12-31": 24}),
        ("America/Sao_Paulo", "2017-10-14T00:00-03:00", {"2017-10-14": 24, "2017-10-15": 23}),
        ("America/Sao_Paulo", "2018-02-17T00:00-02:00", {"2018-02-17": 25, "2018-02-18": 24}),
        ("America/Havana", "2023-11-04T00:00-04:00", {"2023-11-04": 24, "2023-11-05": 25}),
    ],
)
def test_a_zone_that_changes_at_midnight(tmp_path, zone, start, expected):
    t = datetime.fromisoformat(start).timestamp() + np.r_[0 : 3600 * sum(expected.values()) : 60]
    path = write(tmp_path / "a.csv", table("time,lat,lon", t, "47", "8"))
    assert hours_by_day(path, tmp_path / "out", tz=zone) == expected


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        (["2024-05-01T20:00-07:00", "2024-05-03T06:00+10:00", "2024-05-03T12:00+10:00"], [4, 13, 6]),
        (["2024-05-01T20:00+09:00", "2024-05-01T12:00-10:00", "2024-05-02T06:00-10:00"], [23, 6]),
        (["2024-05-02T01:00+09:00", "2024-05-01T12:00-10:00", "2024-05-02T06:00-10:00"], [18, 6]),
    ],
    ids=["westward", "eastward", "eastward from after midnight"],
)
def test_after_the_date_line_days_have_the_dates_of_the_new_place(tmp_path, stamps, expected):
    written = [
        datetime.fromtimestamp(seconds, first.tzinfo).isoformat()
        for first, stop in pairwise(map(datetime.fromisoformat, stamps))
        for seconds in np.arange(first.timestamp(), stop.timestamp(), 60)
    ]
    path = write(tmp_path / "a.csv", table("time,lat,lon", written, "47", "8"))
    names = [f"2024-05-0{day}" for day in (1, 2, 3)]
    assert hours_by_day(path, tmp_path / "out") == dict(zip(names, expected, strict=False))
