"""The command in a real process: Ctrl-C at awkward moments, and standard streams that are closed or full."""

import io
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
import soundfile

from jigsaw.io._formats.audio import open_audio
from jigsaw.io._source import Source
from jigsaw.io.internal import Log, checked
from tests.io.samples import XYZ, T, table, tone, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="relies on /dev/full and on signals")

INTERRUPTED = (130, "jigsaw: interrupted; no file is left half written\n")
# Runs the command with `body` in place of the import of its commands.
INSTEAD = """
import hashlib, os, signal, sys, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
from jigsaw.cli.main import main

assert "numpy" not in sys.modules, "Ctrl-C during a slow import would give a traceback"

def press():
    os.kill(os.getpid(), signal.SIGINT)

class Pressing:
    def __del__(self):
        press()

def hook(event, arguments):
    if event == "import" and arguments[0] == "jigsaw.cli._app":
        {body}

sys.addaudithook(hook)
main()
"""


def ended(*arguments, **streams):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    done = subprocess.run(
        [sys.executable, *arguments], stderr=subprocess.PIPE, text=True, timeout=60, env=environment, **streams
    )
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    "body",
    [
        "press()",
        "Pressing()",
        "threading.Timer(0.2, press).start(); hashlib.pbkdf2_hmac('sha512', b'', b'', 2**31 - 1)",
        "try: press()\n        finally: press(); threading.Event().wait()",
        "try: press()\n        finally: raise ImportError",
    ],
    ids=["while importing", "in a finaliser", "in a native call of many minutes", "twice", "turned into an error"],
)
def test_ctrl_c(body):
    assert ended("-c", INSTEAD.format(body=body)) == INTERRUPTED


def test_running_out_of_memory():
    status, errors = ended("-c", INSTEAD.format(body="bytes(1 << 60)"))
    assert status == 2
    assert errors.startswith("jigsaw: out of memory")


@pytest.mark.parametrize("format", ["WAV", "W64"], ids=["libsndfile", "FFmpeg"])
def test_ctrl_c_inside_a_decoder_does_not_pass_for_the_end_of_the_sound(tmp_path, monkeypatch, format):
    monkeypatch.setattr("jigsaw.io._formats.sndfile._STORED_SAMPLES", 1 << 18)  # so that the file takes several reads
    if format == "W64":
        monkeypatch.setattr("jigsaw.io._formats.audio.FOR_LIBSNDFILE", ())
    soundfile.write(path := tmp_path / "a", tone(30), 16_000, format=format)

    pending = []

    class Pressing(io.FileIO):
        def press(self):
            if pending and self.tell() > 400_000:
                signal.raise_signal(pending.pop())

        def read(self, size):
            self.press()
            return super().read(size)

        def readinto(self, buffer):
            self.press()
            return super().readinto(buffer)

    [track] = open_audio(replace(Source.of_file(path), opener=lambda: Pressing(path)), checked({}))
    pending.append(signal.SIGINT)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            list(track.blocks(Log()))
    finally:
        signal.signal(signal.SIGINT, earlier)


@pytest.fixture
def inspecting(tmp_path):
    return "-m", "jigsaw", "inspect", write(tmp_path / "a.csv", table("time,x,y,z", T, XYZ))


def test_a_full_standard_output(inspecting):
    with open("/dev/full", "w") as full:
        for arguments in (inspecting, ("-m", "jigsaw", "--help")):
            message = "jigsaw: cannot write to standard output: No space left on device\n"
            assert ended(*arguments, stdout=full) == (2, message)


def test_a_pipe_that_nobody_reads(inspecting):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as pipe:
        assert ended(*inspecting, stdout=pipe) == (1, "")


def test_closed_standard_streams(inspecting):
    assert ended(*inspecting, preexec_fn=lambda: os.closerange(1, 3)) == (0, "")
