"""Programs that were written against a release keep working. released.txt is that release's surface.txt."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

from jigsaw.apps.internal import record_morning

from . import survey

HERE = Path(__file__).parent


def parameters(signature):
    """The positional names in order, and each name's default."""
    arguments = ast.parse(f"def f{signature}: pass").body[0].args
    positional = [argument.arg for argument in (*arguments.posonlyargs, *arguments.args)]
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults + arguments.kw_defaults
    names = [*positional, *(argument.arg for argument in arguments.kwonlyargs)]
    return positional, {name: default and ast.unparse(default) for name, default in zip(names, defaults, strict=True)}


def without_last_alias(line):
    return re.sub(r", --[\w-]+(?= [A-Z]+$)", "", line)


def still_holds(released, lines):
    if released in lines or released in map(without_last_alias, lines):
        return True
    name, bracket, rest = released.partition("(")
    current = [line.removeprefix(name) for line in lines if bracket and line.startswith(f"{name}(")]
    if not current:
        return False
    old_order, old_defaults = parameters(f"({rest}")
    order, defaults = parameters(current[0])
    added_are_optional = all(default is not None for name, default in defaults.items() if name not in old_defaults)
    return order[: len(old_order)] == old_order and old_defaults.items() <= defaults.items() and added_are_optional


def test_every_released_line_holds():
    lines = survey.listing()
    assert [
        line for line in (HERE / "released.txt").read_text("utf-8").splitlines() if not still_holds(line, lines)
    ] == []


@pytest.mark.parametrize(
    ("now", "holds"),
    [
        ("f(a, b=1, *, c=2)", True),
        ("f(b=1, a=0)", False),
        ("f(a, b=2)", False),
        ("f(a, b=1, *, c)", False),
        ("g", False),
    ],
)
def test_only_optional_arguments_may_be_added(now, holds):
    assert still_holds("f(a, b=1)", [now]) == holds


def test_a_flag_may_gain_a_name_but_not_lose_one():
    assert still_holds("jigsaw analyze --tz ZONE", ["jigsaw analyze --tz, --timezone ZONE"])
    assert not still_holds("jigsaw analyze --tz ZONE", ["jigsaw analyze --timezone ZONE"])


def test_a_program_written_against_the_release_runs(tmp_path):
    record_morning(tmp_path / "morning")
    command = [sys.executable, HERE / "released_program.py", tmp_path / "morning", tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
