"""The C library, built by CMake without Python, gives Python's labels. scripts/test-native runs its own tests."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from jigsaw import MotionPipeline
from jigsaw.models import Model
from tests.models.test_model_file import FRAMED, SAMPLE_2
from tests.signals import moving

SOURCE = Path(__file__).parents[1] / "src" / "_native"
XYZ, T = moving(("stationary", 30), ("walking", 40), ("running", 20), ("vehicle", 60))
T = 1.7e9 + T + 90 * (T > 50)  # with a gap
LINES = "t,x,y,z\n" + "".join(",".join(map(repr, row)) + "\n" for row in np.column_stack([T, XYZ]).tolist())


@pytest.fixture(scope="module")
def label(tmp_path_factory):
    """Runs `jigsaw-label`, from the smallest build."""
    if not shutil.which("cmake"):
        pytest.skip("CMake is not installed")
    built = tmp_path_factory.mktemp("library")
    options = ["-DJIGSAW_SOUND=OFF", "-DJIGSAW_PAPERS=OFF", "-DJIGSAW_SHARED=OFF", "-DCMAKE_BUILD_TYPE=MinSizeRel"]
    subprocess.run(["cmake", "-S", SOURCE, "-B", built, *options], check=True)
    subprocess.run(["cmake", "--build", built], check=True)
    return lambda model, lines: subprocess.run(
        [built / "jigsaw-label", model], input=lines, text=True, capture_output=True
    )


def test_the_example_prints_python_s_rows_and_names_what_it_refuses(label, tmp_path):
    Model.shipped("motion", "paper-gaussian").save(tmp_path / "mine.model")
    for given, model in (("motion-default", "default"), (tmp_path / "mine.model", "paper-gaussian")):
        rows = MotionPipeline(model=model).process(XYZ, T)
        assert len(set(rows.label)) >= 3
        expected = [
            f"{start:.6f},{end:.6f},{name}" for start, end, name in zip(rows.start, rows.end, rows.label, strict=True)
        ]
        assert label(given, LINES).stdout.splitlines() == expected

    Model.shipped("motion", "yang").save(tmp_path / "yang.model")
    for model, lines, cause in [
        (tmp_path / "missing", "", "cannot read"),
        (tmp_path, "", "cannot read"),
        (__file__, "", "not a Jigsaw model"),
        (FRAMED, "", "format 1; convert it"),
        (SAMPLE_2, "", "leaves out sound"),
        (tmp_path / "yang.model", "", "leaves out the companion papers"),
        ("motion-default", "1,0,0,1\n0,0,0,1\n", "line 2: time runs backward"),
        ("motion-default", "0,0,0,1\n1,nan,0,1\n", "line 2: xyz[0] is (nan"),
        ("motion-default", "0,0,0,1\n\n1;0;0;1\n", "line 3: it is not t,x,y,z"),
    ]:
        result = label(model, lines)
        assert (result.returncode, result.stdout) == (2, "")
        assert cause in result.stderr
