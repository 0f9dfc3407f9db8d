"""Replay, the microphone, the logger and the examples."""

import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

import jigsaw
from jigsaw import Engine, InputError, JigsawError, OutputError, training
from jigsaw.apps.simulation import day
from jigsaw.engine import _replay, listen, log, replay
from jigsaw.location import LocationPipeline, Travel
from tests.engine.sensors import rows
from tests.signals import moving, sounding

EXAMPLES = Path(__file__).parents[2] / "examples"


class Time(threading.Event):
    """A clock, and a stop signal whose waits take none of the real one's time."""

    now = 0.0

    def __call__(self):
        return self.now

    def wait(self, timeout=None):
        self.now += timeout + 1e-9
        return self.is_set()


@pytest.fixture(scope="module")
def morning(tmp_path_factory):
    return day.record(tmp_path_factory.mktemp("morning"))


def changes(timeline):
    return [(row[0], row[2]) for row in rows(timeline)]


@pytest.mark.parametrize("threads", [True, False])
def test_replay_gives_what_analyze_gives(morning, threads):
    with Engine(threads=threads) as engine:
        motion, sound = (engine.subscribe(sensor, "changes") for sensor in ("motion", "sound"))
        parts = engine.subscribe("location")
        replay(engine, morning)
    analysis, fixes = jigsaw.analyze(morning), jigsaw.read(morning).gps.arrays()
    uncorrected = jigsaw.analyze(morning[0]).motion  # with no fixes to correct it, as in the live engine
    assert [(row.start, row.label) for row in motion] == changes(uncorrected)
    assert [(row.start, row.label) for row in sound] == changes(analysis.sound)
    travel = Travel.concatenate(parts)
    t, xyz = jigsaw.read(morning).accel.arrays()
    heard = jigsaw.MotionPipeline().process(xyz, t)  # each frame with its own confidence, as in the engine
    expected = LocationPipeline().process(np.column_stack([fixes.lat, fixes.lon]), t=fixes.t, motion=heard)
    assert len(travel.stays) == 3
    assert travel.stays == expected.stays
    assert repr(travel.trips) == repr(expected.trips)


def test_replay_resamples_and_keeps_pace(tmp_path, monkeypatch):
    path, clock = tmp_path / "talk.wav", Time()
    soundfile.write(path, np.repeat(sounding(("voice", 6), ("shower", 6)), 2), 16000)
    monkeypatch.setattr(_replay, "time", SimpleNamespace(monotonic=clock))
    with Engine(threads=False) as engine:
        found = engine.subscribe("sound", "changes")
        replay(engine, path, speed=2, stop=clock)
    assert clock.now == pytest.approx(6, abs=0.3)
    assert [(row.start, row.label) for row in found] == changes(jigsaw.analyze(path).sound)


def test_replay_stops_and_explains_a_mismatch(morning):
    stop = threading.Event()
    with Engine(threads=False) as engine:
        engine.subscribe("motion", callback=lambda row: stop.set())
        replay(engine, morning, stop=stop)
        assert 0 < engine.counters["motion"]["pushed"] < 4000
    with Engine(motion={"gravity": False}) as engine:
        engine.subscribe("motion")
        with pytest.raises(InputError, match="has gravity"):
            replay(engine, morning)


class Card:
    """Stands in for sounddevice and its InputStream."""

    class PortAudioError(Exception):
        pass

    def __init__(self, samples, clock):
        self.samples, self.clock, self.calls = samples, clock, []

    def InputStream(self, samplerate, **_):
        if samplerate != 8000:
            raise self.PortAudioError("Invalid sample rate")
        return self

    def read(self, frames):
        assert self.calls[-1] == "start"
        at = round(self.clock.now * 8000)
        self.clock.now += frames / 8000
        if at + 2 * frames >= len(self.samples):
            self.clock.set()
        return self.samples[at : at + frames, None], False

    def start(self):
        self.calls.append("start")

    def stop(self):
        self.calls.append("stop")

    def close(self):
        self.calls.append("close")


