"""What shows while a job runs: its warnings, and a bar, but only on a terminal and once the job has proved long."""

import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ...errors import JigsawWarning
from .describing import one_line

if TYPE_CHECKING:
    from rich.console import Console

_PATIENCE_S = 0.7


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done. Until it is first called, the bar only pulses."""
    terminal = _console() if sys.stderr.isatty() else None  # Rich takes as long to load as NumPy
    if terminal is None or not terminal.is_terminal:
        yield lambda _share: None
        return
    from rich.progress import Progress

    bar = Progress(console=terminal, transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task(doing, total=None)
    timer = threading.Timer(_PATIENCE_S, bar.start)
    timer.start()
    try:
        yield lambda share: bar.update(task, total=1.0, completed=share)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()


def _console() -> "Console":
    """A console that reads no markup in what it prints."""
    from rich.console import Console

    return Console(stderr=True, markup=False, emoji=False, highlight=False)


@contextmanager
def warnings_in_result() -> Iterator[None]:
    """Silence Jigsaw's Python warnings, for a command that prints them with its result."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JigsawWarning)
        yield


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Print each warning once as a plain line, even if the job fails: a file left out may be why."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", JigsawWarning)
        try:
            yield
        finally:
            for text in dict.fromkeys(str(warning.message) for warning in caught):
                print(one_line(f"Warning: {text}"), file=sys.stderr)
