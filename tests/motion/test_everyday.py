"""Movement that is none of the five, slow sensors, and the reasons for `extraneous`."""

import numpy as np
import pytest
from scipy.signal import butter, lfilter
from scipy.spatial.transform import Rotation

import jigsaw
from jigsaw import JigsawWarning, MotionPipeline, Timeline
from jigsaw.engine._wiring.motion import MotionChain
from jigsaw.models import Model, Smoother, Smoothing
from tests.signals import assert_same, in_chunks, moving


def lifting(seconds=60):
    """A forearm that curls a weight every 3 s."""
    t = np.arange(50 * seconds) / 50
    angle = 1.3 + np.sin(2 * np.pi * t / 3)
    noise = np.random.default_rng(0).normal(0, 0.02, (len(t), 3))
    return np.column_stack([0 * t, np.sin(angle), np.cos(angle)]) + noise, t


def from_chain(level, xyz, t):
    chain = MotionChain()
    chain.wanted = frozenset([level])
    return [item for _, item in (*chain.push(xyz, t), *chain.flush())]


@pytest.mark.parametrize("position", [None, "wrist"])
@pytest.mark.parametrize("smoothing", [None, Smoothing(0), Smoothing(2, method="vote")])
def test_lifting_weights_is_extraneous(position, smoothing):
    assert set(MotionPipeline(position=position, smoothing=smoothing).process(*lifting()).label) == {"extraneous"}


def test_the_scores_leave_room_for_other_movement():
    tapped = []
    MotionPipeline(on_frames=tapped.append).process(*lifting())
    assert tapped[0].scores.sum(1).max() < 0.5


def test_the_smoother_on_its_own_gives_the_pipelines_labels():
    xyz = np.concatenate([moving(("walking", 60))[0], lifting()[0]])
    tapped = []
    rows = MotionPipeline(50, on_frames=tapped.append).process(xyz)
    model = Model.shipped("motion")
    smoother = Smoother(model.labels, model.smoothing)
    alone = Timeline.concatenate([smoother.push(tapped[0].start, tapped[0].end, tapped[0].scores), smoother.flush()])
    assert alone.label.tolist() == rows.label.tolist()
    assert set(rows.label) == {"walking", "extraneous"}


@pytest.mark.filterwarnings("ignore::jigsaw.JigsawWarning")
def test_each_extraneous_row_has_its_reason():
    walk, t = moving(("walking", 60))
    causes = {"moving_about": lifting(), "too_slow": (walk[::20], t[::20]), "weightless": (walk / 100, t)}
    for reason, samples in causes.items():
        assert Timeline.concatenate(from_chain("reasons", *samples)).totals().keys() == {reason}
    assert from_chain("reasons", walk, t) == []


def test_a_few_rough_frames_at_the_start_are_no_ride():
    assert set(MotionPipeline().process(*moving(("vehicle", 8), ("stationary", 40))).label) == {"stationary"}


@pytest.mark.parametrize("position", [None, "wrist"])
def test_a_value_that_is_held_is_stationary(position):
    rows = MotionPipeline(30, position=position).process(np.tile([0.6, 0, 0.8], (9000, 1)))
    assert set(rows.label) == {"stationary"}


@pytest.mark.parametrize("every", [10, 12])
def test_labels_from_4_hz(every):
    xyz, t = moving(("walking", 60), ("stationary", 60))
    labels = MotionPipeline().process(xyz[::every], t[::every]).label
    assert labels[[7, 22]].tolist() == ["walking", "stationary"]


@pytest.mark.parametrize("every", [20, 50])
def test_from_1_hz_rest_is_told_from_movement(every):
    xyz, t = moving(("walking", 80), ("stationary", 80))
    xyz, t = xyz[::every], t[::every]
    with pytest.warns(JigsawWarning, match="only rest is told from movement"):
        rows = MotionPipeline().process(xyz, t)
    assert len(rows) == 39
    assert set(rows.label[:18]) == {"extraneous"}
    assert set(rows.label[24:]) == {"stationary"}
    with pytest.warns(JigsawWarning):
        assert_same(in_chunks(MotionPipeline(), range(len(t)), xyz, t), rows)


