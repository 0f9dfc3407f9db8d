from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from jigsaw import Timeline
from jigsaw.measures import find_naps, find_nights
from jigsaw.motion import find_sleep, measure_epochs

from .wrists import DAY, NOON, wrist


def scored(*stretches):
    """Sleep from (label or None, hours) pairs that begin at noon."""
    edges = NOON + 3600 * np.cumsum([0, *(hours for _, hours in stretches)])
    rows = np.array([row for row, (label, _) in enumerate(stretches) if label])
    codes = [stretches[row][0] == "asleep" for row in rows]
    return Timeline(edges[rows], edges[rows + 1], codes, np.ones(len(rows)), ("awake", "asleep"))


def hours(night):
    return (night.onset - NOON) / 3600, (night.waking - NOON) / 3600, night.asleep_s / 3600


def test_a_day_has_one_night_and_no_sleep_at_the_desk_or_off_the_wrist():
    sleep = find_sleep(*wrist(*DAY))
    (night,) = find_nights(sleep)
    assert hours(night) == pytest.approx((11, 19, 8), abs=0.7)
    assert sleep.totals()["asleep"] == pytest.approx(night.asleep_s, abs=300)
    assert sum(sleep.totals().values()) == pytest.approx(22 * 3600, abs=120)


def test_dates_may_be_shifted_to_before_1970():
    sleep = scored(("awake", 11), ("asleep", 8), ("awake", 5))
    shift_s = 86_400 * (date(1925, 6, 2) - date(2025, 6, 2)).days
    shifted = Timeline(sleep.start + shift_s, sleep.end + shift_s, sleep.codes, sleep.confidence, sleep.labels)
    assert [night.date for night in find_nights(shifted)] == [date(1925, 6, 3)]


@pytest.mark.parametrize("minutes", [20, 480])
def test_a_device_left_lying_does_not_sleep(minutes):
    assert len(find_sleep(*wrist(("off", minutes)))) == 0


def test_a_phone_on_a_table_that_is_picked_up_now_and_then_does_not_sleep():
    xyz, t = wrist(*[("off", 40), ("chores", 1)] * 12)
    lying = (t - NOON) % (41 * 60) < 40 * 60
    xyz[lying] = np.random.default_rng(0).normal((0.02, -0.03, 1), 0.004, (lying.sum(), 3))
    assert "asleep" not in find_sleep(xyz, t).totals()


def test_a_watch_taken_off_for_the_night_has_no_night():
    assert "asleep" not in find_sleep(*wrist(("desk", 200), ("off", 480), ("desk", 200))).totals()


def test_a_very_still_hour_within_sleep_is_sleep_and_worn():
    xyz, t = wrist(("desk", 60), ("asleep", 200), ("off", 80), ("asleep", 200), ("desk", 60))
    assert find_nights(find_sleep(xyz, t))[0].efficiency > 0.99
    assert measure_epochs(xyz, t, position="wrist").worn.all()
    assert not measure_epochs(xyz, t).worn.all()


def test_a_night_bridges_short_waking_and_leaves_out_a_nap():
    nap = ("awake", 2), ("asleep", 1), ("awake", 8)
    (night,) = find_nights(scored(*nap, ("asleep", 3), ("awake", 0.5), ("asleep", 4.5), ("awake", 5)))
    assert (night.date, hours(night), night.efficiency) == (date(2025, 6, 3), (11, 19, 7.5), 7.5 / 8)


def test_a_sleep_across_noon_is_not_cut_and_the_zone_sets_its_date():
    sleep = scored(("awake", 19), ("asleep", 8), ("awake", 3))
    assert [(night.date.day, hours(night)) for night in find_nights(sleep)] == [(3, (19, 27, 8))]
    assert find_nights(sleep, ZoneInfo("Asia/Tokyo"))[0].date.day == 4


@pytest.mark.parametrize(
    "stretches",
    [
        [(None, 12), ("asleep", 7), ("awake", 5)],
        [("awake", 12), ("asleep", 5)],
        [("awake", 2), ("asleep", 1), ("awake", 7), (None, 10), ("awake", 4)],
        [("awake", 12), ("asleep", 0.8), (None, 0.9), ("asleep", 0.8), ("awake", 4)],
        [("awake", 24)],
    ],
    ids=["no onset", "no waking", "only a nap", "over a third missing", "no sleep"],
)
def test_a_night_that_was_not_seen_whole_is_left_out(stretches):
    assert find_nights(scored(*stretches)) == []


def test_a_watch_taken_off_after_breakfast_adds_nothing_to_the_night():
    xyz, t = wrist(("desk", 60), ("asleep", 400), ("chores", 25), ("off", 90), ("desk", 200))
    assert find_nights(find_sleep(xyz, t))[0].waking < NOON + 60 * 465
    assert np.sum(~measure_epochs(xyz, t, position="wrist").worn) == 90 * 12


def test_a_glimpse_of_rest_is_not_sleep():
    xyz, t = wrist(("asleep", 480))
    on = t % 240 < 10
    for kept in (on, slice(12_000, 18_000)):
        assert "asleep" not in find_sleep(xyz[kept], t[kept]).totals()


def test_a_hole_in_a_night_is_neither_sleep_nor_waking():
    night = ("asleep", 2), (None, 0.75), ("asleep", 2), ("awake", 0.25), ("asleep", 2)
    (found,) = find_nights(scored(("awake", 12), *night, ("awake", 4)))
    assert (hours(found), found.midpoint) == ((12, 19, 6), NOON + 15.5 * 3600)
    assert (found.missing_s, found.waso_s, found.awakenings, found.efficiency) == (2700, 900, 1, 6 / 6.25)


def test_a_diary_joins_a_broken_night_and_makes_a_longer_sleep_a_nap():
    sleep = scored(("awake", 1), ("asleep", 4), ("awake", 7), ("asleep", 3), ("awake", 2), ("asleep", 2), ("awake", 5))
    in_bed = [(NOON + 11.5 * 3600, NOON + 18 * 3600)]
    assert hours(find_nights(sleep)[0]) == (1, 5, 4)
    assert [(hours(night), night.guided) for night in find_nights(sleep, in_bed=in_bed)] == [((12, 19, 5), True)]
    assert find_naps(sleep, in_bed=in_bed).totals() == {"nap": 4 * 3600}


def test_a_night_that_the_recording_cuts_short_is_no_nap():
    assert len(find_naps(scored(("awake", 11), ("asleep", 1)))) == 0
