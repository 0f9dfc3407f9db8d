"""Days whose truth is known, recorded in the ways that phones fail."""

import numpy as np
import pytest

from jigsaw import Timeline
from jigsaw.day.internal import day_rows, fused, write_diary

from .scenes import COMMUTE, EIGHT, HOUR, legs, observe, off_between, relabelled, tell, texts

TRUE_LEGS = [("walking", 60, 64), ("vehicle", 64, 79), ("walking", 79, 82)]
RECEIVERS = {
    "dense": {},
    "every 4 minutes": {"every_s": 240},
    "every 15 minutes": {"every_s": 900},
    "only at the ends": {"kept": off_between(60, 8400)},
    "woken late": {"kept": off_between(60, 4100)},
    "lost in a tunnel": {"kept": off_between(4000, 4600)},
}


@pytest.mark.parametrize("receiver", RECEIVERS)
def test_any_receiver_tells_the_same_commute(receiver):
    observed = tell(COMMUTE, **RECEIVERS[receiver])
    assert legs(observed) == TRUE_LEGS
    assert [stay.place for stay in observed.travel.stays] == [1, 2]
    assert observed.travel.trips[0].distance_m == pytest.approx(9546, rel=0.04)


@pytest.mark.parametrize("receiver", RECEIVERS)
def test_a_smooth_ride_is_found_and_the_motion_corrected(receiver):
    observed = tell(COMMUTE, labels=relabelled(COMMUTE, vehicle="stationary"), **RECEIVERS[receiver])
    assert legs(observed) == TRUE_LEGS
    assert observed.motion.totals()["vehicle"] == pytest.approx(observed.legs[1].duration_s)
    assert "vehicle" not in observed.sensed.totals()


@pytest.mark.parametrize("every_s", [5, 900, 7500])
def test_nobody_rides_inside_a_building(every_s):
    labels = [HOUR, ("vehicle", 240), ("cycling", 120), ("walking", 200), HOUR]
    observed = tell([("stationary", 7760, 0)], labels=labels, every_s=every_s)
    assert not observed.legs
    assert observed.motion.totals() == {"stationary": 7440, "walking": 200, "extraneous": 120}


def test_a_phone_whose_rest_looks_like_riding_goes_nowhere():
    observed = tell([("stationary", 20_000, 0)], labels=[("vehicle", 20_000)], kept=off_between(60, 19_900))
    assert (observed.legs, observed.motion.totals()) == ([], {"stationary": 20_000})


def test_an_exercise_bike_is_cycling_and_no_trip():
    observed = tell([("stationary", 9000, 0)], labels=[HOUR, ("cycling", 1800), HOUR])
    assert texts(observed) == ["at place 1: cycling"]


def test_hours_of_sitting_in_a_gap_are_a_stay():
    plan = [("stationary", 8 * 3600, 0), ("walking", 1000, 1.3), HOUR]
    observed = tell(plan, kept=off_between(300, 8 * 3600 + 1100))
    assert legs(observed) == [("walking", 480, 497)]
    assert [str(episode) for episode in write_diary(observed)][:2] == [
        "08:00 to 16:00 (8 h, inferred), at place 1",
        "16:00 to 16:16 (17 min, inferred), walked about 1.3 km from place 1 to place 2",
    ]


def test_lights_and_a_station_stop_do_not_end_a_ride():
    ride = [("vehicle", 300, 12), ("stationary", 90, 0), ("vehicle", 300, 12), ("stationary", 480, 0)]
    observed = tell([*COMMUTE[:2], *ride, *COMMUTE[2:]])
    assert [mode for mode, _, _ in legs(observed)] == ["walking", "vehicle", "walking"]
    assert observed.motion.totals()["vehicle"] == pytest.approx(2070, abs=10)


@pytest.mark.parametrize("labels", ["true", None])
def test_a_flight_is_a_vehicle_for_about_as_long_as_it_must_be(labels):
    plan = [HOUR, ("walking", 300, 1.3), ("stationary", 3 * 3600, 220), ("walking", 300, 1.3), HOUR]
    (flight,) = [leg for leg in tell(plan, kept=off_between(3900, 14_700), labels=labels).legs if leg.mode == "vehicle"]
    assert (flight.distance_m, flight.duration_s) == (pytest.approx(2376e3, rel=0.01), pytest.approx(10_800, rel=0.1))


def test_with_no_evidence_only_a_plausible_part_of_a_gap_is_travel():
    plan = [("stationary", 5 * 3600, 0), ("vehicle", 900, 10), HOUR]
    diary = write_diary(tell(plan, labels=None, kept=off_between(1200, 5 * 3600 + 1000)))
    assert [episode.text for episode in diary] == [
        "at place 1",
        "not recorded",
        "probably travelled about 9.0 km from place 1 to place 2",
        "at place 2",
    ]
    assert 600 < diary[2].duration_s < 1800


@pytest.mark.parametrize(("gap_s", "stays"), [(10 * 3600, 1), (90 * 86_400, 2)])
def test_a_stay_spans_a_night_with_no_data_but_not_months(gap_s, stays):
    plan = [("stationary", gap_s + 3600, 0)]
    observed = tell(plan, labels=None, every_s=600, kept=off_between(1800, gap_s + 1800))
    assert (len(observed.travel.stays), len(observed.travel.places), observed.legs) == (stays, 1, [])


