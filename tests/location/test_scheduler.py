import csv
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw import GpsPower, GpsScheduler, InputError, ModelError
from jigsaw._base.storage import container
from jigsaw.location import GpsHabits

from .days import LABELS, timeline

DAY_S, POWER = 36000, GpsPower()
SAMPLE = Path(__file__).parent / "policy-v1.jigsaw"


def run(scheduler, steps, power=POWER, *, step_s=5, fails=False, start=0, spent=0.0):
    """A host of the simplest kind. Returns the times of the requests and the joules used, the last lag included."""
    asked, off_at = [], -math.inf
    labels = [label for label, seconds in steps for _ in range(max(int(seconds / step_s), 1))]
    for index, label in enumerate(labels):
        now = start + index * step_s
        if scheduler.should_fix(now, label, spent):
            asked.append(now)
            off_at = now + (power.lag_s if now < off_at else power.cycle_s)
            if fails:
                scheduler.fix_failed()
        spent += power.watts * min(max(off_at - now, 0), step_s)
    return np.array(asked), spent + power.watts * max(off_at - now - step_s, 0)


def count(asked, start, end):
    return np.count_nonzero((asked >= start) & (asked < end))


@given(
    st.lists(st.tuples(st.sampled_from([*LABELS, None]), st.sampled_from([1, 60, 900])), min_size=1, max_size=25),
    st.floats(0, 1.2),
    st.builds(GpsPower, st.floats(0.01, 2), st.floats(0.1, 120), st.floats(0, 60)),
    st.sampled_from(["default", "paper"]),
    st.sampled_from([1, 5, 47.5]),
    st.booleans(),
)
def test_no_day_overspends(steps, duty, power, model, step_s, fails):
    duration_s = sum(seconds for _, seconds in steps)
    budget_j = duty * power.watts * duration_s
    scheduler = GpsScheduler(budget_j, duration_s, power=power, model=model)
    assert run(scheduler, steps, power, step_s=step_s, fails=fails)[1] <= budget_j


@pytest.mark.parametrize("activity", ["walking", "vehicle", None])
def test_a_day_of_nothing_but_movement_is_paced_to_its_end(activity):
    asked, spent = run(GpsScheduler(1265, DAY_S), [(activity, DAY_S)])
    assert 0.95 * 1265 < spent <= 1265
    assert np.diff(asked, append=DAY_S).max() < 3600  # the safety interval


def test_stillness_costs_the_first_fix_and_the_safety_fixes():
    still = [("stationary", DAY_S)]
    assert run(GpsScheduler(3000, DAY_S), still)[0].tolist() == list(range(0, DAY_S, 3600))
    assert run(GpsScheduler(3000, DAY_S, safety_s=None), still)[0].tolist() == [0]


def test_a_stop_gets_one_closing_fix():
    asked, _ = run(GpsScheduler(1265, DAY_S, safety_s=None), [("vehicle", 700), ("stationary", 9000)])
    assert count(asked, 700, 1000) == count(asked, 700, DAY_S) == 1


def test_faster_movement_gets_more_fixes():
    fixes = [len(run(GpsScheduler(1265, DAY_S), [(label, 3600)])[0]) for label in ("walking", "cycling", "vehicle")]
    assert fixes[0] < fixes[1] < fixes[2]


def test_the_receiver_stays_on_rather_than_restart_every_minute():
    scheduler = GpsScheduler(3162, DAY_S)
    asked, _ = run(scheduler, [("vehicle", 600)])
    assert np.median(np.diff(asked)) == 5
    intervals = scheduler.policy.interval_s
    assert not ((intervals > 0) & (intervals < 90)).any()


def test_a_busy_morning_slows_the_afternoon():
    def afternoon(morning):
        scheduler = GpsScheduler(1265, DAY_S)
        run(scheduler, [(morning, 18000)])
        return len(run(scheduler, [("walking", 3600)], start=18000, spent=600.0)[0])

    assert afternoon("walking") < afternoon("stationary")


def test_false_rides_stop_buying_fixes_but_a_real_one_still_does():
    steps = [("stationary", 360), ("vehicle", 60)] * 40 + [("stationary", 600), ("vehicle", 600)]
    asked, _ = run(GpsScheduler(3162, DAY_S, safety_s=None), steps)
    assert count(asked, 8400, 17400) == 0
    assert count(asked, 17400, 17500) > 0


def test_a_failed_fix_is_retried_less_and_less_often():
    asked, _ = run(GpsScheduler(3000, DAY_S), [("stationary", 12000)], fails=True)
    assert np.diff(asked).tolist() == [90, 180, 360, 720, 1440, 2880, 3600]


def test_a_cheap_receiver_is_asked_more_often():
    wifi, walk = GpsPower(watts=0.5, lock_s=2, lag_s=0), [("walking", 3600)]
    scans, _ = run(GpsScheduler(500, DAY_S, power=wifi), walk, wifi)
    assert len(scans) > 8 * len(run(GpsScheduler(500, DAY_S), walk)[0])


def test_the_papers_policy_has_the_shape_of_its_figure_15():
    intervals = GpsScheduler(3162, DAY_S, model="paper", weekend=True).policy.interval_s[:, 0]
    assert intervals.shape == (300, 20, 4)
    assert set(np.unique(intervals)) <= {5, 60, 120, 300, 600, 1200}
    assert (intervals[:, :, 0] == 1200).all()
    assert (np.diff(intervals[[0, 150, 290], 1:], axis=2) <= 0).all()
    assert intervals[150, 2, 3] > intervals[150, 19, 3]
    assert intervals[290, 4, 1] < intervals[0, 4, 1]


