"""Small pushes take a short, native way. It must end where the long way does."""

import warnings

import numpy as np
import pytest

from jigsaw import Engine, InputError, MotionPipeline, count_steps
from jigsaw.engine import Sensor
from jigsaw.engine._engine import dispatcher_of
from tests.signals import assert_same, moving, sounding

XYZ, T = moving(("walking", 40), ("running", 30))


def run(sensor, pushes, **options):
    with Engine(threads=False, **options) as engine:
        rows = engine.subscribe(sensor, "smooth")
        for push in pushes:
            engine.push(sensor, *push)
    return list(rows), engine.counters[sensor]["pushed"], engine.energy[sensor]


def assert_alike(one, other):
    assert len(one[0]) > 5
    assert one[:2] == other[:2]
    assert one[2] == pytest.approx(other[2])


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_ten_samples_at_a_time_give_what_lists_give(dtype):
    tens = [(XYZ[at : at + 10].astype(dtype), T[at : at + 10]) for at in range(0, len(T), 10)]
    assert_alike(run("motion", tens), run("motion", [(xyz.tolist(), t.tolist()) for xyz, t in tens]))


@pytest.mark.parametrize(
    "laid_out",
    [
        np.asfortranarray,
        lambda array: np.repeat(array, 2, 0)[::2],
        lambda array: array.astype(array.dtype.newbyteorder()),
        lambda array: array.view(array.dtype.newbyteorder().newbyteorder()),
        lambda array: np.frombuffer(b"." + array.tobytes(), array.dtype, offset=1).reshape(array.shape),
        np.ma.array,
    ],
)
def test_an_array_means_the_same_however_it_lies_in_memory(laid_out):
    tens = [(XYZ[at : at + 10], T[at : at + 10]) for at in range(0, len(T), 10)]
    expected = run("motion", tens)
    assert_alike(run("motion", [(laid_out(xyz), t) for xyz, t in tens]), expected)
    assert_alike(run("motion", [(xyz, laid_out(t)) for xyz, t in tens]), expected)
    assert_same(MotionPipeline().process(laid_out(XYZ), laid_out(T)), MotionPipeline().process(XYZ, T))


def test_samples_timed_by_a_rate_follow_on():
    tens = [(XYZ[at : at + 10],) for at in range(0, len(T), 10)]
    assert_alike(run("motion", tens, motion={"rate": 50}), run("motion", [(XYZ,)], motion={"rate": 50}))


@pytest.mark.parametrize("form", [np.array, tuple, list])
def test_a_single_sample_is_taken(form):
    singles = [(form(row), t) for row, t in zip(XYZ.tolist(), T.tolist(), strict=True)]
    assert_alike(run("motion", singles), run("motion", [(XYZ, T)]))


def test_sound_in_10_ms_chunks_gives_what_whole_clips_give():
    pcm = (sounding(("voice", 10)) * 20_000).astype(np.int16)
    clips = [(pcm, 100.0), (pcm, 115.0)]
    chunks = [(clip[at : at + 80], start + at / 8000) for clip, start in clips for at in range(0, len(clip), 80)]
    assert_alike(run("sound", chunks), run("sound", clips))


@pytest.mark.parametrize(
    ("xyz", "t", "words"),
    [
        (np.full((10, 3), np.nan, np.float32), T[10:20], "not a finite"),
        (XYZ[10:20], T[:10], "backward"),
        (XYZ[10:20], T[10:19], "one time for each"),
        (XYZ[10:20], np.full(10, np.inf), "finite"),
        (XYZ[10:20], None, "no times"),
    ],
)
def test_a_bad_small_push_is_refused_and_has_no_effect(xyz, t, words):
    with Engine(threads=False) as engine:
        engine.subscribe("motion")
        inlet = dispatcher_of(engine).channel("motion").inlet
        assert inlet.offer(XYZ[:10], T[:10])
        with pytest.raises(InputError, match=words):
            engine.push("motion", xyz, t)
        assert engine.counters["motion"]["pushed"] == 10


@pytest.mark.parametrize("model", ["default", "paper", "yang"])
def test_the_steps_level_gives_the_counter_s_steps(model):
    with Engine(motion={"model": model}) as engine:
        steps = engine.subscribe("motion", "steps")
        for at in range(0, len(T), 25):
            engine.push("motion", XYZ[at : at + 25], T[at : at + 25])
    assert sum(len(part.t) for part in steps) == count_steps(XYZ, T) > 100


@pytest.mark.parametrize("rate", [8000, 16_000, 48_000])
@pytest.mark.unsanitized
def test_a_window_is_labelled_within_30_ms_of_its_end(rate):
    samples = np.repeat(sounding(("voice", 6)), rate // 8000)
    chunk = rate // 100
    delays_s = []
    with Engine(threads=False, sound={"rate": rate}) as engine:
        rows = engine.subscribe("sound", "instant")
        for at in range(0, len(samples), chunk):
            engine.push("sound", samples[at : at + chunk])
            delays_s += [(at + chunk) / rate - row.end for row in rows]
    assert len(delays_s) == 4
    assert max(delays_s) < 0.03


def rows_and_warnings(xyz, t, *also):
    """The smooth rows, each with the push that gave it. With another level wanted, frames take the long way."""
    rows = []
    with warnings.catch_warnings(record=True, action="always") as caught, Engine(threads=False) as engine:
        smooth = engine.subscribe("motion")
        for level in also:
            engine.subscribe("motion", level)
        for at in range(0, len(t), 10):
            engine.push("motion", xyz[at : at + 10], t[at : at + 10])
            rows += [(at, row) for row in smooth]
            if at == 2500:
                engine.flush()
        assert (dispatcher_of(engine).channel("motion").inlet.outlet is None) == bool(also)
        return rows, [str(warning.message) for warning in caught], engine.counters


@pytest.mark.parametrize("weight", [1, 0.05])
def test_frames_that_take_the_short_way_give_what_the_long_way_gives(weight):
    xyz, t = moving(("walking", 60), ("running", 60), ("stationary", 60))
    xyz, t = (xyz * weight).astype(np.float32), t + 5 * (t > 100)
    rows, warned, _ = found = rows_and_warnings(xyz, t)
    assert len(rows) > 20
    assert bool(warned) == (weight < 1)
    assert found == rows_and_warnings(xyz, t, "instant")


def test_a_follower_that_starts_in_mid_stream_hears_the_rows_from_then_on():
    class Follower(Sensor):
        follows = {"motion": "smooth"}  # noqa: RUF012

        def process(self, samples):
            return ()

        def hear(self, sensor, item):
            yield "smooth", item

    with Engine(threads=False) as engine:
        engine.register("follower", Follower())
        own = engine.subscribe("motion")
        for at in range(0, len(T), 10):
            if at == 2000:
                assert list(own)
                echoed = engine.subscribe("follower")
            engine.push("motion", XYZ[at : at + 10], T[at : at + 10])
        assert [row[1:] for row in echoed] == [row[1:] for row in own] != []
