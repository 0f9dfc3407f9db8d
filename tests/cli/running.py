"""Runs the command as a user does."""

import subprocess
import sys


def jigsaw(*arguments):
    command = [sys.executable, "-m", "jigsaw", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def assert_refused(done, *words):
    assert (done.returncode, done.stdout) == (2, "")
    assert len(done.stderr.splitlines()) == 1
    for word in words:
        assert word in done.stderr
