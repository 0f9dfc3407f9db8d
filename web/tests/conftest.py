"""Headless Chromium, and build/web served on loopback. scripts/ports/wasm builds it and runs these tests."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

from tests.signals import sounding

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
expect.set_options(timeout=30_000)


class Files(SimpleHTTPRequestHandler):
    """Serves `built`, and under /data/ the files that a test has put in `data`."""

    def __init__(self, *arguments, built, data):
        self._data = data
        super().__init__(*arguments, directory=built)

    def translate_path(self, path):
        return str(self._data / Path(path).name) if path.startswith("/data/") else super().translate_path(path)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def built():
    folder = Path(__file__).parents[2] / "build" / "web"
    assert folder.is_dir(), "run scripts/web first"
    return folder


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="session")
def site(built, data):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, built=built, data=data)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """Its microphone plays a voice."""
    speech = tmp_path_factory.mktemp("microphone") / "voice.wav"
    soundfile.write(speech, sounding(("voice", 10)), 8000, "PCM_16")
    flags = [
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={speech}",
    ]
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


@pytest.fixture
def open_page(browser, site):
    """Opens the page on a new phone. A script's uncaught error fails the test."""
    contexts, errors = [], []

    def opened(path="", **options):
        contexts.append(browser.new_context(**PHONE, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{site}/{path}")
        return page

    yield opened
    for context in contexts:
        context.close()
    assert not errors
