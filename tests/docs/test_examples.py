"""Runs each page's Python and commands, in order, in a folder of its own."""

import re
import shlex
import sys
from contextlib import suppress
from importlib.util import find_spec

import pytest
import typer

import jigsaw
from jigsaw.cli._app import build_app
from jigsaw.cli.main import main

from . import stage
from .pages import PAGES, ROOT, blocks, name_of


def commands(code):
    """A quoted argument may run over several lines."""
    held = ""
    for line in code.splitlines():
        with suppress(ValueError):
            words = shlex.split(held := held + line, comments=True)
            held = ""
            yield [word for word in words if not re.fullmatch(r"[A-Z]+=\w+", word)]
    assert not held


def run_command(words, server, monkeypatch):
    """What would install, benchmark or listen on every address is only checked to exist."""
    match words:
        case ["jigsaw", "serve", *flags]:
            typer.main.get_command(build_app()).commands["serve"].make_context("serve", flags)
        case ["jigsaw", *_]:
            monkeypatch.setattr(sys, "argv", words)
            with pytest.raises(SystemExit) as stop:
                main()
            assert stop.value.code == 0, words
        case ["curl", "-N", url]:
            with server().events(url.removeprefix(f"{stage.SERVER}/v1/events?")) as events:
                assert next(events)["event"] == "ready"
        case ["curl", url, "-H", _, "-d", body]:
            assert server().ask(url.removeprefix(stage.SERVER), body.encode()).json["accepted"]
        case ["python", "-m", module, *_]:
            assert find_spec(module), words
        case [program, *_]:
            assert program in ("pip", "cmake") or (ROOT / program).is_file(), words


@pytest.mark.usefixtures("staged")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python", "sh")], ids=name_of)
def test_a_page_s_examples_run(page, server, monkeypatch):
    names = stage.names()
    for language, code in blocks(page, "python", "sh"):
        if language == "sh":
            for words in commands(code):
                run_command(words, server, monkeypatch)
            continue
        code = stage.with_test_server(code, server)
        names |= {"xyz": stage.XYZ, "t": stage.T} | (stage.names_for_places() if "latlon" in code else {})
        with jigsaw.Engine() as names["engine"], suppress(stage.Unplugged):
            exec(compile(code, page.name, "exec"), names)
