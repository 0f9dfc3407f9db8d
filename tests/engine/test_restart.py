"""An engine that is saved and resumed goes on as if nothing had happened."""

import logging
import os
import shutil
import subprocess
import sys
import threading
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from jigsaw import Engine, InputError, JigsawError, JigsawWarning, ModelError, OutputError
from jigsaw._base.storage import container
from jigsaw.engine import Sensor
from jigsaw.engine._wiring import upgrades
from jigsaw.indoor import Fingerprints, Localiser, Room
from tests.location.days import make_day
from tests.signals import moving, sounding

from .sensors import bare

SAMPLE = Path(__file__).with_name("engine-v1.state")
XYZ, T = moving(("stationary", 50), ("walking", 70), ("stationary", 30), ("running", 30))
SOUND = np.repeat(sounding(("voice", 6), ("silence", 9), ("street", 5)), 2)  # at 16 kHz
KITCHEN, HALL = {"router": -40, "printer": -80}, {"router": -75, "lamp": -45}
EVERYTHING = {
    "motion": ("smooth", "changes", "instant", "steps", "movement", "raw"),
    "sound": ("smooth", "changes", "features", "preprocessed"),
    "location": ("travel", "places"),
    "wifi": ("estimates",),
}
LABELS = {"motion": ("smooth",), "sound": ("smooth",), "location": ("travel",), "wifi": ("smooth",)}
GPS = {"budget_j": 40, "duration_s": 100}


def joined(items):
    """Results in a form that does not depend on how they were divided into items."""
    if items and hasattr(items[0], "stays"):
        stays = [(stay.start, stay.end, stay.place) for item in items for stay in item.stays]
        return {"stays": stays, "legs": [trip.legs for item in items for trip in item.trips]}
    if items and isinstance(items[0], tuple) and isinstance(items[0][0], np.ndarray):
        return [np.concatenate(parts) for parts in zip(*items, strict=True) if isinstance(parts[0], np.ndarray)]
    return items


class Host:
    """Keeps the results and advice of the engines that it starts one after another."""

    def __init__(self, levels, **options):
        self.found = defaultdict(list)
        self.levels, self.options = levels, options
        self.rooms = Fingerprints()
        self.rooms.bind_all([(Room("Home", 0, "kitchen"), [KITCHEN] * 3), (Room("Home", 0, "hall"), [HALL] * 3)])

    def start(self, **options):
        wifi = Localiser(self.rooms) if "wifi" in self.levels else None
        self.engine = Engine(**{"threads": False, "sound": {"rate": 16000}, "wifi": wifi} | self.options | options)
        for sensor, levels in self.levels.items():
            for level in levels:
                self.engine.subscribe(sensor, level, self.found[sensor, level].append, backlog=None)
        return self

    def restart(self, path):
        """The old engine is abandoned, as if its process had been killed."""
        self.engine.save(path)
        self.start(resume=path)

    def live(self, second):
        now = slice(*np.searchsorted(T, [second, second + 1]))
        if second == 60:
            self.engine.interaction(61, 66)
        self.engine.push("motion", XYZ[now], T[now])
        if second % 5 != 4:  # the microphone has gaps
            self.engine.push("sound", SOUND[16000 * (second % 20) :][:16000], t=float(second))
        if second % 7 == 0:
            self.engine.push("location", [51.5 + second * 1e-5, 0], t=second)
            self.engine.push("location", [51.5, 0], t=second - 3)  # from the cache
        if second % 6 == 0 and "wifi" in self.levels:
            self.engine.push("wifi", KITCHEN if second < 100 else HALL, t=second)
        self.found["advice"].append(self.engine.advise(second + 1))

    def finish(self):
        self.found["books"] = [self.engine.energy, self.engine.counters]
        self.engine.close()
        return {key: joined(items) for key, items in self.found.items()}


