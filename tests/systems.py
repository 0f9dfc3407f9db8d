"""What tests must do differently on Windows, and what Wine cannot do at all."""

import ctypes
import os
import signal
import subprocess
import sys
from functools import partial

import pytest

IS_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")

# Options of `Popen` that let `press_ctrl_c` reach a process and its children, and nothing else.
if sys.platform == "win32":
    OWN_TERMINAL = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:  # a background job ignores the signal
    OWN_TERMINAL = {"process_group": 0, "preexec_fn": partial(signal.signal, signal.SIGINT, signal.SIG_DFL)}

# Windows sends Ctrl-C only to the sender's own console, so the sender joins the other, and ignores what it sends.
_PRESS_ON_WINDOWS = """
import ctypes, sys
system = ctypes.windll.kernel32
system.FreeConsole()
assert system.AttachConsole(int(sys.argv[1]))
assert system.SetConsoleCtrlHandler(None, True)
assert system.GenerateConsoleCtrlEvent(0, 0)
"""


def press_ctrl_c(process):
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-S", "-c", _PRESS_ON_WINDOWS, str(process.pid)], check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)


def link(path, target):
    """Make a symbolic link, or skip the test."""
    if IS_WINE:
        pytest.skip("under Wine, os.symlink reports success and makes nothing")
    path.symlink_to(target, target_is_directory=True)
