import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw import InputError, JigsawWarning, ModelError, MotionPipeline, Timeline
from jigsaw.models import Smoothing
from tests.signals import assert_same, in_chunks, moving, without_gravity

ORDER = ("stationary", "walking", "cycling", "walking", "running", "walking", "vehicle")
XYZ, T = moving(*((name, 60) for name in ORDER))


def labels_at(timeline, times):
    return timeline.label[np.searchsorted(timeline.start, times, "right") - 1].tolist()


@pytest.mark.parametrize("model", ["default", "paper"])
def test_labels_each_activity(simd, model):
    timeline = MotionPipeline(model=model).process(XYZ, T)
    assert labels_at(timeline, 30 + 60 * np.arange(7)) == list(ORDER)
    assert ((timeline.confidence > 0) & (timeline.confidence <= 1)).all()
    np.testing.assert_array_equal(timeline.end - timeline.start, 4)


def test_labels_input_without_gravity():
    timeline = MotionPipeline(gravity=False).process(without_gravity(XYZ), T)
    assert labels_at(timeline, [30, 90, 270]) == ["stationary", "walking", "running"]


def test_a_vehicle_at_a_red_light_stays_a_vehicle():
    timeline = MotionPipeline().process(*moving(("vehicle", 80), ("stationary", 45), ("vehicle", 80)))
    assert set(timeline.label) == {"vehicle"}


def test_a_person_who_gets_out_and_sits_down_does_not():
    timeline = MotionPipeline().process(*moving(("vehicle", 80), ("walking", 16), ("stationary", 45)))
    assert labels_at(timeline, [70, 90, 104, 130]) == ["vehicle", "walking", "stationary", "stationary"]


def test_nor_does_a_phone_left_in_a_parked_car():
    timeline = MotionPipeline().process(*moving(("vehicle", 80), ("stationary", 200)))
    assert labels_at(timeline, [200]) == ["stationary"]


@given(st.lists(st.integers(0, len(T)), max_size=40), st.sampled_from(["default", "paper"]), st.booleans())
def test_any_chunking_gives_the_same_bits(cuts, model, auto_calibrate):
    pipeline, t = MotionPipeline(model=model, auto_calibrate=auto_calibrate), T + 50 * (T > 201)
    assert_same(in_chunks(pipeline, cuts, XYZ, t), pipeline.process(XYZ, t))


def test_a_sample_at_a_time_with_a_rate(simd):
    xyz = XYZ[2500:4000]
    assert_same(in_chunks(MotionPipeline(50), range(1500), xyz), MotionPipeline(50).process(xyz))


@pytest.mark.parametrize("rate", [25, 40, 50, 99.5, 100, 104, 125, 400])
def test_a_rate_gives_the_signal_that_its_times_would(simd, rate):
    t = np.arange(round(12.1 * rate)) / rate
    xyz = np.column_stack([np.sin(3 * t), np.cos(40 * t) / 4, 1 + np.sin(70 * t) / 8])
    counted, timed = [], []
    in_chunks(MotionPipeline(rate, on_frames=counted.append), [], xyz)
    in_chunks(MotionPipeline(on_frames=timed.append), [], xyz, t)
    assert sum(len(frames.start) for frames in counted) == 3
    for fixed, general in zip(counted, timed, strict=True):
        np.testing.assert_array_equal(fixed.start, general.start)
        np.testing.assert_allclose(fixed.vertical, general.vertical, atol=2e-3)


def test_a_bad_sample_late_in_a_long_push_with_a_rate_has_no_effect():
    xyz = XYZ.copy()
    xyz[9000] = np.nan
    pipeline = MotionPipeline(50)
    first = pipeline.push(xyz[:3000])
    with pytest.raises(InputError, match=r"xyz\[6000\]"):
        pipeline.push(xyz[3000:])
    whole = Timeline.concatenate([first, pipeline.push(XYZ[3000:]), pipeline.flush()])
    assert_same(whole, MotionPipeline(50).process(XYZ))


def test_a_frame_scores_the_same_alone_or_in_company(simd):
    assert_same(in_chunks(MotionPipeline(), range(200, len(T), 200), XYZ, T), MotionPipeline().process(XYZ, T))


def test_rows_come_after_the_stated_lag():
    pipeline = MotionPipeline()
    assert pipeline.push(XYZ[:3050], T[:3050]).end[-1] == 60 - pipeline.lag_s


def test_a_gap_of_ten_years_has_no_rows():
    t = T + 3.2e8 * (T > 101)
    pipeline = MotionPipeline()
    timeline = pipeline.process(XYZ, t)
    assert timeline.end[24] == 100
    assert timeline.start[25] == t[T > 101][0]
    assert pipeline.counters["gaps"] == 1


def test_handling_is_bridged_if_brief_and_extraneous_if_long():
    pipeline = MotionPipeline(model="paper")
    timeline = pipeline.process(XYZ, T, interactions=[(81, 82), (130, 170)])
    assert labels_at(timeline, [82, 150]) == ["walking", "extraneous"]
    assert pipeline.counters["handled_frames"] == 12
    pipeline.interaction(81, 82)
    pipeline.interaction(130, 170)
    assert_same(in_chunks(pipeline, [5000], XYZ, T), timeline)