@pytest.mark.parametrize(
    ("levels", "options"),
    [
        (EVERYTHING, {"gps": GPS, "gate": {"location": 20}, "motion": {"auto_calibrate": True}}),
        (LABELS, {"rates": "default", "sound": {"rate": 16000, "model": "paper"}}),
        ({"motion": ("smooth", "steps")}, {"motion": {"model": "garakani"}}),
        ({"motion": ("smooth",)}, {"motion": {"model": "vo"}, "rates": "vo"}),
    ],
    ids=["everything", "labels", "windows", "stages"],
)
def test_results_advice_and_energy_are_those_of_an_engine_that_never_stopped(levels, options, tmp_path):
    whole, stopped = Host(levels, **options).start(), Host(levels, **options).start()
    for second in range(180):
        if second % 11 in (0, 1) or second == 62:
            stopped.restart(tmp_path / "state")
        whole.live(second)
        stopped.live(second)
    stopped.restart(tmp_path / "state")
    expected, found = whole.finish(), stopped.finish()
    assert all(expected[sensor, level] for sensor in levels if sensor != "location" for level in levels[sensor])
    for key in expected:
        np.testing.assert_equal(found[key], expected[key], err_msg=str(key))


def test_the_open_stay_and_the_places_numbers_survive(tmp_path):
    day = make_day(every_s=10)
    whole, stopped = (Host({"location": ("travel", "places")}).start() for _ in range(2))
    for part in np.array_split(np.arange(len(day.t)), 23):
        stopped.restart(tmp_path / "state")
        for host in (whole, stopped):
            host.engine.push("location", day.latlon[part], day.t[part])
    stopped.restart(tmp_path / "state")
    expected, found = whole.finish(), stopped.finish()
    places = [place for _, _, place in expected["location", "travel"]["stays"]]
    assert len(places) > len(set(places)) > 1
    assert len(expected["location", "places"]) > len(places)
    for level in ("travel", "places"):
        assert repr(found["location", level]) == repr(expected["location", level])  # NaN is equal only as text


def test_format_1_still_resumes():
    """The sample was saved before second 77."""
    whole = Host(EVERYTHING, gps=GPS, rates="default").start()
    for second in range(180):
        if second == 77:
            for items in whole.found.values():
                items.clear()
        whole.live(second)
    resumed = Host(EVERYTHING, gps=GPS, rates="default").start(resume=SAMPLE)
    for second in range(77, 180):
        resumed.live(second)
    expected, found = whole.finish(), resumed.finish()
    assert found["books"] == expected["books"]
    for key in (("motion", "smooth"), ("sound", "smooth")):  # another processor may round the confidence differently
        assert [row[:4] for row in found[key]] == [row[:4] for row in expected[key]]
    np.testing.assert_allclose(found["motion", "steps"], expected["motion", "steps"], rtol=1e-3)


def test_a_release_with_other_shipped_models_resumes_the_rest(tmp_path, monkeypatch):
    host = Host(EVERYTHING, gps=GPS).start()
    for second in range(77):
        host.live(second)
    host.engine.save(tmp_path / "state")
    spent = host.engine.energy
    monkeypatch.setattr(upgrades, "_shipped_version", lambda name: upgrades.ModelVersion(name, 1))
    with pytest.warns(JigsawWarning, match="shipped model (motion|sound)-default has changed") as caught:
        host.start(resume=tmp_path / "state")
    assert (len(caught), host.engine.energy) == (2, spent)
    for second in range(77, 180):
        host.live(second)
    found = host.finish()
    for sensor in "motion", "sound":
        starts = [row[1] for row in found[sensor, "smooth"]]
        assert starts == sorted(starts)
        assert starts[-1] > 170


def labels_of(*parts, **options):
    with Engine(**options) as engine:
        rows = engine.subscribe("motion", backlog=None)
        for part in parts:
            engine.push("motion", XYZ[part], T[part])
    return list(rows)


