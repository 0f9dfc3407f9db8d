"""Standard output and error that may be closed or full."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from ...errors import OutputError


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey. Line breaks stay."""
    return "".join(char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text)


def complain(message: str) -> None:
    if sys.stderr:
        with suppress(OSError):
            print(f"jigsaw: {printable(message)}", file=_Checked(sys.stderr), flush=True)


@contextmanager
def checked_output() -> Iterator[None]:
    """Within this both streams exist, and a failure to print is an `OutputError`, or a `BrokenPipeError`."""
    with ExitStack() as stack:
        out, errors = (stream or stack.enter_context(open(os.devnull, "w")) for stream in (sys.stdout, sys.stderr))
        checked: Any = _Checked(out)
        with redirect_stdout(checked), redirect_stderr(errors):
            try:
                yield
            finally:
                checked.flush()


class _Checked:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> Any:
        return self._attempt(self._stream.write, text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., Any], *arguments: str) -> Any:
        try:
            return action(*arguments)
        except OSError as error:
            # What is left in the buffer would fail again, and noisily, as Python exits.
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if isinstance(error, BrokenPipeError):
                raise
            raise OutputError(f"cannot write to standard output: {error.strerror or error}") from error