def test_turning_the_phone_over_drops_that_frame():
    xyz = XYZ[:3000] * np.where(np.arange(3000) < 1000, 1, -1)[:, None]
    timeline = MotionPipeline(50, smoothing=Smoothing(0), max_turn_g=0.6).process(xyz)
    assert np.flatnonzero(timeline.label == "extraneous").tolist() == [5]


def spoilt(array, value):
    array = array.astype(float)
    array[500] = value
    return array


REST, LATER = XYZ[1000:], T[1000:]


@pytest.mark.parametrize(
    ("xyz", "t", "cause"),
    [
        (spoilt(REST, np.nan), LATER, r"xyz\[500\]"),
        (spoilt(REST, -np.inf), LATER, r"xyz\[500\]"),
        (spoilt(REST, 1e300), LATER, r"xyz\[500\]"),
        (REST, spoilt(LATER, np.nan), r"t\[500\]"),
        (REST, spoilt(LATER, 0), r"backward at t\[500\]"),
        (REST, LATER - 5, r"backward at t\[0\]"),
        (REST, LATER * 1000, "seconds"),
        (REST, LATER * 1e9 + 1.7e18, "seconds"),
        (REST, (LATER + 1.7e9).astype(np.float32), "float64"),
        (REST, LATER[:-1], "one time for each"),
        (REST, None, "no times"),
        (REST.T, LATER, "transpose"),
        (REST[:, 0], LATER, "shape"),
        (REST.astype(complex), LATER, "real numbers"),
        (REST.astype(str), LATER, "real numbers"),
        ([[1, 2, 3], [1]], [20, 21], "rectangular"),
        (np.ma.masked_less(REST, 0), LATER, "masked"),
    ],
)
def test_bad_input_is_named_and_has_no_effect(xyz, t, cause):
    pipeline = MotionPipeline()
    first = pipeline.push(XYZ[:1000], T[:1000])
    with pytest.raises(InputError, match=cause):
        pipeline.push(xyz, t)
    whole = Timeline.concatenate([first, pipeline.push(REST, LATER), pipeline.flush()])
    assert_same(whole, MotionPipeline().process(XYZ, T))


def test_the_wrong_unit_in_small_pushes_does_not_poison_later_frames():
    pipeline = MotionPipeline()
    with pytest.raises(InputError, match="m/s²"):
        in_chunks(pipeline, range(0, 1000, 10), XYZ[:1000] * 9.81, T[:1000])
    assert_same(in_chunks(pipeline, [], REST, LATER), MotionPipeline().process(REST, LATER))


def test_hard_shaking_and_a_glitch_are_not_a_wrong_unit():
    xyz = XYZ.copy()
    xyz[1000:1400, 0] += 8 * np.sin(2 * np.pi * 4 * T[1000:1400])
    xyz[2000] = 1e6
    assert labels_at(MotionPipeline().process(xyz, T), [90]) == ["walking"]


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "form",
    [
        read_only,
        unaligned,
        np.asfortranarray,
        np.ndarray.tolist,
        lambda array: np.repeat(array, 2, 0)[::2],
        lambda array: array.astype(">f8"),
    ],
)
def test_any_form_of_array_will_do(form):
    assert_same(MotionPipeline().process(form(XYZ), form(T)), MotionPipeline().process(XYZ, T))


@pytest.mark.parametrize("count", [0, 1, 150])
def test_too_little_for_a_frame_gives_no_rows(count):
    assert len(MotionPipeline().process(XYZ[:count], T[:count])) == 0
    assert len(MotionPipeline().push([])) == 0


@pytest.mark.parametrize("chunk", [1, 7, 1000])
@pytest.mark.parametrize("gap_s", [0, 60])
def test_the_warning_names_a_low_rate_exactly(chunk, gap_s):
    t = np.arange(150) / 3 + gap_s * (np.arange(150) // 38)
    with pytest.warns(JigsawWarning, match="about 3 Hz"):
        in_chunks(MotionPipeline(), range(chunk, 150, chunk), XYZ[:1500:10], t)


@pytest.mark.parametrize(
    ("xyz", "t", "model", "cause"),
    [(XYZ[::16], T[::16], "paper", r"3\.\d Hz"), (XYZ * 0.01, T, "default", "gravity=False")],
)
def test_unusable_input_is_extraneous_with_a_warning(xyz, t, model, cause):
    with pytest.warns(JigsawWarning, match=cause):
        assert set(MotionPipeline(model=model).process(xyz, t).label) == {"extraneous"}


@pytest.mark.parametrize(
    "options",
    [
        {"rate": 0},
        {"rate": "50"},
        {"max_gap_s": 5},
        {"max_turn_g": np.nan},
        {"fft": "mkl"},
        {"model": 3},
        {"position": "arm"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        MotionPipeline(**options)


def test_an_unknown_model_lists_the_shipped_ones():
    with pytest.raises(ModelError, match=r"default, .*paper"):
        MotionPipeline(model="best")


def test_pickles_between_streams_only():
    pipeline = MotionPipeline(50, model="paper")
    assert_same(pickle.loads(pickle.dumps(pipeline)).process(XYZ), pipeline.process(XYZ))
    pipeline.push(XYZ)
    with pytest.raises(InputError, match="flush"):
        pickle.dumps(pipeline)
