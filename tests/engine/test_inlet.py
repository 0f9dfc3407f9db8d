"""Small pushes take a short, native way. It must end where the long way does."""

import numpy as np
import pytest

from jigsaw import Engine, InputError, MotionPipeline, count_steps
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
