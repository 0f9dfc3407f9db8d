import csv
import subprocess
import sys

import numpy as np

from jigsaw.apps.simulation import day


def test_the_demo_says_that_it_is_simulated_and_finds_the_morning(tmp_path):
    done = subprocess.run([sys.executable, "-m", "jigsaw", "demo"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "simulated" in done.stdout.splitlines()[0]

    def rows(name):
        with open(tmp_path / "jigsaw-demo" / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    motion = rows("motion.csv")
    assert {row["label"] for row in motion} >= {"stationary", "walking", "running", "cycling", "vehicle"}
    covered_s = sum(float(row["end_s"]) - float(row["start_s"]) for row in motion)
    np.testing.assert_allclose(covered_s, 60 * sum(scene.minutes for scene in day.MORNING), rtol=0.01)
    # The simulated sounds were shaped until the model recognised them. So this shows that the demo works, and is no
    # evidence of how well the model hears real sounds: test_real_recordings.py has that.
    assert {row["label"] for row in rows("sound.csv")} >= {scene.sound for scene in day.MORNING}
    assert len(rows("places.csv")) >= 2
    assert rows("trips.csv")
