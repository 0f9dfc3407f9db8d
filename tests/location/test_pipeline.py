import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw import InputError, Timeline
from jigsaw.location import LocationPipeline, Travel

from .days import COMMUTE, LISBON, haversine, make_day, on_globe, rows, timeline

STILL = [("stationary", 7200, 0)]


def analyse(day, keep=slice(None), *, motion=None, **settings):
    return LocationPipeline(**settings).process(day.latlon[keep], t=day.t[keep], motion=motion)


def modes(travel):
    return [[leg.mode for leg in trip.legs] for trip in travel.trips]


def between_stays(*steps):
    return [("stationary", 1200, 0), *steps, ("stationary", 1200, 0)]


@pytest.mark.parametrize("origin", [LISBON, (-16.8, 179.995), (78.2, 15.6), (89.999, 40), (-90, 0)])
@pytest.mark.parametrize("with_motion", [False, True])
def test_a_commute_anywhere_on_earth(origin, with_motion):
    day = make_day(origin=origin, start=1.7e9)
    travel = analyse(day, motion=day.motion if with_motion else None)
    assert [(place.kind, place.visits) for place in travel.places] == [("long", 2), ("long", 1), ("short", 1)]
    assert [(trip.origin, trip.destination) for trip in travel.trips] == [(1, 2), (2, 3), (3, 1)]
    assert modes(travel) == [["walking", "vehicle", "walking"], ["cycling"], ["vehicle"]]
    assert haversine((travel.places[0].lat, travel.places[0].lon), origin) < 3
    assert [trip.distance_m for trip in travel.trips] == pytest.approx([12200, 2700, 11204], rel=0.02)
    spans = np.array([(stay.start, stay.end) for stay in travel.stays]) - 1.7e9
    np.testing.assert_allclose(spans, [(0, 3600), (5500, 12700), (13300, 14200), (15200, 18800)], atol=20)
    assert [trip.start for trip in travel.trips] == [stay.end for stay in travel.stays[:-1]]
    assert [trip.end for trip in travel.trips] == [stay.start for stay in travel.stays[1:]]


@pytest.mark.parametrize("every_s", [0.2, 30, 120])
def test_dense_and_sparse_fixes_give_the_same_story(every_s):
    travel = analyse(make_day(every_s=every_s))
    assert [stay.place for stay in travel.stays] == [1, 2, 3, 1]
    assert modes(travel) == [["walking", "vehicle", "walking"], ["cycling"], ["vehicle"]]


def test_a_gap_that_ends_where_it_began_is_a_stay():
    day = make_day([("walking", 600, 1.4), ("stationary", 7200, 0), ("walking", 600, 1.4j)])
    (stay,) = analyse(day, (day.t <= 600) | (day.t > 7900)).stays
    assert (stay.start, stay.end) == pytest.approx((600, 7800), abs=20)


def test_a_gap_that_ends_far_away_is_not_a_stay_and_has_no_mode():
    day = make_day([("walking", 600, 1.4), ("stationary", 7200, 0), ("vehicle", 300, 10j), ("walking", 600, 1.4)])
    travel = analyse(day, (day.t <= 600) | (day.t >= 8100))
    assert not travel.stays
    assert modes(travel) == [["walking"], ["unknown", "walking"]]
    assert {(trip.origin, trip.destination) for trip in travel.trips} == {(None, None)}
    assert sum(trip.distance_m for trip in travel.trips) == pytest.approx(4680, rel=0.02)
    assert sum(trip.duration_s for trip in travel.trips) < 4000  # the rest of the gap was not recorded


def test_motion_shows_the_stay_between_a_closing_fix_and_one_far_down_the_road():
    day = make_day([("vehicle", 600, 12), ("stationary", 1800, 0), ("vehicle", 600, 12j)])
    keep = np.isin(day.t, [0, 300, 700, 2700, 3000])
    assert not analyse(day, keep).stays
    (stay,) = analyse(day, keep, motion=day.motion).stays
    assert (stay.start, stay.end) == (600, 2400)


def test_a_smooth_tunnel_ride_labelled_stationary_is_not_a_stay():
    day = make_day([("walking", 600, 1.4), ("stationary", 1200, 12j), ("walking", 600, 1.4)])
    travel = analyse(day, (day.t <= 590) | (day.t >= 1830), motion=day.motion)
    assert not travel.stays
    assert modes(travel) == [["walking", "vehicle", "walking"]]


@pytest.mark.parametrize(
    ("label", "speed", "expected"),
    [
        ("stationary", 30 / 3.6, "vehicle"),
        ("walking", 25, "vehicle"),
        ("running", 3.3, "running"),
        ("vehicle", 4.5, "vehicle"),
        ("extraneous", 4.5, "cycling"),
    ],
)
def test_speed_and_label_are_weighed_together(label, speed, expected):
    day = make_day(between_stays((label, 900, speed)))
    assert modes(analyse(day, motion=day.motion)) == [[expected]]


