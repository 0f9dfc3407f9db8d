"""Movement that is none of the five, slow sensors, and the reasons for `extraneous`."""

import numpy as np
import pytest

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
