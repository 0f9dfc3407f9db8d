import numpy as np
import pytest

from jigsaw import GpsPower, GpsScheduler, InputError
from jigsaw.location._replay import BEST_FIXED, DEFAULT, PAPER, WHILE_MOVING, Periodic
from jigsaw.location.internal import ACTIVITIES, Track, compare, play

from .days import COMMUTE, make_day, timeline

POWER = GpsPower()


def session_of(steps, keep=slice(None), **extras):
    day = make_day(steps, noise_m=0)
    return Track(day.latlon[keep], t=day.t[keep], **extras).session(0, day.t[-1])


def labels(session, *seconds):
    return [ACTIVITIES[session.activities[second // 5]] for second in seconds]


def test_a_fixed_interval_worked_by_hand():
    run = play(session_of([("vehicle", 1200, 10)]), Periodic(120), POWER)
    assert (5 * run.fixes).tolist() == list(range(15, 1200, 120))
    assert run.spent_j[-1] == pytest.approx(10 * 45 * 0.35)
    assert run.error_m[3:27] == pytest.approx(50 * np.arange(24), abs=0.01)


def test_a_warm_receiver_answers_at_once_and_is_paid_for_once():
    run = play(session_of([("vehicle", 600, 10)]), Periodic(5), POWER)
    assert run.error_m[3:].max() == 0
    assert run.spent_j[-1] == pytest.approx(600 * 0.35)


def test_a_blocked_fix_costs_energy_and_is_retried():
    session = session_of([("stationary", 600, 0)])
    run = play(session, GpsScheduler(500, 600), POWER, blocked=np.arange(120) < 10)
    assert (5 * run.fixes).tolist() == [105]
    assert run.spent_j[-1] == pytest.approx(2 * 45 * 0.35)


def test_activities_come_from_the_track_unless_motion_has_them():
    moments = (1000, 3900, 4600, 13000)
    assert labels(session_of(COMMUTE), *moments) == ["stationary", "walking", "vehicle", "cycling"]
    sensed = session_of(COMMUTE, motion=timeline([("running", 4000)]))
    assert labels(sensed, *moments) == ["running", "running", "vehicle", "cycling"]


def test_a_gap_is_a_wait_and_then_a_walk():
    session = session_of([("walking", 3000, 0.1)], keep=[0, 3000])
    assert labels(session, 100, 2700, 2900) == ["stationary", "stationary", "walking"]


def test_a_long_track_is_cut_into_sessions_that_start_on_a_fix():
    t = np.concatenate([np.arange(0, 5000, 10), np.arange(90000, 91001, 10)])
    sessions = Track(np.full((len(t), 2), 40.0), t=t).sessions(3600)
    assert [(one.start, one.duration_s) for one in sessions] == [(0, 3600), (3600, 3600), (90000, 1000)]


def test_a_track_must_have_some_length():
    with pytest.raises(InputError, match="longer track"):
        Track([[40, 8], [40, 8], [0, 0]], t=[0, 60, 900])


def test_the_default_beats_the_others_that_keep_the_budget():
    def make(_start, duration_s, model):
        return GpsScheduler(0.04 * duration_s, duration_s, model=model)

    scores = compare([session_of(COMMUTE)], 0.04, POWER, make).scores
    assert scores[DEFAULT].error_m < 0.6 * min(scores[PAPER].error_m, scores[BEST_FIXED].error_m)
    assert [scores[name].overspent for name in (BEST_FIXED, PAPER, DEFAULT, WHILE_MOVING)] == [0, 0, 0, 1]
    assert scores[BEST_FIXED].watts == pytest.approx(0.04, rel=0.03)