def test_a_red_light_neither_splits_a_leg_nor_adds_distance():
    day = make_day(between_stays(("vehicle", 200, 12), ("stationary", 150, 0), ("vehicle", 200, 12)), noise_m=6)
    (trip,) = analyse(day, motion=day.motion).trips
    assert [leg.mode for leg in trip.legs] == ["vehicle"]
    assert trip.distance_m == pytest.approx(4800, rel=0.01)


def test_motion_finds_the_legs_between_two_fixes():
    day = make_day(between_stays(("walking", 300, 1.3), ("vehicle", 600, 10), ("walking", 300, 1.3)))
    (trip,) = analyse(day, (day.t <= 1200) | (day.t >= 2400), motion=day.motion).trips
    assert [leg.mode for leg in trip.legs] == ["walking", "vehicle", "walking"]
    assert [leg.distance_m for leg in trip.legs] == pytest.approx([390, 6000, 390], rel=0.03)


def test_a_run_round_the_block_is_a_trip_back_to_the_same_place():
    day = make_day(between_stays(*(("running", 100, 3 * 1j**side) for side in range(4))))
    (trip,) = analyse(day, motion=day.motion).trips
    assert (trip.origin, trip.destination, trip.distance_m) == (1, 1, pytest.approx(1200, rel=0.05))


@pytest.mark.parametrize("every_s", [1, 10, 60, 600])
@pytest.mark.parametrize("noise_m", [5, 25])
def test_noise_and_spikes_make_no_trip(every_s, noise_m):
    day = make_day(STILL, every_s=every_s, noise_m=noise_m)
    spikes = np.linspace(0, len(day.t) - 1, 4).astype(int)
    day.latlon[spikes] = on_globe([900, -3000j, 40000, 700j])
    pipeline = LocationPipeline()
    travel = pipeline.process(day.latlon, t=day.t)
    assert (len(travel.stays), travel.trips) == (1, ())
    assert haversine((travel.places[0].lat, travel.places[0].lon), LISBON) < noise_m
    assert pipeline.counters["spikes"] + pipeline.counters["strays"] >= 4


def test_minutes_on_a_distant_cell_tower_make_no_trip():
    day = make_day(STILL, every_s=5)
    day.latlon[500:540] = on_globe([1500])
    assert analyse(day).trips == ()


def test_a_spike_adds_no_distance_to_a_trip():
    day = make_day()
    clean = analyse(day).trips[0].distance_m
    day.latlon[[3900, 4500, 4501]] += 0.01
    assert analyse(day).trips[0].distance_m == pytest.approx(clean, rel=0.002)


def test_the_accelerometer_settles_doubtful_far_fixes():
    day = make_day(STILL, every_s=300)
    day.latlon[10] = on_globe([400])
    walked = timeline([("stationary", 2700), ("walking", 600), ("stationary", 3900)])
    assert (len(analyse(day).trips), len(analyse(day, motion=walked).trips)) == (0, 1)
    day.latlon[11] = on_globe([600j])
    assert (len(analyse(day).trips), len(analyse(day, motion=day.motion).trips)) == (1, 0)


def test_indoor_drift_does_not_split_a_stay():
    day = make_day([("stationary", 1800, 0), ("stationary", 30, 5), ("stationary", 1800, 0)])
    assert (len(analyse(day).stays), len(analyse(day, motion=day.motion).stays)) == (2, 1)


def test_unusable_fixes_are_dropped_and_counted():
    day = make_day(STILL, every_s=10)
    accuracy = np.full(len(day.t), np.nan)
    day.latlon[:5] = [(91, 0), (10, -181), (0, 0), (np.nan, 5), (5, np.inf)]
    day.latlon[100:200], accuracy[100:200] = on_globe(np.arange(100) * 20), 800
    accuracy[300] = -1
    day.t[401] = day.t[400]
    pipeline = LocationPipeline()
    assert pipeline.process(day.latlon, t=day.t, accuracy_m=accuracy).trips == ()
    assert pipeline.counters == {"impossible": 5, "inaccurate": 101, "repeated": 1, "spikes": 0, "strays": 0}


def test_a_stay_is_returned_soon_after_it_is_left():
    day = make_day()
    assert len(LocationPipeline().push(day.latlon[:4200], t=day.t[:4200]).stays) == 1


def test_a_stay_that_is_left_by_a_quick_hop_does_not_wait_for_the_next_to_end():
    day = make_day([*STILL, ("vehicle", 40, 10), ("stationary", 720, 0)], every_s=5)
    assert len(LocationPipeline().push(day.latlon, t=day.t).stays) == 1


