"""What must come out right from fixes alone."""

import numpy as np
import pytest

import jigsaw
from jigsaw.location import LocationPipeline

from .days import make_day, on_globe

MONDAY = 1_717_977_600
HOUR = ("stationary", 3600, 0)


def analysed(day, accuracy=None, **options):
    columns = {"time": MONDAY + day.t, "lat": day.latlon[:, 0], "lon": day.latlon[:, 1]}
    stated = {} if accuracy is None else {"accuracy": accuracy}
    return jigsaw.analyze(columns | stated, tz="UTC", **options).summary["travel"]


@pytest.mark.parametrize("seed", range(150))
def test_any_hop_between_two_stops_is_a_trip(seed):
    rng = np.random.default_rng(seed)
    metres, speed, stop_s = np.exp(rng.uniform(np.log([300, 0.5, 360]), np.log([5000, 40, 3600])))
    every_s = rng.choice([1, 5, 15, 30, 60])
    stop = ("stationary", stop_s + every_s, 0)  # so that the fixes span `stop_s` of it
    hops = [("walking", metres / speed, speed * 1j**side) for side in (0, rng.uniform(-1, 1))]
    day = make_day([stop, hops[0], stop, hops[1], stop], every_s=every_s, noise_m=rng.uniform(0, 8), seed=seed)
    travel = LocationPipeline().process(day.latlon, day.t)
    assert [(trip.origin, trip.destination) for trip in travel.trips] == [(1, 2), (2, 3)]
    assert [trip.distance_m for trip in travel.trips] == pytest.approx([metres] * 2, rel=0.2)


@pytest.mark.parametrize("seed", range(40))
def test_a_halt_of_under_four_minutes_is_no_stay(seed):
    rng = np.random.default_rng(seed)
    leg = ("walking", 400, np.exp(rng.uniform(0, np.log(30))))
    plan = [HOUR, leg, ("stationary", rng.uniform(10, 200), 0), leg, HOUR]
    day = make_day(plan, every_s=rng.choice([1, 5, 15, 30]), noise_m=rng.uniform(0, 8), seed=seed)
    assert len(LocationPipeline().process(day.latlon, day.t).trips) == 1


@pytest.mark.parametrize("speed", [0.25, 0.4])
def test_a_slow_climb_is_one_walk(speed):
    travel = analysed(make_day([("walking", 5400, speed)], every_s=5, noise_m=2))
    assert (travel["stays"], list(travel["modes"])) == (0, ["walking"])
    assert travel["distance_m"] == pytest.approx(5400 * speed, rel=0.1)


def test_users_set_what_a_stay_is():
    hop, pause = ("vehicle", 30, 10), ("stationary", 150, 0)
    day = make_day([HOUR, hop, HOUR, ("vehicle", 300, 10), pause, ("vehicle", 300, 10), HOUR], every_s=5)
    places = [analysed(day, **options)["places"] for options in ({}, {"stay_radius_m": 500}, {"min_stay_s": 120})]
    assert places == [3, 2, 4]
    with pytest.raises(jigsaw.InputError, match="--min-stay"):
        analysed(day, min_stay_s=0)


@pytest.mark.parametrize(("min_stay_s", "stays"), [(300, 5), (3000, 4), (7000, 3), (36_000, 2), (86_400, 0)])
def test_a_long_shortest_stay_loses_no_travel(min_stay_s, stays):
    night, errand = ("stationary", 40_000, 0), [("walking", 400, 1.3), ("stationary", 900, 0), ("walking", 400, -1.3)]
    plan = [night, ("vehicle", 600, 12), ("stationary", 30_000, 0), ("vehicle", 600, -12), HOUR, *errand, night]
    travel = analysed(make_day(plan, every_s=100), min_stay_s=min_stay_s)
    assert (travel["stays"], travel["trips"]) == (stays, max(stays - 1, 1))
    assert travel["distance_m"] == pytest.approx(15_440, rel=0.03)


@pytest.mark.parametrize("back", [False, True])
def test_a_ride_seen_only_through_masts_is_a_trip(back):
    rides = [("vehicle", 1200, 25), *[("vehicle", 1200, -25)] * back]
    day = make_day([HOUR, *rides, HOUR], every_s=60)
    riding = (day.t > 3600) & (day.t < day.t[-1] - 3600)
    day.latlon[riding] += np.random.default_rng(0).normal(0, 0.009, (riding.sum(), 2))
    travel = analysed(day, np.where(riding, 1500, 10))
    assert (travel["stays"], travel["trips"]) == (2, 1)
    assert travel["modes"]["vehicle"]["distance_m"] == pytest.approx(30_000 * len(rides), rel=0.2)


def test_fixes_from_masts_during_a_stay_are_no_trip():
    day = make_day([HOUR] * 5, every_s=60)
    indoors = (day.t > 600) & (day.t < 17_000)
    day.latlon[indoors] += np.random.default_rng(0).normal(0, 0.008, (indoors.sum(), 2))
    travel = analysed(day, np.where(indoors, 1500, 10))
    assert (travel["stays"], travel["trips"]) == (1, 0)


@pytest.mark.parametrize(("far_m", "false_s"), [(30_000, 600), (6e6, 1200), (6e6, 10_000)])
def test_a_leap_and_its_return_are_no_place(far_m, false_s):
    day = make_day([HOUR] * 6, every_s=30)
    day.latlon[(day.t > 3600) & (day.t < 3600 + false_s)] = on_globe([far_m])
    travel = analysed(day)
    assert (travel["places"], travel["stays"], travel["trips"]) == (1, 1, 0)


def test_speed_shows_a_flight_and_not_a_fast_train():
    for speed, detail in (230, "flight"), (85, ""):
        day = make_day([HOUR, ("vehicle", 3600, speed), HOUR], every_s=30)
        ((leg,),) = (trip.legs for trip in LocationPipeline().process(day.latlon, day.t).trips)
        assert (leg.mode, leg.detail) == ("vehicle", detail)
        assert leg.confidence > 0.9


def test_sparse_fixes_round_corners_regain_some_distance():
    streets = [("vehicle", 100, 10 * 1j**side) for side in np.random.default_rng(0).integers(0, 2, 30)]
    day = make_day(streets, every_s=300)
    straight_m = np.hypot(*(np.diff(day.latlon, axis=0) * 111_195 * [1, np.cos(np.radians(38.8))]).T).sum()
    assert 1.02 * straight_m < analysed(day)["distance_m"] < 30_000
