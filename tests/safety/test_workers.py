"""What a host sends to a worker process works there, and what comes back is whole."""

import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files

import numpy as np
import pytest

import jigsaw
from jigsaw import Calibration, GpsScheduler, MotionPipeline, SoundPipeline
from jigsaw.location import GpsHabits, LocationPipeline
from jigsaw.models import Model
from tests.io.samples import EPOCH, table, write
from tests.io.test_audio import encoded_by_ffmpeg
from tests.signals import assert_same, moving, sounding

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
XYZ, T = moving(("walking", 30))
SOUND = sounding(("voice", 3))
CALIBRATION = Calibration((1.02, 0.98, 1), (0.03, 0, -0.02))


@pytest.fixture(scope="module", params=sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def there(request):
    """Calls a function in a worker."""
    with ProcessPoolExecutor(1, multiprocessing.get_context(request.param)) as worker:
        yield lambda function, *arguments, **options: worker.submit(function, *arguments, **options).result(120)


def label(model):
    if model.sensor == "sound":
        return SoundPipeline(model=model).process(SOUND)
    return MotionPipeline(model=model, gravity=model.sensor == "motion").process(XYZ, T)


@pytest.mark.parametrize("sensor", ["motion", "linear-motion", "sound"])
def test_every_shipped_model(there, sensor):
    paths = list((files("jigsaw.models") / "shipped").glob(f"{sensor}-*.model"))
    assert paths
    for name in (path.stem.removeprefix(f"{sensor}-") for path in paths):
        here = label(model := Model.shipped(sensor, name))  # it now holds native kernels
        assert_same(there(label, model), here)


def test_a_pipeline_takes_its_files_along(there, tmp_path):
    Model.shipped("motion", "paper").save(tmp_path / "model")
    CALIBRATION.save(tmp_path / "calibration")
    pipeline = MotionPipeline(model=tmp_path / "model", calibration=tmp_path / "calibration", fft="fftw")
    for path in tmp_path.iterdir():
        path.unlink()
    assert_same(there(pipeline.process, XYZ, T), pipeline.process(XYZ, T))


def test_a_location_pipeline(there):
    steps = np.arange(300)
    latlon, pipeline = np.c_[48 + 1e-4 * steps.clip(100, 200), np.full(300, 2.5)], LocationPipeline(radius_m=50)
    travel = there(pipeline.process, latlon, t=10 * steps)
    assert (len(travel.stays), len(travel.trips)) == (2, 1)
    assert repr(travel) == repr(pipeline.process(latlon, t=10 * steps))
    pipeline.push(latlon, t=10 * steps)
    with pytest.raises(jigsaw.InputError, match="middle of a stream"):
        pickle.dumps(pipeline)


def test_a_calibration(there):
    np.testing.assert_array_equal(there(CALIBRATION.apply, XYZ), CALIBRATION.apply(XYZ))


def fixes_asked(scheduler, times):
    return [now for now in times if scheduler.should_fix(now, "walking", now / 20)]


@pytest.mark.parametrize("model", ["default", "paper"])
def test_a_scheduler_goes_on_with_its_day(there, model):
    scheduler = GpsScheduler(600, 7200, model=model, habits=GpsHabits(np.ones((2, 4, 4))))
    fixes_asked(scheduler, range(0, 1000, 5))
    assert there(fixes_asked, scheduler, range(1000, 7200, 5)) == fixes_asked(scheduler, range(1000, 7200, 5)) != []


def test_a_timeline_and_an_analysis(there, tmp_path):
    path = write(tmp_path / "a.csv", table("time,x,y,z", EPOCH + T, XYZ))
    here, found = jigsaw.analyze(path, tz="Europe/Paris"), there(jigsaw.analyze, path, tz="Europe/Paris")
    assert (found.summary, found.diary) == (here.summary, here.diary)
    assert_same(there(jigsaw.Timeline.segments, found.motion), here.motion)


FORK_AFTER_READING = """
import gc, os, signal, sys, jigsaw
gc.disable()
jigsaw.read(sys.argv[1]).describe()
if not os.fork():
    signal.alarm(10)
    gc.collect()
    os._exit(0)
sys.exit(bool(os.wait()[1]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_child_forked_after_decoding_does_not_hang(tmp_path):
    memo = write(tmp_path / "memo.m4a", encoded_by_ffmpeg("mp4", "aac"))
    assert subprocess.run([sys.executable, "-c", FORK_AFTER_READING, memo]).returncode == 0


def test_errors_come_back_as_they_were_raised(there, tmp_path):
    for function, argument in (
        (jigsaw.read, write(tmp_path / "a.zip", b"PK\x03\x04")),
        (Model.load, tmp_path / "a.zip"),
        (CALIBRATION.save, tmp_path),
        (SoundPipeline().process, [np.nan]),
    ):
        with pytest.raises(jigsaw.JigsawError) as here:
            function(argument)
        with pytest.raises(here.type) as found:
            there(function, argument)
        assert str(found.value) == str(here.value)


@pytest.mark.parametrize("kind", [getattr(jigsaw, name) for name in jigsaw.__all__ if name.endswith("Error")])
def test_every_public_error_pickles(kind):
    error = pickle.loads(pickle.dumps(kind("why")))
    assert (type(error), str(error)) == (kind, "why")
