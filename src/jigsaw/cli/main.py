"""Assembles the commands and turns Jigsaw's errors into one message and exit status 2."""

import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from .. import __version__
from ..errors import JigsawError
from . import commands
from .terminal import printable

BAD_INPUT = 2


def _print_version(asked: bool) -> None:
    if asked:
        print(f"jigsaw {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """Activities, sounds, places and trips from a phone's sensor logs."""


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for found in pkgutil.iter_modules(commands.__path__):
        command = import_module(f"{commands.__name__}.{found.name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=found.name)
        else:
            app.command(found.name)(command)
    return app


def main() -> None:
    try:
        build_app()(prog_name="jigsaw")
    except JigsawError as error:
        print(f"jigsaw: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
