"""A gap of ten years must cost no more than a short one."""

import sys

import numpy as np
import pytest
import soundfile

import jigsaw
from jigsaw.apps import Profile
from jigsaw.cli.main import main
from jigsaw.engine import replay
from jigsaw.location import GpsHabits
from tests.io.samples import EPOCH, table, write
from tests.signals import moving, sounding

from .children import capped

TEN_YEARS_S = 3653 * 86_400
XYZ, T = moving(("walking", 180))
STEPS = np.arange(120)


def twice(t, start):
    return start + np.r_[t, t + TEN_YEARS_S]


def record(folder, start, moved_degrees):
    """A walk and a stop, and the same again ten years later."""
    write(folder / "accel.csv", table("time (s),x,y,z", twice(T, start), np.r_[XYZ, XYZ]))
    lat = 48 + 1e-4 * np.minimum(STEPS, 40)
    write(
        folder / "gps.csv", table("time (s),lat,lon", twice(5 * STEPS, start), [*lat, *lat[::-1] + moved_degrees], "2")
    )
    for year in (2024, 2034) if start else ():
        soundfile.write(folder / f"{year}-03-15 09_26_53+00_00.wav", sounding(("voice", 3)), 8000)
    return folder


def analyse(folder, out):
    found = jigsaw.analyze(folder, out, profile=Profile(sex="male", weight_kg=70, height_cm=180, age=40))
    return len(found.summary["days"]), len(found.diary), found.motion.totals()["walking"]


@pytest.mark.parametrize(("start", "moved_degrees"), [(EPOCH, 0), (EPOCH, 5), (0, 0)])
def test_analyze(tmp_path, start, moved_degrees):
    days, episodes, walking_s = capped(analyse, record(tmp_path / "in", start, moved_degrees), tmp_path / "out")
    assert days <= 3
    assert episodes < 20
    assert walking_s == pytest.approx(360, abs=10)
    assert sum(path.stat().st_size for path in (tmp_path / "out").iterdir()) < 500_000


def run_command(*arguments):
    sys.argv = ["jigsaw", *map(str, arguments)]
    with pytest.raises(SystemExit) as stop:
        main()
    return stop.value.code


def test_gps_replay(tmp_path):
    assert capped(run_command, "gps", "replay", record(tmp_path / "in", EPOCH, 5), "-o", tmp_path) == 0
    assert (tmp_path / "replay.csv").exists()


def learnt_minutes(gap_s):
    start = EPOCH + np.array([0, gap_s])
    return GpsHabits().learn(jigsaw.Timeline(start, start + 600, [0, 0], [1, 1], ["walking"])).counts.sum()


@pytest.mark.parametrize("years", [10, 100])
def test_habits(years):
    assert capped(learnt_minutes, years * TEN_YEARS_S // 10, megabytes=20) == 18


def engine_rows(folder, threads):
    with jigsaw.Engine(threads=threads, gps={"budget_j": 3000, "duration_s": 86_400}) as engine:
        heard = [engine.subscribe(sensor) for sensor in ("motion", "sound", "location")]
        replay(engine, folder)
    return [len(list(items)) for items in heard]


@pytest.mark.parametrize("threads", [False, True])
def test_the_engine(tmp_path, threads):
    motion, sound, travel = capped(engine_rows, record(tmp_path, EPOCH, 5), threads, megabytes=60)
    assert (80 <= motion <= 180, sound, travel > 0) == (True, 4, True)


def stages():
    xyz, t = np.r_[XYZ, XYZ], twice(T, 0)
    sound = jigsaw.SoundPipeline()
    parts = [sound.push(sounding(("voice", 3))), sound.skip(TEN_YEARS_S), sound.process(sounding(("voice", 3)))]
    detections = jigsaw.motion.MotionDetector().process(xyz, t)
    replayed = jigsaw.motion.replay_rates(xyz, t)
    return jigsaw.count_steps(xyz, t=t), sum(map(len, parts)), len(detections[0]), sum(replayed.seconds.values())


def test_the_stages_on_their_own():
    steps, windows, detections, replayed_s = capped(stages, megabytes=30)
    assert steps == pytest.approx(2 * jigsaw.count_steps(XYZ, t=T), abs=4)
    assert windows == 4
    assert 0 < detections < 1000
    assert replayed_s < 400
