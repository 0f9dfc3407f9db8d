"""Runs a command, and ends each way that it can fail with one message and no traceback."""

import sys
from typing import NoReturn

from .._base.loading import naming_missing_packages, without_collections
from ..errors import JigsawError
from . import _interrupts as interrupts
from ._terminal.streams import checked_output, complain

BAD_INPUT = 2
_NO_READER = 1  # as Typer and Rich end when a pipe has closed


def main() -> None:
    try:
        with interrupts.watching(), checked_output(), naming_missing_packages():
            _run(sys.argv[1:])
    except JigsawError as error:
        complain(str(error))
    except BrokenPipeError:
        sys.exit(_NO_READER)
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        complain("out of memory; close other programs, or give a shorter recording")
    sys.exit(BAD_INPUT)


def _run(arguments: list[str]) -> NoReturn:
    """The slow imports are made here, once Ctrl-C is taken care of."""
    with without_collections():
        from ._app import build_app

        app = build_app(*arguments[:1])
    app(prog_name="jigsaw")
    sys.exit(0)
