"""The C library, built by CMake without Python, gives Python's labels. scripts/test-native runs its own tests."""

import shutil
import subprocess

import numpy as np
import pytest

from jigsaw import MotionPipeline
from jigsaw.models import Model
from tests.docs.pages import ROOT, blocks
from tests.models.test_model_file import FRAMED, SAMPLE_2
from tests.signals import moving

SOURCE = ROOT / "src" / "_native"
XYZ, T = moving(("stationary", 30), ("walking", 40), ("running", 20), ("vehicle", 60))
T = 1.7e9 + T + 90 * (T > 50)  # with a gap
LINES = "t,x,y,z\n" + "".join(",".join(map(repr, row)) + "\n" for row in np.column_stack([T, XYZ]).tolist())


def build(folder, *options):
    if not shutil.which("cmake"):
        pytest.skip("CMake is not installed")
    options = ["-DJIGSAW_SOUND=OFF", "-DJIGSAW_PAPERS=OFF", "-DJIGSAW_SHARED=OFF", *options]
    subprocess.run(["cmake", "-S", SOURCE, "-B", folder, *options], check=True)
    subprocess.run(["cmake", "--build", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The folder of a build with motion alone."""
    return build(tmp_path_factory.mktemp("library"), "-DCMAKE_BUILD_TYPE=MinSizeRel")


@pytest.fixture
def label(built):
    def run(model, lines):
        return subprocess.run([built / "jigsaw-label", model], input=lines, text=True, capture_output=True)

    return run


def test_the_guide_s_code_compiles_and_its_program_runs_without_a_heap(built):
    found = blocks(ROOT / "docs/guides/c-library.md", "c", "text")
    compiler = ["cc", "-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{SOURCE / 'include'}"]
    (built / "all.c").write_text("".join(code for language, code in found if language == "c"))
    subprocess.run([*compiler, "-fsyntax-only", built / "all.c"], check=True)
    first = [language for language, _ in found].index("c")
    (built / "first.c").write_text(found[first][1])
    subprocess.run([*compiler, built / "first.c", built / "libjigsaw.a", "-lm", "-o", built / "first"], check=True)
    assert subprocess.check_output([built / "first"], text=True) == found[first + 1][1]
    assert b"alloc" not in subprocess.check_output(["nm", "-u", built / "first"])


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


def test_the_small_build_stays_in_bounds_and_gives_python_s_labels_for_timed_samples(tmp_path):
    sanitized = "-DCMAKE_C_FLAGS=-fsanitize=address,undefined -fno-sanitize-recover=all"
    build(tmp_path, "-DJIGSAW_SMALL=ON", "-DCMAKE_BUILD_TYPE=Debug", sanitized)
    printed = subprocess.check_output([tmp_path / "jigsaw-label", "motion-default"], input=LINES, text=True)
    assert [line.split(",")[2] for line in printed.splitlines()] == list(MotionPipeline().process(XYZ, T).label)