@given(st.integers(0, 2**32 - 1), st.sampled_from([1, 15, 200]), st.sampled_from([None, 0, 120, -3000]))
def test_any_chunking_gives_the_same_result(seed, every_s, motion_lag_s):
    rng = np.random.default_rng(seed)
    steps = [(label, 4 * rng.integers(5, seconds // 3), speed) for label, seconds, speed in COMMUTE[1:] * 2]
    day = make_day(steps, every_s=every_s, noise_m=rng.choice([3, 40]), seed=seed)
    day.latlon[rng.integers(len(day.t), size=8)] += rng.normal(0, 0.01, (8, 2))
    keep = (np.sin(day.t / rng.uniform(100, 900)) < 0.6).nonzero()[0]
    t, latlon = day.t[keep], day.latlon[keep]
    motion = None if motion_lag_s is None else timeline(steps, row_s=4)
    pipeline = LocationPipeline()
    whole, dropped = pipeline.process(latlon, t=t, motion=motion), pipeline.counters
    parts, sent = [], 0
    for chunk in np.split(np.arange(len(t)), np.sort(rng.integers(len(t), size=rng.choice([1, 60])))):
        due = motion.start.searchsorted(t[chunk[-1]] - motion_lag_s, "right") if motion and len(chunk) else sent
        parts.append(pipeline.push(latlon[chunk], t=t[chunk], motion=motion and rows(motion, slice(sent, due))))
        sent = due
    parts.append(pipeline.push([], t=[], motion=motion and rows(motion, slice(sent, None))))
    streamed = Travel.concatenate([*parts, pipeline.flush()])
    assert (streamed, pipeline.counters) == (whole, dropped)
    for ours, theirs in zip(streamed.trips, whole.trips, strict=True):
        assert all(np.array_equal(a.path, b.path) for a, b in zip(ours.legs, theirs.legs, strict=True))


@given(st.lists(st.tuples(st.sampled_from([0, 1e-3, 1, 70, 400, 1e5]), st.floats(), st.floats(), st.floats(0, 99))))
def test_any_fixes_give_an_ordered_finite_story(fixes):
    step, lat, lon, accuracy = np.array(fixes).reshape(-1, 4).T
    motion = timeline([("stationary", 500), ("vehicle", 100), ("walking", 50)] * 5)
    travel = LocationPipeline().process(
        np.column_stack([lat, lon]), t=step.cumsum(), accuracy_m=accuracy, motion=motion
    )
    legs = [leg for trip in travel.trips for leg in trip.legs]
    times = np.ravel(sorted((part.start, part.end) for part in [*travel.stays, *legs]))
    assert (np.diff(times) >= 0).all()
    assert all(np.isfinite(leg.path).all() and 0 <= leg.distance_m < np.inf for leg in legs)


def test_a_long_stay_is_not_kept_in_memory():
    hour, pipeline = make_day([("stationary", 3599, 0)]), LocationPipeline()
    tracemalloc.start()
    try:
        for index in range(100):
            pipeline.push(hour.latlon, t=hour.t + 3600 * index)
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert held < 2 * hour.latlon.nbytes
    assert pipeline.flush().stays[0].duration_s == pytest.approx(360000, abs=30)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"latlon": [[1, 2, 3]]}, r"shape \(n, 2\)"),
        ({"latlon": [["38", "9"]]}, "real numbers"),
        ({"t": [5000, 5001]}, "one value for each"),
        ({"accuracy_m": [1, 2]}, "one value for each"),
        ({"t": [np.nan]}, "finite"),
        ({"t": [1.7e12]}, "milliseconds"),
        ({"t": [10]}, "backward at row 0"),
        ({"motion": ["walking"]}, "must be a jigsaw.Timeline"),
        ({"motion": Timeline([0], [1], [0], [1], ["voice"])}, "not a motion timeline"),
        ({"motion": timeline([("walking", 10)])}, "push each row once"),
    ],
)
def test_a_bad_chunk_raises_and_changes_nothing(bad, message):
    day, pipeline = make_day(every_s=10), LocationPipeline()
    first = pipeline.push(day.latlon[:400], t=day.t[:400], motion=day.motion)
    with pytest.raises(InputError, match=message):
        pipeline.push(**{"latlon": [LISBON], "t": [5000]} | bad)
    rest = pipeline.push(day.latlon[400:], t=day.t[400:])
    assert Travel.concatenate([first, rest, pipeline.flush()]) == analyse(day, motion=day.motion)


@pytest.mark.parametrize("bad", [{"radius_m": 0}, {"min_stay_s": np.nan}, {"gap_radius_m": 50}, {"excursion_s": "1"}])
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        LocationPipeline(**bad)


def test_strided_read_only_and_integer_arrays():
    day = make_day(every_s=10)
    latlon = np.asfortranarray(day.latlon)
    latlon.flags.writeable = False
    assert LocationPipeline().process(latlon, t=day.t.astype(np.int32).repeat(2)[::2]) == analyse(day)


def test_too_little_input_gives_nothing():
    pipeline = LocationPipeline()
    assert pipeline.flush() == pipeline.process([], t=[]) == pipeline.process([LISBON], t=[0]) == Travel()


def test_a_short_stay_at_the_rim_of_the_radius_is_not_cut_in_two():
    """The walk begins 96 m away, and halfway through the stay the fixes drift to 106 m."""
    t = np.arange(0, 490, 5.0)
    metres = np.minimum(1.4 * t, 96) + 10 * (t > 250)
    (stay,) = LocationPipeline().process(on_globe(metres), t=t).stays
    assert stay.duration_s == pytest.approx(420, abs=30)
