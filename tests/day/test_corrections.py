"""What follows from a correction beyond the stays and trips, and what holds whatever the rows say."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from jigsaw.apps import Profile
from jigsaw.day.internal import Correction, day_rows, fused, write_diary

from .scenes import COMMUTE, EIGHT, HOUR, observe

RIDE = [HOUR, ("vehicle", 1200, 6), HOUR]
NINE = EIGHT + 3600


def corrected(plan, *rows, **changes):
    return fused(replace(observe(plan), corrections=rows, **changes))


@pytest.mark.parametrize("changes", [{}, {"fixes": None}])
@pytest.mark.parametrize(
    ("mode", "label", "figure"), [("e_bike", "cycling", "cycling_kcal"), ("walking", "walking", "steps_kcal")]
)
def test_motion_calories_and_carbon_follow(mode, label, figure, changes):
    observed = corrected(RIDE, Correction(NINE, NINE + 1200, mode), **changes)
    assert observed.motion.totals() == pytest.approx({"stationary": 7200, label: 1200}, abs=10)
    assert observed.sensed.totals()["vehicle"] == pytest.approx(1200, abs=10)
    profile = Profile(sex="female", weight_kg=60, height_cm=170, age=30, vehicle="petrol")
    (day,) = day_rows(observed, profile)
    assert day[figure] > 30
    assert day["co2_kg"] == 0
    assert [episode.corrected for episode in write_diary(observed)] == ["", "by you", ""]


def test_steps_in_a_corrected_ride_are_dropped():
    steps = np.arange(NINE + 5, NINE + 1190, 0.5)
    walk = [HOUR, ("walking", 1200, 1.4), HOUR]
    observed = corrected(
        walk, Correction(NINE, NINE + 1200, "bus"), step_times=steps, cadences=np.full(len(steps), 120.0)
    )
    assert not len(observed.step_times)


@pytest.mark.parametrize("seed", range(25))
def test_any_rows_leave_one_story_in_which_the_last_holds(seed):
    rng = np.random.default_rng(seed)
    kinds = [("bus", ""), ("walking", ""), ("swimming", ""), ("", "Gym"), ("", "Cafe"), ("", "")]
    starts = EIGHT + rng.uniform(2500, 5500, 6)
    rows = [Correction(start, start + rng.uniform(150, 1500), *kinds[rng.integers(6)]) for start in starts]
    observed = corrected(COMMUTE, *rows)
    parts = sorted([*observed.travel.stays, *observed.legs], key=lambda part: part.start)
    assert all(part.start < part.end for part in parts)
    assert all(before.end == pytest.approx(after.start, abs=0.01, rel=0) for before, after in pairwise(parts))
    places = {place.id: place.total_s for place in observed.travel.places}
    assert {end for trip in observed.travel.trips for end in (trip.origin, trip.destination)} <= set(places)
    assert sum(places.values()) == pytest.approx(sum(stay.duration_s for stay in observed.travel.stays))
    last = rows[-1]
    (episode,) = (one for one in write_diary(observed) if one.start <= (last.start + last.end) / 2 < one.end)
    assert (episode.kind, episode.corrected) == ("trip" if last.mode else "stay", "by you")
    assert not last.place or episode.place_name == last.place