def test_any_moment_at_which_another_thread_saves_can_be_resumed(tmp_path):
    expected, done = labels_of(slice(None)), threading.Event()

    def feed():
        for first in range(0, len(T), 10):
            engine.push("motion", XYZ[first : first + 10], T[first : first + 10])
            time.sleep(0.0002)
        done.set()

    with Engine() as engine:
        rows = engine.subscribe("motion")
        engine.subscribe("location")
        threading.Thread(target=feed).start()
        saves = 0
        while not done.wait(0.005) or not saves:
            engine.save(tmp_path / str(saves := saves + 1))
    assert list(rows) == expected
    for save in range(1, saves + 1, max(saves // 10, 1)):
        pushed = Engine(resume=tmp_path / str(save)).counters["motion"]["pushed"]
        rest = labels_of(slice(pushed, None), resume=tmp_path / str(save))
        assert rest == expected[len(expected) - len(rest) :]
        assert rest[0].start <= T[max(pushed - 1, 0)]


@pytest.mark.parametrize("threads", [True, False])
def test_closing_with_autosave_keeps_the_streams_open(threads, tmp_path):
    parts = np.array_split(np.arange(len(T)), 7)
    runs = [labels_of(part, autosave=tmp_path / "state", threads=threads) for part in parts]
    assert labels_of(autosave=tmp_path / "state") == []
    assert [row for run in runs for row in run] + labels_of(resume=tmp_path / "state") == labels_of(slice(None))


KILLED = """
import sys, time
import numpy as np
import jigsaw

data = np.load(sys.argv[1])
xyz, t = data["xyz"], data["t"]
engine = jigsaw.Engine(autosave=sys.argv[2], autosave_s=0.02, threads=sys.argv[3] == "True")
engine.subscribe("motion")
for first in range(engine.counters["motion"]["pushed"], len(t), 250):
    engine.push("motion", xyz[first : first + 250], t[first : first + 250])
    print(first + 250, flush=True)
    sys.stdin.readline()
"""


@pytest.mark.parametrize("threads", [True, False])
def test_a_kill_costs_only_what_came_since_the_last_autosave(threads, tmp_path):
    np.savez(tmp_path / "walk.npz", xyz=XYZ, t=T)
    state, saved = tmp_path / "state", 0
    for _ in range(2):
        command = [sys.executable, "-c", KILLED, tmp_path / "walk.npz", state, str(threads)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
            for _ in range(8):
                pushed = int(child.stdout.readline())
                time.sleep(0.03)
                child.stdin.write(b"\n")
            deadline = time.monotonic() + 60
            while Engine(resume=state).counters["motion"]["pushed"] < pushed:
                assert time.monotonic() < deadline
            child.stdin.write(b"\n" * 5)
            child.kill()
        saved = Engine(resume=state).counters["motion"]["pushed"]
        assert pushed <= saved < len(T)
    rest = labels_of(slice(saved, None), resume=state)
    assert rest[0].start < T[saved]
    assert rest == labels_of(slice(None))[-len(rest) :]


def test_a_save_outlasts_a_brief_reader(tmp_path):
    """On Windows, an open file cannot be replaced."""
    (state := tmp_path / "state").touch()
    with Engine() as engine, state.open("rb") as reader:
        engine.push("motion", XYZ[:250], T[:250])
        threading.Timer(0.2, reader.close).start()
        engine.save(state)
    assert Engine(resume=state).counters["motion"]["pushed"] == 250


def test_a_failing_autosave_is_logged_once_and_raised_by_close(tmp_path, caplog):
    (tmp_path / "file").touch()
    with pytest.raises(OutputError, match="cannot write"):
        Engine(autosave=tmp_path / "file" / "state")
    engine = Engine(autosave=tmp_path / "folder" / "state", autosave_s=0.01, threads=False)
    rows = engine.subscribe("motion")
    shutil.rmtree(tmp_path / "folder")
    (tmp_path / "folder").touch()
    for part in np.array_split(np.arange(len(T)), 3):
        time.sleep(0.02)
        engine.push("motion", XYZ[part], T[part])
    assert [record.levelno for record in caplog.records] == [logging.ERROR]
    with pytest.raises(OutputError, match="cannot write"):
        engine.close()
    assert len(list(rows)) > 30


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_only_its_owner_may_read_the_file(tmp_path):
    (tmp_path / "old").touch(0o666)
    for name in ("new", "old"):
        bare().save(tmp_path / name)
        assert (tmp_path / name).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"motion": {"model": "paper"}}, "for motion, the state was saved with another model"),
        ({"motion": {"max_gap_s": 2}}, "max_gap_s at 1, and it is now 2"),
        ({"sound": {"rate": 48000}}, "for sound, .* the rate at 16000, and it is now 48000"),
        ({"sound": None}, "with the sensor sound"),
        ({"wifi": None}, "with the sensor wifi"),
        ({"gps": None}, "with the option gps"),
        ({"gps": GPS | {"budget_j": 50}}, "budget_j at 40.0, and it is now 50.0"),
        ({"rates": None}, "with the option rates"),
        ({"detector": {"period_s": 9}}, "period_s at 5.0, and it is now 9.0"),
        ({"location": {"min_stay_s": 77}}, "for location, .*min_stay_s"),
    ],
)
def test_other_options_are_refused_by_name(options, cause):
    with pytest.raises(InputError, match=f"cannot resume from .*engine-v1.state: .*{cause}"):
        Host(EVERYTHING, gps=GPS, rates="default").start(resume=SAMPLE, **options)