def test_the_microphone_is_stopped_in_silence(monkeypatch):
    clock = Time()
    card = Card(sounding(("silence", 30), ("voice", 10)), clock)
    monkeypatch.setitem(sys.modules, "sounddevice", card)
    with Engine() as engine:
        found = engine.subscribe("sound", "changes")
        listen(engine, stop=clock, clock=clock)
    first, second, *_ = found = list(found)
    assert (first.label, found[-1].label) == ("silence", "voice")
    assert second.start == pytest.approx(30, abs=1.3)
    assert engine.counters["sound"]["pushed"] < 15 * 8000
    assert card.calls.count("stop") > 20
    assert card.calls[-1] == "close"


def test_a_missing_microphone_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", Card(None, None))
    with pytest.raises(InputError, match="44100 Hz: Invalid sample rate"):
        listen(Engine(sound={"rate": 44100}))
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    with pytest.raises(JigsawError, match=r"jigsaw-sensing\[live\]"):
        listen(Engine())


@pytest.mark.parametrize("threads", [True, False])
def test_log_train_classify(tmp_path, threads):
    scenes = {"sitting": ("stationary", "typing"), "jogging": ("running", "street")}
    with Engine(threads=threads, motion={"rate": 50}) as engine:
        engine.subscribe("motion", "instant")
        for label, (activity, sound) in scenes.items():
            engine.push("motion", moving(("cycling", 2))[0])  # between the labels
            with log(engine, tmp_path, label, subject="p01", sensors=["motion", "sound"], features=True):
                engine.push("motion", moving((activity, 80))[0])
                engine.push("sound", sounding((sound, 10)))
                assert not list(tmp_path.glob(f"*/{label}/*/[!.]*"))
    motion, sound = (training.load(tmp_path / sensor, sensor) for sensor in ("motion", "sound"))
    assert [(one.label, one.subject) for one in motion] == [("jogging", "p01"), ("sitting", "p01")]
    np.testing.assert_array_equal(motion[0].samples, moving(("running", 80))[0])
    np.testing.assert_allclose(sound[0].samples, sounding(("street", 10)), atol=1e-6)
    table = np.genfromtxt(next(tmp_path.glob("features/motion/sitting/p01/*.csv")), delimiter=",", names=True)
    assert table["start_s"].tolist() == list(range(4, 80, 4))
    with Engine(motion={"model": training.train(motion, "naive-bayes")}) as engine:
        found = engine.subscribe("motion", "changes")
        engine.subscribe("location")
        engine.push("motion", *moving(("running", 80)))
    assert [row.label for row in found] == ["jogging"]


def test_the_log_keeps_no_sound_unasked_and_survives_an_interruption(tmp_path):
    def interrupted():
        with Engine() as engine, log(engine, tmp_path, "walking", position="bag"):
            engine.push("motion", *moving(("walking", 5)))
            engine.push("sound", sounding(("voice", 2)))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [path.parent for path in tmp_path.rglob("*.*")] == [tmp_path / "motion/walking/me/bag"]


def test_the_log_refuses_bad_names_and_reports_a_failed_write(tmp_path):
    with Engine() as engine:
        for label in ("", "..", "up/down"):
            with pytest.raises(InputError, match="names a folder"), log(engine, tmp_path, label):
                pass
        (tmp_path / "motion").touch()
        with pytest.raises(OutputError, match="cannot log motion"), log(engine, tmp_path, "walking"):
            engine.push("motion", *moving(("walking", 5)))


@pytest.mark.parametrize(
    ("name", "printed"),
    [("embed", "Active for 120 s"), ("embed_asyncio", "sound: voice"), ("frame_to_plot", "running       2.0")],
)
def test_the_examples_run(name, printed, tmp_path):
    done = subprocess.run(
        [sys.executable, EXAMPLES / f"{name}.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert printed in done.stdout
