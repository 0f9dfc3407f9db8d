import math

import numpy as np
import pytest

from jigsaw import Engine, InputError, MotionPipeline
from tests.signals import moving, sounding

both_modes = pytest.mark.parametrize("threads", [True, False])


def fixes_asked(scenes, threads, answer=True, budget_j=400, duration_s=3600):
    """The times at which a host that follows the advice asks for a fix, and the energy account."""
    xyz, t = moving(*scenes)
    asked = []
    with Engine(threads=threads, gps={"budget_j": budget_j, "duration_s": duration_s}) as engine:
        engine.subscribe("location")
        for at in range(0, len(t), 250):
            engine.push("motion", xyz[at : at + 250], t[at : at + 250])
            now = at / 50 + 5
            if engine.advise(now).plans["location"].on:
                asked.append(now)
                if answer:
                    engine.push("location", [[52, 5]], [now])
    return np.array(asked), engine.energy["location"]


def test_only_what_is_wanted_is_advised():
    with Engine() as engine:
        assert engine.advise(0).until == math.inf
        engine.subscribe("location")
        advice = engine.advise(0)
    assert {name: plan[:2] for name, plan in advice.plans.items()} == {
        "motion": (True, 32),
        "sound": (False, 0),
        "location": (True, 1),
    }
    assert advice.until == 4.5


def test_motion_drives_the_gps_within_its_budget():
    scenes = ("stationary", 1800), ("cycling", 1790)
    asked, energy = fixes_asked(scenes, threads=False)
    assert (asked < 1800).sum() <= 2 < 8 < (asked > 1800).sum()
    assert 200 < energy.spent_j <= 400
    assert energy.always_on_j == pytest.approx(0.35 * 3585)
    np.testing.assert_array_equal(fixes_asked(scenes, threads=True)[0], asked)


def test_a_fix_that_never_comes_is_asked_for_again():
    scenes = [("stationary", 900)]
    assert len(fixes_asked(scenes, False, answer=False)[0]) > len(fixes_asked(scenes, False)[0])


def test_the_budget_renews():
    asked, energy = fixes_asked([("cycling", 1790)], False, budget_j=50, duration_s=600)
    assert set((asked - 5) // 600) == {0, 1, 2}
    assert 100 < energy.spent_j <= 150


def test_the_gps_needs_a_steady_clock():
    with Engine(gps={"budget_j": 100, "duration_s": 600}) as engine:
        engine.subscribe("location")
        engine.advise(10)
        with pytest.raises(InputError, match="went back"):
            engine.advise(9)


@both_modes
def test_the_microphone_sleeps_through_silence_and_still_hears_a_voice(threads):
    samples, now = sounding(("silence", 100), ("voice", 20)), 0.0
    with Engine(threads=threads) as engine:
        found = engine.subscribe("sound")
        while now < 119:
            plan = engine.advise(now).plans["sound"]
            if plan.on:
                engine.push("sound", samples[round(now * 8000) :][:512], t=now)
            now = plan.until
    assert 100 - 1.28 < min(row.start for row in found if row.label != "silence") < 102
    assert 0.2 < engine.energy["sound"].spent_j / engine.energy["sound"].always_on_j < 0.26


def test_a_microphone_that_cannot_be_restarted_is_kept_on_through_silence():
    with Engine(threads=False, sound={"min_duty": 1}) as engine:
        engine.subscribe("sound")
        for second in range(30):
            engine.push("sound", np.zeros(8000), t=second)
            assert engine.advise(second + 1).plans["sound"].on


@both_modes
@pytest.mark.parametrize(("activity", "woken"), [("stationary", False), ("walking", True)])
def test_starting_to_move_wakes_the_microphone(threads, activity, woken):
    with Engine(threads=threads) as engine:
        engine.subscribe("sound")
        engine.subscribe("motion")
        engine.push("sound", np.zeros(80000), t=0)
        assert not engine.advise(10).plans["sound"].on
        engine.push("motion", *moving((activity, 10)))
        assert engine.advise(10).plans["sound"].on == woken


def rates_followed(scenes, levels=("smooth",), obey=True, **options):
    """The rate advised for each second, the labels, and the share of the energy that was spent."""
    xyz, t = moving(*scenes)
    rates, rows = [], []
    with Engine(**options) as engine:
        for level in levels:
            engine.subscribe("motion", level, rows.append if level == "changes" else lambda item: None)
        for at in range(0, len(t), 50):
            rates.append(engine.advise(t[at]).plans["motion"].rate_hz)
            periods = np.floor(t[at : at + 50] * (rates[-1] if obey else 50) + 1e-6)
            kept = at + np.unique(periods, return_index=True)[1]
            engine.push("motion", xyz[kept], t[kept])
    return rates, [row.label for row in rows], np.divide(*engine.energy["motion"])


def test_a_steady_activity_slows_the_accelerometer_until_it_changes():
    scenes = ("walking", 200), ("running", 60)
    rates, labels, share = rates_followed(scenes, ["changes"], rates="default", threads=False)
    assert (rates[0], rates[190], max(rates[200:])) == (25, 10, 25)
    assert labels == ["walking", "running"]
    assert 0.8 < share < 0.92
    assert rates_followed(scenes, ["changes"], rates="default", threads=True)[:2] == (rates, labels)
    assert rates_followed(scenes, obey=False, rates="default")[2] == pytest.approx(1)


@pytest.mark.parametrize(("levels", "rates"), [(["smooth"], None), (["smooth", "raw"], "default")])
def test_the_rate_stays_unless_asked_and_only_labels_are_wanted(levels, rates):
    assert set(rates_followed([("walking", 120)], levels, rates=rates)[0]) == {25 if rates else 32}


def test_vo_s_plan_needs_vo_s_model():
    rates = rates_followed([("running", 60)], rates="vo", motion={"model": "vo"})[0]
    assert (rates[0], rates[-1]) == (50, 17)
    with pytest.raises(InputError, match="no classifier"):
        Engine(rates="vo")
    with pytest.raises(InputError, match="fixed rate"):
        Engine(rates="default", motion={"rate": 50})


@pytest.mark.parametrize("model", ["yang", "vo", "garakani"])
def test_a_model_with_windows_of_its_own(model):
    xyz, t = moving(("walking", 60), ("running", 60))
    with Engine(motion={"model": model}, threads=False) as engine:
        rows, features = engine.subscribe("motion"), engine.subscribe("motion", "features")
        with pytest.raises(InputError, match="must be one of"):
            engine.subscribe("motion", "preprocessed")
        for at in range(0, len(t), 25):
            engine.push("motion", xyz[at : at + 25], t[at : at + 25])
    pipeline = MotionPipeline(model=model)
    whole = pipeline.process(xyz, t)
    assert [(row.start, row.label) for row in rows] == list(zip(whole.start, whole.label, strict=True))
    assert {(one.values.shape[1], one.names) for one in features} == {(len(names := pipeline.feature_names), names)}
