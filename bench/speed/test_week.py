"""A week of 100 Hz from a wrist, from its file to all measures, beside actfast and scikit-digital-health."""

import json
import subprocess
import sys

import pytest

from . import files

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads peak memory from /proc")

FASTER_THAN_SKDH = 10
SHARE_OF_A_BARE_READ = 0.5
MOST_MB = 400

ANALYSE = """
days = jigsaw.analyze(file, out, position="wrist").summary["days"]
assert sum(day["sleep_min"] is not None for day in days) == 7 and days[1]["mvpa_bouts"]
"""
ACTFAST = "actfast.read(file)"
# It is asked for no steps, labels, epochs or report, and is spared its default measures that Jigsaw lacks.
SKDH = """
pipeline = skdh.Pipeline()
pipeline.add(skdh.io.ReadCwa())
pipeline.add(skdh.preprocessing.GetDayWindowIndices(bases=[0, 12], periods=[24, 24]))
pipeline.add(skdh.preprocessing.CalibrateAccelerometer())
pipeline.add(skdh.preprocessing.AccelThresholdWearDetection())
pipeline.add(skdh.sleep.Sleep())
activity = skdh.activity.ActivityLevelClassification(cutpoints="hildebrand_wrist_adult_actigraph", bout_lens=[10])
shared = skdh.activity.TotalIntensityTime, skdh.activity.BoutIntensityTime
activity.wake_endpoints = [endpoint for endpoint in activity.wake_endpoints if isinstance(endpoint, shared)]
pipeline.add(activity)
results = pipeline.run(file=file)
assert len(results["Sleep"]["Day N"]) >= 7
"""
MEASURED = """
import json, sys, time, warnings
import numpy, {package}
warnings.simplefilter("ignore")
file, out = sys.argv[1], sys.argv[2] or None
began = time.process_time()
{code}
cpu_s = time.process_time() - began
peak_kb = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(json.dumps([cpu_s, int(peak_kb) / 1024]))
"""


def cpu_s_and_mb(package, code, file, out=""):
    """In a new process, after its first imports."""
    program = MEASURED.format(package=package, code=code)
    done = subprocess.run([sys.executable, "-c", program, file, out], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture
def week(tmp_path, suffix):
    path = files.WEARABLES[suffix](tmp_path / f"week.{suffix}", 7 * 24)
    yield path
    path.unlink()


@pytest.mark.parametrize("suffix", files.WEARABLES)
def test_a_week_beside_a_bare_read(week, suffix, tmp_path, report):
    """Neither side writes anything. Writing Jigsaw's tables and report is measured too, and bounded in memory."""
    pytest.importorskip("actfast")
    runs = ("jigsaw", ANALYSE, week), ("actfast", ACTFAST, week), ("jigsaw", ANALYSE, week, tmp_path / "results")
    turns = [[cpu_s_and_mb(*run) for run in runs] for _ in range(3)]
    (our_s, our_mb), (their_s, their_mb), (written_s, written_mb) = map(min, zip(*turns, strict=True))
    report(
        f"a week of .{suffix}, {week.stat().st_size / 1e6:.0f} MB: {our_s:.2f} s and {our_mb:.0f} MB "
        f"against actfast's {their_s:.2f} s and {their_mb:.0f} MB, ratio {our_s / their_s:.2f}; "
        f"with the results written, {written_s:.2f} s and {written_mb:.0f} MB, ratio {written_s / their_s:.2f}"
    )
    assert max(our_mb, written_mb) < MOST_MB
    assert our_s / their_s <= SHARE_OF_A_BARE_READ


@pytest.mark.parametrize("suffix", ["cwa"])
def test_a_week_beside_skdh(week, tmp_path, report):
    pytest.importorskip("skdh")
    ours = "jigsaw", ANALYSE, week, tmp_path / "results"
    before = cpu_s_and_mb(*ours)
    their_s, their_mb = cpu_s_and_mb("skdh", SKDH, week)
    our_s, our_mb = min(before, cpu_s_and_mb(*ours))
    report(f"a week from a wrist: {our_s:.1f} s and {our_mb:.0f} MB against {their_s:.1f} s and {their_mb:.0f} MB")
    assert our_mb < MOST_MB
    assert their_s / our_s >= FASTER_THAN_SKDH