def test_a_fast_stream_still_breaks_at_the_longest_gap():
    xyz, t = moving(("walking", 20))
    pipeline = MotionPipeline()
    pipeline.process(xyz, t + 1.1 * (t > 10))
    assert pipeline.counters["gaps"] == 1


def test_under_1_hz_there_is_a_warning_and_no_row():
    xyz, t = moving(("walking", 80))
    with pytest.warns(JigsawWarning, match=r"about 0\.5 Hz"):
        assert len(MotionPipeline().process(xyz[::100], t[::100])) == 0


def test_real_jumping_without_gravity_is_no_ride(corpus):
    t, xyz = jigsaw.read(corpus / "formats/phyphox/linear-jumping.csv").accel.arrays()
    assert not {"cycling", "vehicle"} & set(MotionPipeline(gravity=False).process(xyz, t).label)


def shaking(samples, low_hz, high_hz, rms_g, seed=0):
    noise = lfilter(*butter(2, [low_hz, high_hz], "band", fs=50), np.random.default_rng(seed).normal(size=(3, samples)))
    return noise.T * rms_g / noise.std()


@pytest.mark.parametrize("step_hz", [1.5, 1.8, 2.0])
@pytest.mark.parametrize("swing_rad", [0.15, 0.25, 0.55])
def test_a_phone_in_a_swinging_hand_is_walking(step_hz, swing_rad):
    """Between these, the swing cancels the bounce exactly, and what is left may pass for pedalling."""
    t = np.arange(6000) / 50
    stride = np.pi * step_hz
    phase = stride * t + 0.3 * np.sin(t)  # nobody keeps perfect time
    angle = swing_rad * np.sin(phase)
    # The body is at its highest as the arm passes it, so the bounce and the pull of the swing partly cancel.
    # A heel strikes at each end of the swing.
    upward = 1 - 0.15 * np.cos(2 * phase + 0.5) + 0.15 * np.sin(phase - 0.3) ** 16
    arm_g = 0.6 / 9.81
    along = upward * np.cos(angle) + arm_g * (swing_rad * stride * np.cos(phase)) ** 2
    across = upward * np.sin(angle) - arm_g * stride**2 * angle
    xyz = np.column_stack([across, along, 0.05 * np.sin(phase)]) + shaking(len(t), 1, 10, 0.02)
    assert set(MotionPipeline().process(xyz, t).label) == {"walking"}


@pytest.mark.parametrize("tremor_g", [0.005, 0.01, 0.02, 0.03])
def test_a_phone_in_a_trembling_hand_is_stationary(tremor_g):
    along_the_screens_normal = shaking(6000, 4, 11, tremor_g) * [0.4, 0.3, 1]
    xyz = np.array([0, 0.6, 0.8]) + along_the_screens_normal + shaking(6000, 0.1, 1, 0.005, seed=1)
    assert set(MotionPipeline(50).process(xyz).label) == {"stationary"}


@pytest.mark.parametrize(("road_g", "label"), [(0.03, "vehicle"), (0, "stationary")])
def test_only_the_road_tells_a_drivers_wrist_from_one_at_a_desk(road_g, label):
    t = np.arange(15000) / 50
    wheel = 0.9 * np.exp(-(((t % 25 - 12) / 1.5) ** 2))
    road = shaking(len(t), 0.7, 6, road_g) * [0.6, 0.6, 1] + shaking(len(t), 0.02, 0.2, road_g, seed=1) * [1, 1, 0]
    xyz = Rotation.from_rotvec(np.outer(wheel, [0.8, 0.6, 0])).apply(road + np.array([0, 0, 1]))
    xyz = np.concatenate([moving(("walking", 20))[0], xyz + shaking(len(t), 1, 20, 0.003, seed=2)])
    assert np.mean(MotionPipeline(50, position="wrist").process(xyz).label[5:] == label) > 0.9
