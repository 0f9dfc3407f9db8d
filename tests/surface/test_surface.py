"""The public surface changes only on purpose. A released line of surface.txt may only gain optional arguments."""

import re
import subprocess
import sys

import jigsaw

from . import survey
from .pages import ROOT, contents


def test_the_list_and_the_references_are_those_of_the_code():
    for path, text in contents().items():
        assert path.read_text("utf-8").splitlines() == text.splitlines(), "if it is meant, run python -m tests.surface"


def test_every_public_class_and_function_is_described():
    entries = [entry for own in survey.python_names().values() for entry in own]
    assert [one.name for one in entries if one.shape.startswith(("(", ":")) and not one.doc] == []


def test_every_public_package_is_reached_from_the_top():
    assert {module.__name__ for module in survey.public_modules()[1:]} == {f"jigsaw.{one}" for one in jigsaw._PACKAGES}


def test_every_route_is_in_the_manual():
    reference = (ROOT / "docs/reference/server.md").read_text("utf-8")
    assert set(survey.ROUTES) <= set(re.findall(r"`((?:GET|POST|DELETE) [/\w]+)", reference))


def test_every_public_package_is_in_the_api_reference():
    pages = "".join(page.read_text("utf-8") for page in (ROOT / "docs/reference/api").glob("*.md"))
    assert set(re.findall(r"^::: (.+)", pages, re.MULTILINE)) == {module.__name__ for module in survey.public_modules()}


def test_help_works_without_the_extras():
    blocked = "import sys; sys.modules.update(dict.fromkeys(['sklearn', 'starlette', 'distributed']))"
    code = f"{blocked}; import inspect, jigsaw; inspect.getmembers(jigsaw)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
