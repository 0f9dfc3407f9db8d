"""What real phones and hosts do: slow microphones, caches, batches, refusals and forks."""

import math
import os
import signal

import numpy as np
import pytest

from jigsaw import Engine, InputError, JigsawError
from jigsaw.indoor import Fingerprints, Localiser
from tests.signals import moving

HERE = [47.3, 8.4, 10]


def listened(level, zeros_s, rate=8000):
    """The share of a minute for which a host that follows the advice has its microphone on."""
    rng, block = np.random.default_rng(0), round(0.064 * rate)
    now = started = on_s = 0.0
    with Engine(threads=False, sound={"rate": rate}) as engine:
        engine.subscribe("sound")
        while now < 60:
            plan = engine.advise(now).plans["sound"]
            if plan.on:
                is_up = now + np.arange(block) / rate >= started + zeros_s
                engine.push("sound", rng.normal(0, level, block) * is_up, now)
                now, on_s = now + 0.064, on_s + 0.064
            else:
                now = started = plan.until + 1e-6
    return on_s / 60


@pytest.mark.parametrize("rate", [8000, 48000])
@pytest.mark.parametrize("zeros_s", [0.063, 0.15, 1.5])
def test_a_microphone_that_starts_with_zeros_hears_a_loud_room(zeros_s, rate):
    assert listened(0.02, zeros_s, rate) > 0.99


def test_such_a_microphone_still_sleeps_in_a_quiet_room_or_if_muted():
    assert listened(1e-4, 0.15) < 0.3
    assert listened(0, 0) < 0.75


@pytest.mark.parametrize("older_s", [0.5, 3600])
def test_a_cached_fix_is_counted_and_left_out(older_s):
    with Engine(threads=False) as engine:
        raw = engine.subscribe("location", "raw")
        engine.push("location", HERE, 10_000)
        for _ in range(20):
            engine.push("location", HERE, 10_000 - older_s)
        engine.push("location", [HERE] * 3, [10_030, 10_030 - older_s, 10_060])
    assert np.concatenate([item.t for item in raw]).tolist() == [10_000, 10_030, 10_060]
    assert (engine.counters["location"]["pushed"], engine.counters["location"]["dropped"]) == (24, 21)


def test_a_clock_that_went_back_is_not_taken_for_a_cache():
    with Engine(threads=False) as engine:
        for t in (1000, *range(8)):
            engine.push("location", HERE, t)
        with pytest.raises(InputError, match="runs backward"):
            engine.push("location", HERE, 8)
        with pytest.raises(InputError, match="finite"):
            engine.push("location", HERE, -math.inf)


def gps_advice(batch_s, pieces, **options):
    """For each second of 20 minutes at rest, and of 10 more in which the accelerometer is silent."""
    xyz, t = moving(("stationary", batch_s))
    is_on = []
    with Engine(threads=False, **options) as engine:
        engine.subscribe("location")
        for now in range(1, 1800):
            for part in np.array_split(np.arange(len(t)), pieces) if now % batch_s == 0 and now <= 1200 else ():
                engine.push("motion", xyz[part], now - batch_s + t[part])
            is_on.append(engine.advise(now).plans["location"].on)
            if is_on[-1]:
                engine.push("location", HERE, now)
    return np.array(is_on)


@pytest.mark.parametrize(("batch_s", "pieces"), [(60, 1), (120, 200)])
def test_a_gated_gps_rests_between_batches_but_not_once_they_stop(batch_s, pieces):
    is_on = gps_advice(batch_s, pieces, gate={"location": 120})
    assert not is_on[300:1200].any()
    assert is_on[1200 + batch_s + 40 :].all()


def test_the_scheduler_keeps_the_activity_between_batches():
    gps = {"budget_j": 3000, "duration_s": 86400}
    assert gps_advice(120, 1, gps=gps)[400:1200].sum() <= gps_advice(4, 1, gps=gps)[400:1200].sum() + 1


def test_refused_scans_are_asked_for_less_and_less_often():
    asked = []
    with Engine(threads=False, wifi=Localiser(Fingerprints())) as engine:
        engine.subscribe("wifi")
        engine.push("wifi", {"ap": -50}, -100)
        for now in range(1000):
            if engine.advise(now).plans["wifi"].on:
                asked.append(now)
                engine.push("wifi", {"ap": -50}, now if now > 600 else -101)  # a refusal gives an old scan
    assert np.diff(asked).tolist()[:7] == [5, 10, 20, 40, 80, 160, 300]
    assert asked[8] - asked[7] < 30


def in_child(work):
    """The exit status of a forked child that runs `work`."""
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(20)
        status = 1
        try:
            work()
            status = 0
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_is_refused_only_if_threads_had_started():
    xyz, t = moving(("walking", 20))

    def works():
        rows = engine.subscribe("motion")
        engine.push("motion", xyz, t)
        engine.close()
        assert list(rows)

    def is_refused():
        calls = [engine.drain, engine.flush, lambda: engine.advise(0), lambda: engine.subscribe("sound")]
        for call in (*calls, lambda: engine.push("motion", xyz[0], 30.0), lambda: list(rows)):
            with pytest.raises(JigsawError, match="fork"):
                call()
        rows.close()
        engine.close()

    with Engine() as engine:
        assert in_child(works) == 0
        rows = engine.subscribe("motion")
        engine.push("motion", xyz, t)
        assert in_child(is_refused) == 0
    assert list(rows)
