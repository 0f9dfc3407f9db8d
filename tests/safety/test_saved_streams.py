"""The library checks a saved state's values against each other. No real stream, however odd, may fail those checks."""

import numpy as np
import pytest

from jigsaw import InputError
from jigsaw.motion.internal import MeasuringPipeline
from jigsaw.sound.internal import MeteredPipeline

pytestmark = pytest.mark.filterwarnings("ignore::jigsaw.JigsawWarning")
SEEDS = range(40)


def outcome(call, *arguments):
    try:
        rows = call(*arguments)
    except InputError as error:
        return str(error)
    return rows.start, rows.end, rows.codes, rows.confidence


def resumed(pipeline, make):
    fresh = make()
    fresh.restore(pipeline.state())
    return fresh


@pytest.mark.parametrize("seed", SEEDS)
def test_motion(seed):
    rng = np.random.default_rng(seed)
    model = rng.choice(["default", "default", "paper", "yang", "vo", "garakani"])
    rate = rng.choice([None, None, None, 40, 50, 75, 127, 512, 33.3, 2])
    max_gap_s = rng.choice([0.5, 1, 2.5 if model == "vo" else 4])

    def make():
        pipeline = MeasuringPipeline(rate, model=str(model), max_gap_s=max_gap_s, auto_calibrate=True)
        pipeline.request(steps=pipeline.model.framing is None)
        pipeline.trust_times()
        return pipeline

    whole, stopped, now = make(), make(), rng.choice([0, -5e3, 1.7e9, 9e10])
    for _ in range(60):
        count = rng.choice([1, 2, 7, 150, 1100])
        xyz = rng.normal([0, 0, 1], rng.choice([0.002, 0.4, 0.4, 30, 1e8]), (count, 3))
        step_s = rng.choice([0, 1e-4, 0.02, 0.02, 0.3, max_gap_s, 1.4 * max_gap_s])
        t = None if rate else now + np.cumsum(step_s * rng.uniform(rng.choice([0, 0.999]), 1, count))
        now = now if rate else t[-1]
        stopped = resumed(stopped, make)
        np.testing.assert_equal(outcome(stopped.push, xyz, t), outcome(whole.push, xyz, t))
        np.testing.assert_equal(stopped.steps, whole.steps)
    stopped = resumed(stopped, make)
    np.testing.assert_equal(outcome(stopped.flush), outcome(whole.flush))
    assert (stopped.counters, stopped.calibration) == (whole.counters, whole.calibration)


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_sound(seed):
    rng = np.random.default_rng(seed)
    rate = rng.choice([1000, 7999, 8000, 8001, 16000, 44099.7, 48000, 96000])
    model = rng.choice(["default", "paper"])

    def make():
        return MeteredPipeline(rate, model=str(model), similarity=0.05)

    whole, stopped = make(), make()
    for _ in range(25):
        stopped = resumed(stopped, make)
        if rng.random() < 0.1:
            np.testing.assert_equal(outcome(stopped.skip, 0.7), outcome(whole.skip, 0.7))
            continue
        samples = rng.choice([0, 0.1, 31.9]) * rng.choice([-1, 1], int(rate * rng.choice([0.001, 0.06, 0.9])))
        np.testing.assert_equal(outcome(stopped.push, samples), outcome(whole.push, samples))
        assert stopped.sleep_s == whole.sleep_s
    np.testing.assert_equal(outcome(stopped.flush), outcome(whole.flush))
    assert stopped.counters == whole.counters
