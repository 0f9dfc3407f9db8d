"""What a person's other days add."""

import numpy as np
import pytest

from .scenes import EIGHT, tell

DAY_S = 86_400


def daily(morning, days):
    """The same outing each day, with a drive straight home after an hour."""
    away = sum(seconds * velocity for _, seconds, velocity in morning)
    outing = [
        ("stationary", 3600, 0),
        *morning,
        ("stationary", 3600, 0),
        ("vehicle", abs(away) / 12, -12 * away / abs(away)),
    ]
    return [*outing, ("stationary", DAY_S - sum(seconds for _, seconds, _ in outing), 0)] * days


@pytest.mark.parametrize(("days", "places"), [(1, 2), (4, 3)])
def test_a_daily_stop_is_a_place_though_nobody_gets_out(days, places):
    plan = daily([("vehicle", 400, 12), ("stationary", 310, 0), ("vehicle", 400, 12j)], days)
    travel = tell(plan, every_s=15).travel
    assert (len(travel.places), len(travel.trips)) == (places, places * days)


def test_a_long_red_light_is_no_place_however_often_it_is_met():
    plan = daily([("vehicle", 400, 12), ("stationary", 190, 0), ("vehicle", 400, 12j)], 5)
    assert len(tell(plan, every_s=15, labels=None).travel.places) == 2


RIDE = [("cycling", 400, 5), ("cycling", 400, 5j), ("cycling", 200, -5)]


def last_morning(plan, every_s, days):
    """The last day's first trip, with a fix every `every_s` on that day alone."""
    observed = tell(plan, labels=None, every_s=10, kept=lambda t: (t < (days - 1) * DAY_S) | (t % every_s == 0))
    return next(trip for trip in observed.travel.trips if trip.start > EIGHT + (days - 1) * DAY_S), observed


@pytest.mark.parametrize("every_s", [600, 2400])
def test_a_repeated_route_lends_its_mode_and_length_to_a_sparse_day(every_s):
    trip, observed = last_morning(daily(RIDE, 4), every_s, 4)
    assert [leg.mode for leg in trip.legs] == ["cycling"]
    assert trip.distance_m == pytest.approx(5000, rel=0.03)
    assert observed.story.is_inferred(trip)
    alone, _ = last_morning(daily(RIDE, 1), every_s, 1)
    assert sum(len(leg.path) for leg in alone.legs) < 10 < len(trip.legs[0].path)


def test_another_way_between_the_same_places_is_not_taken_for_the_route():
    other_way = [("cycling", 300, -5), ("cycling", 400, 5j), ("cycling", 500, 5)]
    trip, _ = last_morning(daily(RIDE, 3) + daily(other_way, 1), 300, 4)
    path = np.concatenate([leg.path for leg in trip.legs])
    assert path[:, 1].min() < path[0, 1] - 0.01


def test_the_middle_of_a_long_stay_counts_as_recorded():
    observed = tell([("stationary", 3 * DAY_S, 0)], labels=None, every_s=60)
    (stay,) = observed.travel.stays
    assert (stay.duration_s, len(observed.story.inferred)) == (3 * DAY_S, 0)
