import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jigsaw
from jigsaw import InputError
from jigsaw.models import Smoothing
from jigsaw.motion import Resampler, StepCounter
from jigsaw.motion.internal import MeasuringPipeline
from tests.signals import moving, without_gravity

from . import twins

XYZ, T = moving(("walking", 30), ("cycling", 60), ("walking", 30), ("stationary", 20), ("running", 20))


@pytest.mark.parametrize(("activity", "hz"), [("walking", 1.85), ("running", 2.7)])
def test_steady_steps_are_their_twins_peaks(simd, activity, hz):
    xyz, t = moving((activity, 60))
    stage = Resampler()
    peaks = twins.footfalls(np.concatenate([stage.push(xyz, t)[0], stage.flush()[0]]))
    steps = StepCounter(model=None).process(xyz, t)
    np.testing.assert_allclose(steps.t[(steps.t > 3) & (steps.t < 57)], peaks[(peaks > 3) & (peaks < 57)], 1e-5)
    assert len(steps.t) == pytest.approx(60 * hz, abs=2.5)
    assert np.median(steps.cadence) == pytest.approx(60 * hz, rel=0.02)


@pytest.mark.parametrize("activity", ["stationary", "cycling", "vehicle"])
def test_nobody_steps_at_rest_or_on_a_ride(activity):
    assert jigsaw.count_steps(*moving((activity, 120))) == 0


def test_only_the_model_tells_pedalling_from_walking():
    def while_cycling(steps):
        return np.count_nonzero((steps.t > 36) & (steps.t < 84))

    assert while_cycling(StepCounter().process(XYZ, T)) == 0
    assert while_cycling(StepCounter(model=None).process(XYZ, T)) > 20


def test_a_few_jolts_are_not_a_walk():
    assert jigsaw.count_steps(*moving(("stationary", 10), ("walking", 1.2), ("stationary", 10))) == 0


def test_a_short_walk_counts_from_its_first_step():
    assert jigsaw.count_steps(*moving(("stationary", 30), ("walking", 6.5), ("stationary", 30))) in (11, 12, 13, 14)


def strolling(cadence, steps):
    """A jolt at each uneven step, fainter in a slower walk, and a sway at each stride. Rest comes before and after."""
    rng = np.random.default_rng(cadence)
    falls = 20 + np.cumsum(rng.normal(60 / cadence, 3 / cadence, steps))
    t = np.arange(0, falls[-1] + 20, 1 / 50)
    jolts = np.exp(-(((t[:, None] - falls) / 0.09) ** 2)).sum(1) * 0.003 * cadence
    sway = 0.05 * np.sin(np.pi * np.interp(t, falls, np.arange(steps)))
    return np.column_stack([sway, 0.3 * jolts, 0.97 + jolts]) + rng.normal(0, 0.003, (len(t), 3)), t


@pytest.mark.parametrize("cadence", [42, 50, 60, 70, 80])
def test_a_slow_walk_is_counted_at_its_cadence_and_is_no_ride(cadence):
    xyz, t = strolling(cadence, 80)
    steps = StepCounter().process(xyz, t)
    assert len(steps.t) == pytest.approx(80, abs=3)
    assert np.median(steps.cadence) == pytest.approx(cadence, rel=0.03)
    assert set(jigsaw.MotionPipeline().process(xyz, t).label) == {"stationary", "walking"}


@pytest.mark.parametrize("cadence", [55, 75, 100])
@pytest.mark.parametrize("steps", [7, 10, 15])
def test_a_few_steps_across_a_room_are_counted(cadence, steps):
    assert jigsaw.count_steps(*strolling(cadence, steps)) == pytest.approx(steps, abs=1)


def test_slow_steps_are_their_twins_peaks(simd):
    xyz, t = strolling(50, 50)
    xyz, t = xyz[1000:-1000], t[1000:-1000] - t[1000]
    stage = Resampler()
    peaks = twins.footfalls(np.concatenate([stage.push(xyz, t)[0], stage.flush()[0]]))
    steps = StepCounter(model=None).process(xyz, t).t
    np.testing.assert_allclose(steps[(steps > 8) & (steps < 55)], peaks[(peaks > 8) & (peaks < 55)], 1e-5)


def test_a_faint_walk_at_the_usual_pace_is_not_halved():
    assert len(StepCounter(model=None).process(*swinging_arm(1.8, 0.02, 0.09)).t) == pytest.approx(108, rel=0.07)


def test_counts_without_gravity_and_at_a_low_rate():
    xyz, t = moving(("walking", 100))
    assert jigsaw.count_steps(without_gravity(xyz), t, gravity=False) == pytest.approx(185, abs=4)
    assert jigsaw.count_steps(xyz[::4], rate=12.5) == pytest.approx(185, abs=4)


@given(st.lists(st.integers(0, len(T)), max_size=30), st.sampled_from(["default", None]))
def test_any_chunking_gives_the_same_steps(cuts, model):
    t, counter, edges = T + 1e6 * (T > 101), StepCounter(model=model), [0, *sorted(cuts), len(T)]
    parts = [counter.push(XYZ[a:b], t[a:b]) for a, b in itertools.pairwise(edges)] + [counter.flush()]
    np.testing.assert_array_equal(np.concatenate(parts, 1), counter.process(XYZ, t))


def test_refused_input_changes_nothing():
    counter = StepCounter()
    with pytest.raises(InputError, match="not in g"):
        counter.push(XYZ * 9.8, T)
    before = counter.push(XYZ[:1000], T[:1000])
    with pytest.raises(InputError, match="backward"):
        counter.push(XYZ, T)
    parts = before, counter.push(XYZ[1000:1001], T[1000:1001]), counter.push(XYZ[1001:], T[1001:]), counter.flush()
    np.testing.assert_array_equal(np.concatenate(parts, 1), StepCounter().process(XYZ, T))


def swinging_arm(step_hz, stride_g, step_g):
    """A minute in which the arm's swing, once a stride, outweighs the steps."""
    t = np.arange(3000) / 50
    stride = np.pi * step_hz * t
    along = 1.2 + stride_g * np.sin(stride) + step_g * np.sin(2 * stride + 1) + 0.3 * step_g * np.sin(3 * stride)
    return np.column_stack([along, stride_g * np.cos(stride), 0 * t]), t


def test_a_swinging_arm_does_not_halve_a_walk():
    assert len(StepCounter(model=None).process(*swinging_arm(1.9, 0.25, 0.1)).t) == pytest.approx(114, abs=3)


def test_nor_a_run_without_gravity():
    xyz, t = swinging_arm(2.8, 1.2, 0.7)
    assert len(StepCounter(model=None, gravity=False).process(xyz - xyz.mean(0), t).t) == pytest.approx(168, rel=0.05)


@pytest.mark.filterwarnings("ignore::jigsaw.JigsawWarning")
@pytest.mark.parametrize(("activity", "every", "steps"), [("walking", 10, 111), ("walking", 16, 0), ("running", 10, 0)])
def test_steps_are_counted_only_where_the_rate_shows_them(activity, every, steps):
    xyz, t = moving((activity, 60))
    assert jigsaw.count_steps(xyz[::every], t[::every]) == pytest.approx(steps, abs=4 if steps else 0)


def test_a_smoother_with_a_long_lag_loses_no_steps():
    xyz, t = moving(("walking", 600))
    pipeline = MeasuringPipeline(smoothing=Smoothing(1000, method="vote"))
    pipeline.request(steps=True)
    pipeline.process(xyz, t)
    assert len(pipeline.steps.t) == jigsaw.count_steps(xyz, t)
