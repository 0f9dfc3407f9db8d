"""What keeps years of days fast and small gives the same as the plain way."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from jigsaw._spans import Spans
from jigsaw.day._calendar import calendar
from jigsaw.io import Clock
from jigsaw.io._zones import StatedZone
from jigsaw.location.internal import Evidence, infer_whole
from jigsaw.measures import impute_daily_totals
from jigsaw.measures._wall_clock import wall_seconds
from jigsaw.measures.internal import GapImputer
from tests.location.days import COMMUTE, make_day

SPRING, AUTUMN = (datetime(2024, month, 26, tzinfo=UTC).timestamp() for month in (3, 10))
DAY_TRIP = StatedZone([(1, 3600), (SPRING + 30_000, 0), (SPRING + 60_000, 3600)])
ZONES = [UTC, ZoneInfo("Europe/Paris"), ZoneInfo("Australia/Lord_Howe"), DAY_TRIP]


@pytest.mark.parametrize("zone", ZONES)
def test_the_wall_clock_follows_every_change_of_offset(zone):
    times = SPRING + 900 * np.arange(0, 30_000, 7.0)
    offsets_s = [datetime.fromtimestamp(t, zone).utcoffset().total_seconds() for t in times]
    np.testing.assert_array_equal(wall_seconds(times, zone), times + offsets_s)


@pytest.mark.parametrize("zone", ZONES[:3])
@pytest.mark.parametrize("first", [SPRING, AUTUMN])
@pytest.mark.parametrize("count", [4, 200])
def test_spans_are_imputed_as_their_minutes_would_be(zone, first, count):
    rng = np.random.default_rng(count)
    seen = Spans(*np.sort(rng.uniform(first, first + 14 * 86_400, 2 * count)).round(1).reshape(-1, 2).T)
    moving = seen.where(np.arange(count) % 2 == 0)
    metres = rng.uniform(0, 9000, len(moving))
    days = calendar(seen, Clock("utc", zone))
    minutes = np.arange(days[0].start, days[-1].end, 60)
    by_minute = seen.within(minutes, minutes + 60), moving.within(minutes, minutes + 60, metres)
    expected = impute_daily_totals(minutes, *by_minute, zone)
    assert len(expected) > 2
    assert GapImputer(days, seen, zone).totals(moving, metres) == pytest.approx(expected)


@pytest.mark.parametrize("chunk", [1, 37, 200])
def test_a_history_is_thinned_alike_in_any_chunks(monkeypatch, chunk):
    day = make_day([("stationary", 30_000, 0), *COMMUTE], every_s=60)

    def found():
        findings, dropped = infer_whole(*day.latlon.T, day.t, None, Evidence())
        rests = Spans(*np.concatenate(findings.rests).T).joined()
        return findings.travel, dropped, rests.start.tolist(), rests.end.tolist()

    whole = found()
    monkeypatch.setattr("jigsaw.location._journey.history._CHUNK", chunk)
    assert found() == whole
    assert whole[2]
