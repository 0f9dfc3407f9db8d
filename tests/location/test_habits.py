from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from scipy.linalg import expm

from jigsaw import InputError
from jigsaw._native.gps import habit_chain
from jigsaw.location import GpsHabits

from .days import rows, timeline

FRIDAY_NIGHT = datetime(2024, 3, 8, 22, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(("weekend", "percent"), [(False, [77.3, 10.5, 1.0, 11.2]), (True, [38.1, 37.7, 1.9, 22.3])])
def test_the_defaults_are_the_papers_table_10(weekend, percent):
    assert list(GpsHabits().shares(weekend).values()) == pytest.approx(np.array(percent) / 100)


def test_transitions_are_the_exponential_of_the_rates():
    generator, chances = habit_chain(np.zeros(16), False, 120)
    np.testing.assert_allclose(chances, expm(generator * 120), atol=1e-4)


def test_enough_days_outweigh_the_table():
    habits = GpsHabits().learn(timeline([("running", 1200), ("stationary", 2400)] * 500), weekend=False)
    assert habits.shares()["cycling"] == pytest.approx(1 / 3, abs=0.01)
    assert habits.shares(weekend=True) == GpsHabits().shares(weekend=True)


def test_the_weekend_starts_at_local_midnight():
    walk = timeline([("walking", 4 * 3600)], FRIDAY_NIGHT)
    assert GpsHabits().learn(walk).counts[:, 1, 1].tolist() == [120, 119]
    assert GpsHabits().learn(walk, tz=timezone(timedelta(hours=1))).counts[:, 1, 1].tolist() == [60, 179]


def test_stray_rows_and_gaps_teach_nothing():
    steps = [("stationary", 56), ("vehicle", 4)] * 10 + [("extraneous", 600), ("cycling", 600), ("walking", 600)]
    motion = timeline(steps)
    counts = GpsHabits().learn(rows(motion, motion.label != "cycling"), weekend=False).counts
    np.testing.assert_array_equal(counts[0], np.diag([9, 9, 0, 0]))


def test_a_timeline_with_no_dates_must_say_which_days_it_holds():
    with pytest.raises(InputError, match="weekend=True or False"):
        GpsHabits().learn(timeline([("walking", 600)]))
