from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw import Calibration, InputError
from jigsaw.motion import measure_epochs
from jigsaw.motion._summaries import Summariser
from jigsaw.motion.internal import EpochMeter

from .wrists import DAY, NOON, wrist

FAULT = {"gain": (1.03, 0.98, 1.01), "offset": (0.04, -0.03, 0.05)}
AS_READ = Calibration()


def uneven(count=3000):
    rng = np.random.default_rng(1)
    steps = rng.choice([0, 0.01, 0.02, 0.3, 1.5, 40], count, p=[0.02, 0.5, 0.46, 0.01, 0.007, 0.003])
    return rng.normal((0.1, -0.6, 0.8), 0.3, (count, 3)).astype(np.float32), NOON + np.cumsum(steps)


def summaries(xyz, t, epoch_s, calibration=AS_READ, cuts=()):
    summariser = Summariser(epoch_s, calibration)
    for first, stop in pairwise([0, *sorted(cuts), len(t)]):
        summariser.push(xyz[first:stop], t[first:stop])
    return summariser.summaries()


def test_every_processor_gives_the_same_summaries(simd, monkeypatch):
    found = summaries(*uneven(), 5, Calibration(**FAULT))
    monkeypatch.setenv("JIGSAW_SIMD", "portable")
    assert found.tobytes() == summaries(*uneven(), 5, Calibration(**FAULT)).tobytes()


@pytest.mark.parametrize("epoch_s", [1, 5, 60])
def test_the_kernel_matches_its_twin(simd, epoch_s):
    xyz, t = uneven()
    calibration = Calibration(**FAULT)
    rows = summaries(xyz, t, epoch_s, calibration)
    numbers = np.unique(t // epoch_s)
    assert len(rows) == len(numbers)
    for row, number in zip(rows, numbers, strict=True):
        times = t[t // epoch_s == number]
        values = calibration.apply(xyz[t // epoch_s == number].astype(float))
        length = np.linalg.norm(values, axis=1)
        twin = {
            "gap_s": np.diff(times)[np.diff(times) > 1].sum(),
            "enmo": np.maximum(length - 1, 0).mean(),
            "mad": np.abs(length - length.mean()).mean(),
            "mean": values.mean(axis=0),
            "variance": values.var(axis=0),
            "low": values.min(axis=0),
            "high": values.max(axis=0),
        }
        assert (row["first"], row["last"], row["count"]) == (times[0], times[-1], len(times))
        for name, expected in twin.items():
            np.testing.assert_allclose(row[name], expected, atol=1e-5, err_msg=name)


@given(st.lists(st.integers(0, 3000), max_size=30))
def test_any_chunking_gives_the_same_bits(cuts):
    xyz, t = uneven()
    assert summaries(xyz, t, 5, cuts=cuts).tobytes() == summaries(xyz, t, 5).tobytes()


def test_calibration_recovers_the_enmo_of_a_true_sensor():
    true = measure_epochs(*wrist(*DAY, rate=4), calibration=AS_READ)
    xyz, t = wrist(*DAY, rate=4, **FAULT)
    assert np.abs(measure_epochs(xyz, t, calibration=AS_READ).enmo_mg - true.enmo_mg).max() > 30
    calibrated = measure_epochs(xyz, t)
    assert np.abs(calibrated.enmo_mg - true.enmo_mg).max() < 1
    np.testing.assert_allclose(calibrated.calibration.gain, 1 / np.array(FAULT["gain"]), atol=1e-3)


def test_only_the_day_before_the_calibration_is_read_again_and_chunks_change_nothing(monkeypatch):
    monkeypatch.setattr("jigsaw.motion._epochs._MOST_KEPT", 1000)  # as for a stream too long to keep
    xyz, t = wrist(*DAY, *DAY[:4], rate=2, **FAULT)
    chunks = [(xyz[at : at + 7001], t[at : at + 7001]) for at in range(0, len(t), 7001)]
    meter = EpochMeter(30, AS_READ, refine=True)
    for chunk in chunks:
        meter.push(*chunk)
    again = iter(chunks)
    streamed = meter.finish("body", lambda: again).epochs
    assert next(again)[1][0] - NOON == pytest.approx(86_400, abs=3600)
    whole = measure_epochs(xyz, t, epoch_s=30)
    assert streamed.calibration == whole.calibration
    np.testing.assert_array_equal(streamed.enmo_mg, whole.enmo_mg)
    np.testing.assert_array_equal(streamed.start, NOON + 30 * np.arange(3600))


def test_a_few_poses_give_no_calibration():
    assert measure_epochs(*wrist(("off", 5), ("walk", 1), ("off", 5), ("off", 5), **FAULT)).calibration is None


def test_non_wear_is_an_hour_or_more_and_swallows_a_brief_handling():
    scenes = ("desk", 200), ("off", 40), ("desk", 200), ("off", 90), ("walk", 5), ("off", 70), ("desk", 200)
    epochs = measure_epochs(*wrist(*scenes, rate=4))
    minutes = (epochs.start[~epochs.worn] - NOON) / 60
    assert (minutes[0], len(minutes) / 12) == (440, 165)


def test_gaps_are_not_recorded_time():
    xyz, t = wrist(("walk", 10), rate=50)
    on = (t - NOON + 3) % 20 < 10
    for epoch_s in (5, 60):
        assert measure_epochs(xyz[on], t[on], epoch_s=epoch_s).recorded_s.sum() == pytest.approx(300, abs=1)
    assert len(measure_epochs([], [])) == 0


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda xyz, t: {"xyz": xyz * 9.81}, "must be in g"),
        (lambda xyz, t: {"xyz": xyz - xyz.mean(axis=0)}, "with gravity"),
        (lambda xyz, t: {"xyz": np.where(t[:, None] == t[7], np.nan, xyz)}, "NaN"),
        (lambda xyz, t: {"t": t[::-1]}, "backward"),
        (lambda xyz, t: {"t": np.where(t == t[7], np.nan, t)}, "not a time"),
        (lambda xyz, t: {"t": None}, "no times"),
        (lambda xyz, t: {"epoch_s": 7}, "one of 1, 2"),
        (lambda xyz, t: {"position": "ear"}, "position must be"),
    ],
)
def test_bad_input_is_named(change, words):
    xyz, t = wrist(("off", 1))
    with pytest.raises(InputError, match=words):
        measure_epochs(**{"xyz": xyz, "t": t, **change(xyz, t)})
