"""Assembles the commands."""

from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .._base.loading import without_collections
from .._base.version import __version__
from . import _interrupts as interrupts

# Each is a module of `_commands`, with the heading that it stands under in the help.
_HEADINGS = {
    "analyze": "Start here",
    "demo": "Start here",
    "inspect": "Start here",
    "batch": "Studies and live phones",
    "serve": "Studies and live phones",
    "train": "Your own models and devices",
    "evaluate": "Your own models and devices",
    "calibrate": "Your own models and devices",
    "motion": "One sensor in depth",
    "gps": "One sensor in depth",
    "indoor": "One sensor in depth",
}


class _Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return [name for name in _HEADINGS if name in self.commands]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with without_collections():  # Typer imports its validators here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # Typer would end without a word
            interrupts.end()


def _print_version(asked: bool) -> None:
    if asked:
        print(f"jigsaw {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """Activities, sounds, places and trips from a phone's sensor logs."""


def build_app(first_argument: str | None = None) -> typer.Typer:
    """If `first_argument` names a command, only that one is loaded, so that it starts sooner."""
    app = typer.Typer(cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in [first_argument] if first_argument in _HEADINGS else _HEADINGS:
        command = import_module(f"{__package__}._commands.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=_HEADINGS[name])
        else:
            app.command(name, rich_help_panel=_HEADINGS[name])(command)
    return app
