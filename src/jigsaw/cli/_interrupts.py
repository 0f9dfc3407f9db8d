"""Ctrl-C ends a command promptly, with one line.

Python runs a signal's handler only between its own instructions, so a thread watches for a signal that a long native
call keeps waiting. It then ends the process outright, which is safe since every output is put in place by a rename.
"""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from ._terminal.streams import complain

INTERRUPTED = 130
_MESSAGE = "interrupted; no file is left half written"
_PATIENCE_S = 1.0
_SHOW_CURSOR = "\x1b[?25h\n"  # which a progress bar hides


def end() -> NoReturn:
    complain(_MESSAGE)
    sys.exit(INTERRUPTED)


def _end_outright() -> NoReturn:
    try:
        if sys.stderr and sys.stderr.isatty():
            sys.stderr.write(_SHOW_CURSOR)
        complain(_MESSAGE)
    finally:
        os._exit(INTERRUPTED)


@contextmanager
def watching() -> Iterator[None]:
    """The first Ctrl-C lets the command tidy up, and a second does not. A command may set a handler of its own."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:  # as in a background job
        yield
        return
    heard, report_unraisable = threading.Event(), sys.unraisablehook

    def handle(*_signal: object) -> None:
        if heard.is_set():
            _end_outright()
        heard.set()
        raise KeyboardInterrupt

    def unraisable(event: Any) -> None:
        if isinstance(event.exc_value, KeyboardInterrupt):  # raised in a finaliser, from which it cannot spread
            _end_outright()
        report_unraisable(event)

    def watch(signals: socket.socket) -> None:
        with signals:
            while numbers := signals.recv(64):
                is_ours = signal.SIGINT in numbers and signal.getsignal(signal.SIGINT) is handle
                if is_ours and not heard.wait(_PATIENCE_S):
                    _end_outright()

    reader, writer = socket.socketpair()
    writer.setblocking(False)
    threading.Thread(target=watch, args=[reader], name="jigsaw-interrupts", daemon=True).start()
    earlier = signal.set_wakeup_fd(writer.fileno())
    sys.unraisablehook = unraisable
    try:
        signal.signal(signal.SIGINT, handle)
        yield
    except (KeyboardInterrupt, Exception):
        if heard.is_set():  # an import or a library may have turned the interrupt into another error
            end()
        raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(earlier)
        sys.unraisablehook = report_unraisable
        writer.close()
