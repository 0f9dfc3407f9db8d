"""The measures that compare the hours of a day, and one day with another."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from jigsaw import InputError, measures
from jigsaw.location import Stay, Travel
from jigsaw.motion import Epochs

from .wrists import NOON

MIDNIGHT = NOON - 43_200


def by_minute(enmo_mg, worn=True):
    t = MIDNIGHT + 60.0 * np.arange(len(enmo_mg))
    return Epochs(60, t, t + 60, np.full(len(t), 60.0), enmo_mg, enmo_mg, np.full(len(t), worn), None)


def usual_days(count):
    """Asleep from 23:00 to 04:00, and busy from 09:00 to 19:00."""
    return np.tile(np.repeat([2.0, 10, 60, 10, 2], 60 * np.array([4, 5, 10, 4, 1])), count)


def test_l5_and_m10_with_non_wear_filled_in():
    minutes = np.arange(3 * 1440)
    worn = ~((minutes // 60 == 24 + 12) | (minutes >= 2 * 1440 + 900))
    profiles = measures.profile_days(by_minute(usual_days(3) * worn, worn))
    assert list(profiles) == [date(2025, 6, 2), date(2025, 6, 3)]
    day = profiles[date(2025, 6, 3)]
    assert (day.l5_mg, day.l5_start_h, day.m10_mg, day.m10_start_h) == (2, -1, 60, 9)
    assert day.intensity_gradient == pytest.approx(np.log(10 / 14) / np.log(62.5 / 12.5))


def test_a_device_that_is_never_worn_at_night_has_no_l5():
    assert measures.profile_days(by_minute(usual_days(3), np.arange(3 * 1440) % 1440 >= 420)) == {}


def test_stability_and_variability_of_a_routine_and_of_noise():
    routine = by_minute(usual_days(4), np.arange(4 * 1440) // 300 != 7)
    noise = by_minute(np.repeat(np.random.default_rng(0).random(60 * 24), 60))
    assert measures.interdaily_stability(routine) == pytest.approx(1)
    assert measures.interdaily_stability(noise) == pytest.approx(1 / 60, abs=0.01)
    assert measures.intradaily_variability(noise) == pytest.approx(2, abs=0.1)
    assert measures.interdaily_stability(by_minute(usual_days(2))) is None


@pytest.mark.parametrize(("first", "hours"), [((2025, 3, 29), 23), ((2025, 10, 25), 25)])
def test_a_day_is_filled_to_its_own_length_when_the_clocks_change(first, hours):
    zone = ZoneInfo("Europe/Paris")
    start = datetime(*first, tzinfo=zone).timestamp() + 60 * np.arange(60 * 36)
    totals = measures.impute_daily_totals(start, np.full(len(start), 60), np.ones(len(start)), zone)
    assert list(totals.values()) == [1440, 60 * hours]


def test_an_hour_that_no_day_has_cannot_be_filled():
    start = MIDNIGHT + 60 * np.arange(2880)
    assert measures.impute_daily_totals(start, 60 * (start % 86_400 >= 3600), np.ones(2880)) == {}
    assert measures.impute_daily_totals([], [], []) == {}
    with pytest.raises(InputError, match="one length"):
        measures.impute_daily_totals(start, [60], [1])


def test_a_day_elsewhere_is_less_of_a_routine():
    edges = MIDNIGHT + 3600 * np.array([0, 60, 72])
    stays = [Stay(start, end, 0, 0, place) for start, end, place in zip(edges, edges[1:], (1, 2), strict=False)]
    assert list(measures.routine_index(Travel(tuple(stays))).values()) == [0.75, 0.75, 0.5]
    assert measures.routine_index(Travel()) == {}