def test_a_steady_slow_schedule_is_a_record():
    observed = tell([("stationary", 50 * 3600, 0)], labels=None, every_s=1200)
    assert day_rows(observed, None)[1]["coverage"] == 1
    assert texts(observed) == ["at place 1"] * 3


def test_laps_of_a_yard_are_distance():
    laps = [("walking", 10, 1.3 * np.exp(1j * turn / 3)) for turn in range(57)]
    for labels in "true", None:
        observed = tell([HOUR, *laps, HOUR], labels=labels, every_s=2, noise_m=1)
        assert observed.travel.trips[0].distance_m == pytest.approx(741, rel=0.1)
        assert texts(observed)[1].endswith(" m around place 1")


def test_a_long_walk_that_the_fixes_missed_is_estimated():
    plan = [HOUR, ("walking", 600, 1.3), ("walking", 600, -1.3), HOUR]
    assert texts(tell(plan, kept=off_between(3000, 5400)))[1] == "probably walked about 1.6 km around place 1"


def test_a_round_trip_in_a_gap_has_no_stay_at_a_made_up_position():
    back = [(label, seconds, -velocity) for label, seconds, velocity in COMMUTE[-2::-1]]
    observed = tell([*COMMUTE, *back], kept=off_between(60, 13_300))
    assert [(trip.origin, trip.destination) for trip in observed.travel.trips] == [(1, None), (None, 1)]
    assert texts(observed)[2] == "still"


def test_stray_fixes_and_a_stale_first_one_are_no_trip():
    observed = observe([("stationary", 20_000, 0)], every_s=600)
    observed.fixes.lat[[9, 20]] += 0.01
    assert (fused(observed).story.dropped["strays"], texts(fused(observed))) == (2, ["at place 1"])
    observed = observe([HOUR])
    observed.fixes.lat[:3] += 0.03
    assert not fused(observed).legs


def test_a_stay_does_not_move():
    observed = observe([HOUR, HOUR])
    observed.fixes.lat[720:] += 0.03
    assert texts(fused(observed)) == ["at place 1", "at place 2"]


def test_a_stated_sport_names_the_movement_and_leaves_the_stays():
    plan = [("running", 900, 3), ("stationary", 900, 0), ("running", 900, 3)]
    assert legs(tell(plan, labels=None, stated=[("cycling", 2700)])) == [("cycling", 0, 15), ("cycling", 30, 45)]
    assert legs(tell(plan, labels=None, stated=[("running", 2700)])) == [("running", 0, 15), ("running", 30, 45)]


def test_a_stated_mode_that_cannot_be_true_is_overruled():
    observed = tell([("running", 900, 3), ("vehicle", 600, 20)], labels=None, stated=[("running", 1500)])
    assert legs(observed) == [("running", 0, 15), ("vehicle", 15, 25)]
    assert observed.story.overruled_s == pytest.approx(600, abs=15)


def test_steps_show_a_walk_that_the_model_cannot_name_and_none_are_counted_in_a_ride():
    step_times = EIGHT + np.r_[3600:3840:0.5, 4200:4210:0.5]
    labels = [HOUR, ("extraneous", 240), ("vehicle", 900), ("walking", 180), HOUR]
    labels[2:3] = [("vehicle", 360), ("walking", 12), ("vehicle", 528)]
    observed = tell(COMMUTE, labels=labels, every_s=900, step_times=step_times, cadences=np.full(500, 120.0))
    assert (legs(observed), len(observed.step_times)) == (TRUE_LEGS, 480)


@pytest.mark.parametrize("shower_s", [(3000, 5500), (4900, 7400)])
def test_an_unseen_ride_is_not_put_in_the_shower(shower_s):
    start, end = np.add(EIGHT, shower_s)
    shower = Timeline([start], [end], [0], [1], ["shower"])
    (ride,) = tell([HOUR, ("stationary", 600, 10), HOUR], kept=off_between(3000, 7400), sound=shower).legs
    assert ride.end <= start or ride.start >= end


def test_a_user_s_labels_are_corrected_only_where_they_cannot_be_true():
    observed = observe(COMMUTE)
    motion = observed.motion
    observed.motion = Timeline(motion.start, motion.end, [0, 1, 0, 1, 2], motion.confidence, ["Sit", "Walk", "sawing"])
    observed = fused(observed)
    assert legs(observed) == TRUE_LEGS
    assert list(observed.motion.label) == ["Sit", "Walk", "Sit", "Walk", "sawing"]


@pytest.mark.parametrize(
    ("reason", "text"),
    [("moving_about", "moving about"), ("too_slow", "too slow to tell"), ("handled", "phone being handled")],
)
def test_the_diary_says_why_motion_is_extraneous(reason, text):
    observed = observe([("extraneous", 600, 0)], reasons=Timeline([EIGHT], [EIGHT + 600], [0], [1], [reason]))
    observed.fixes = None
    (told,) = texts(fused(observed))
    assert text in told


def test_a_stated_segment_keeps_its_times_however_slow():
    plan = [HOUR, ("vehicle", 600, 3), HOUR]
    assert legs(tell(plan, labels=None, every_s=600, stated=plan)) == [("vehicle", 60, 70)]


def test_fixes_that_jump_about_indoors_are_no_walk():
    jumps = [("stationary", 150, 1.5), ("stationary", 10, -22.5)] * 4
    assert texts(tell([HOUR, *jumps, HOUR], labels=None)) == ["at place 1"]