def test_a_file_that_cannot_be_resumed_is_named_and_left_alone(tmp_path):
    path = tmp_path / "state"
    with pytest.raises(ModelError, match=r"cannot read .*state"):
        Engine(resume=path)
    Engine().save(path)
    _, fields, arrays = container.load(path, "saved engine", 1)
    del fields["dict"]["sound"]["dict"]["inlet"]
    for damage, cause in [
        (path.read_bytes()[:-100], "damaged"),
        (b"", "not a Jigsaw saved engine"),
        (container.pack("saved engine", 2, fields, arrays), "upgrade"),
        (container.pack("saved engine", 1, fields, arrays), "'inlet' is missing"),
    ]:
        path.write_bytes(damage)
        with pytest.raises(ModelError, match=cause):
            Engine(autosave=path)
        assert path.read_bytes() == damage


def test_a_flush_after_resuming_ends_a_stream_that_nobody_subscribes_to(tmp_path):
    labels_of(slice(1000, 2000), autosave=tmp_path / "state")
    with Engine(resume=tmp_path / "state") as engine:
        engine.flush()
        rows = engine.subscribe("motion")
        engine.push("motion", XYZ, T)
    assert list(rows) == labels_of(slice(None))
    with pytest.raises(JigsawError, match="closed"):
        engine.save(tmp_path / "state")


class Total(Sensor):
    levels = ("total",)

    def __init__(self):
        self.kept = {"sum": np.zeros(1), "odd": [-np.inf, None, b"\0", {"dict": "text"}, np.array(["é"])]}

    def ready_at(self, oldest):
        return oldest + 2

    def process(self, samples):
        self.kept["sum"] += samples.values.sum()
        yield "total", self.kept["sum"].item()

    def save_state(self):
        return self.kept

    def restore_state(self, state):
        np.testing.assert_equal(state["odd"], self.kept["odd"])
        self.kept = state


def test_a_sensor_of_your_own_gets_its_state_when_it_is_registered(tmp_path):
    with bare(autosave=tmp_path / "state", threads=False) as engine:
        engine.register("total", Total())
        engine.subscribe("total")
        engine.push("total", [1, 2, 4], t=[0, 1, 2])
        engine.push("total", [8], t=[3])
    bare(autosave=tmp_path / "state").close()  # a run without it loses nothing
    with bare(resume=tmp_path / "state") as engine:
        engine.register("total", sensor := Total())
        totals = engine.subscribe("total")
        sensor.kept["when"] = object()
        with pytest.raises(InputError, match="a state can hold"):
            engine.save(tmp_path / "state")
        engine.push("total", [16], t=[4])
    assert list(totals) == [31]