def test_the_papers_model_follows_its_table():
    scheduler = GpsScheduler(3162, DAY_S, model="paper")
    assert set(np.diff(run(scheduler, [("walking", 1200)])[0])) <= set(scheduler.policy.interval_s[:10, 0, 18:, 1].flat)


def test_weekends_and_learnt_habits_change_the_pace():
    def fixes(**settings):
        return len(run(GpsScheduler(1265, DAY_S, **settings), [("walking", 3600)])[0])

    courier = GpsHabits().learn(timeline([("vehicle", 1800), ("stationary", 600)] * 100), weekend=False)
    assert fixes(weekend=True) < fixes() > fixes(habits=courier)


def test_replanning_keeps_the_day_and_obeys_the_new_budget():
    scheduler = GpsScheduler(3000, DAY_S)
    _, spent = run(scheduler, [("vehicle", 900), ("stationary", 900)])
    scheduler.replan(budget_j=spent + 100, duration_s=7200)
    assert not scheduler.should_fix(1800, "stationary", spent)
    asked, total = run(scheduler, [("vehicle", 9000)], start=1800, spent=spent)
    assert spent + 60 < total <= spent + 100
    assert asked.max() < 7200
    with pytest.raises(InputError, match="budget_j"):
        scheduler.replan(budget_j=-1)
    assert scheduler.budget_j == spent + 100


def test_reset_starts_an_identical_day():
    scheduler, steps = GpsScheduler(1265, DAY_S), [("vehicle", 60), ("stationary", 300), ("walking", 700)] * 9
    first = run(scheduler, steps)[0]
    scheduler.reset()
    np.testing.assert_array_equal(run(scheduler, steps)[0], first)


@pytest.mark.parametrize("model", ["default", "paper"])
@pytest.mark.parametrize(("budget_j", "duration_s"), [(0, 1), (15, 60), (1e12, 1), (16, 31 * 86400), (1e9, 86400)])
def test_extreme_plans_hold_no_nan(model, budget_j, duration_s):
    scheduler = GpsScheduler(budget_j, duration_s, model=model)
    assert (scheduler.policy.interval_s >= 0).all()
    assert (scheduler.policy.closing_m_s > 0).all()
    assert scheduler.should_fix(0, "walking", 0) == (budget_j > 15.75)


@pytest.mark.parametrize(
    "bad",
    [
        {"budget_j": math.nan},
        {"duration_s": 0},
        {"power": 0.35},
        {"weekend": "no"},
        {"model": "mdp"},
        {"speeds_mps": (1, 2)},
        {"safety_s": -5},
    ],
)
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        GpsScheduler(**{"budget_j": 1000, "duration_s": DAY_S} | bad)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ((20, "flying", 0), "activity must be one of"),
        ((20, ["walking"], 0), "activity must be one of"),
        ((math.nan, "walking", 0), "elapsed_s"),
        ((20, "walking", -1), "spent_j"),
        ((5, "walking", 0), "reset"),
    ],
)
def test_a_bad_call_leaves_the_scheduler_usable(call, message):
    scheduler = GpsScheduler(1000, DAY_S)
    assert scheduler.should_fix(10, "walking", 0)
    with pytest.raises(InputError, match=message):
        scheduler.should_fix(*call)
    assert not scheduler.should_fix(np.float32(30), np.str_("stationary"), np.int64(7))


def test_a_saved_policy_loads_as_it_was(tmp_path):
    habits = GpsHabits().learn(timeline([("cycling", 900), ("stationary", 600)] * 20), weekend=True)
    saved = GpsScheduler(900, 7200, power=GpsPower(0.2, 5, 10), weekend=True, habits=habits, safety_s=None)
    saved.save(tmp_path / "policy")
    loaded = GpsScheduler.load(tmp_path / "policy")
    for name, array in vars(saved.policy).items():
        np.testing.assert_array_equal(getattr(loaded.policy, name), array)


def test_a_version_1_file_still_loads():
    scheduler = GpsScheduler.load(SAMPLE)
    assert (scheduler.budget_j, scheduler.duration_s, scheduler.habits.counts[1, 2, 2]) == (900, 7200, 280)


def test_damaged_and_senseless_files_are_refused(tmp_path):
    path = tmp_path / "policy"
    path.write_bytes(SAMPLE.read_bytes()[:-9])
    with pytest.raises(ModelError, match="damaged"):
        GpsScheduler.load(path)
    _, fields, arrays = container.load(SAMPLE, "GPS policy", 1)
    for change in ({"budget_j": -1}, {"power": 3}, {"surprise": 1}):
        container.save(path, "GPS policy", 1, fields | change, arrays)
        with pytest.raises(ModelError, match="not a usable GPS policy"):
            GpsScheduler.load(path)


@pytest.mark.parametrize("model", ["default", "paper"])
@pytest.mark.unsanitized
def test_the_plain_table_holds_the_policy(tmp_path, model):
    policy = GpsScheduler(1265, DAY_S, model=model, safety_s=None).policy
    policy.to_csv(tmp_path / "policy.csv")
    with open(tmp_path / "policy.csv", newline="") as file:
        header, *lines = csv.reader(file)
    table = np.array([[float(cell or "inf") for cell in line] for line in lines]).reshape(*policy.closing_m_s.shape, -1)
    assert header[3:7] == ["stationary_s", "walking_s", "cycling_s", "vehicle_s"]
    np.testing.assert_allclose(table[:, 0, 0, 0], policy.elapsed_s)
    np.testing.assert_allclose(table[0, 0, :, 2], policy.left_j)
    np.testing.assert_allclose(table[..., 3:7], policy.interval_s, rtol=1e-5)
    np.testing.assert_allclose(table[..., 7], policy.closing_m_s, rtol=1e-5)
