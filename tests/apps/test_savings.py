import numpy as np
import pytest
import soundfile

import jigsaw
from jigsaw._native.sound import DutyCycle
from jigsaw.apps._analysis.savings import sound_savings
from jigsaw.motion import RateAdvisor
from jigsaw.motion.internal import ResumableAdvisor
from tests.io.samples import EPOCH, table, write
from tests.location.days import make_day
from tests.signals import moving, sounding

SOUND = sounding(("silence", 100), ("street", 10), ("silence", 7), ("voice", 20), ("silence", 60), ("typing", 3))


def test_the_microphone_sleeps_as_long_as_the_real_pipeline_lets_it(tmp_path):
    pipeline, at, asleep = jigsaw.SoundPipeline(), 0, 0
    while at + 512 <= len(SOUND):
        pipeline.push(SOUND[at : at + 512])
        pause = round(8000 * pipeline.sleep_s)
        pipeline.skip(pause / 8000)
        at, asleep = at + 512 + pause, asleep + pause
    soundfile.write(tmp_path / "sound.wav", SOUND, 8000)
    found = jigsaw.analyze(tmp_path / "sound.wav").summary["savings"]["sound"]
    assert 0.5 < found["asleep_share"] == pytest.approx(asleep / len(SOUND), abs=0.01)
    assert 0 < found["missed_share"] < 3 / 33  # at most the longest sleep, a second, of each of three sounds


@pytest.mark.parametrize(("level", "asleep"), [(0, 1 - 0.064), (0.1, 0)])
def test_silence_reaches_the_duty_floor_and_noise_saves_nothing(level, asleep):
    cycle = DutyCycle()
    cycle.hear(np.full(4700, level, np.float32))
    cycle.flush()
    assert sound_savings(cycle) == {"asleep_share": pytest.approx(asleep, abs=0.002), "missed_share": 0}


def test_the_accelerometer_s_rate_is_the_advisor_s():
    xyz, t = moving(("stationary", 400), ("walking", 40), ("cycling", 160))
    advisor, rates = RateAdvisor(), []
    for label in jigsaw.MotionPipeline().process(xyz, t=t).label:
        rates.append(advisor.sampling.rate_hz)
        advisor.push([label])
    found = jigsaw.analyze(np.column_stack([t, xyz])).summary["savings"]["motion"]
    assert found == pytest.approx({"recorded_hz": 50, "advised_hz": np.mean(rates)}, rel=0.002)
    assert found["advised_hz"] < 20


def test_the_gps_keeps_to_a_quarter_of_the_energy(tmp_path):
    def savings(every):
        text = table("time,latitude,longitude", EPOCH + (day.t - day.t[0])[::every], day.latlon[::every])
        return jigsaw.analyze(write(tmp_path / "gps.csv", text)).summary["savings"]

    day = make_day(every_s=10)
    found = savings(1)["gps"]
    assert found["always_on_j"] == pytest.approx(jigsaw.GpsPower().watts * found["duration_s"], rel=0.01)
    assert 0 < found["scheduled_j"] <= found["always_on_j"] / 4
    assert 0 < found["mean_error_m"] < 100
    assert savings(120) == {}


@pytest.mark.parametrize("seed", range(3))
def test_the_quick_replay_follows_the_advisor_through_restless_labels(seed):
    rng = np.random.default_rng(seed)
    labels = rng.choice(["stationary", "walking", "extraneous"], 150).tolist()
    counts = rng.choice([1, 1, 2, 3, 7, 16, 90], 150).tolist()
    advisor = RateAdvisor()
    total_hz = 0
    for label in np.repeat(labels, counts):
        total_hz += min(advisor.sampling.rate_hz, 20)
        advisor.push([label])
    assert ResumableAdvisor().summed_rates_hz(labels, np.array(counts), 20) == pytest.approx(total_hz)
