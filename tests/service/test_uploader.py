import shutil
import socket
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from jigsaw import Engine, InputError, JigsawError, MotionPipeline
from jigsaw.engine import Inference
from jigsaw.io import _clock as clock
from jigsaw.service import Uploader, _rules
from tests.service.phones import DAY, TEN_PAST, assert_shows, outing, result
from tests.service.running import until
from tests.test_embedding import ROOT, python


def rows(*numbers):
    return [Inference(**result(TEN_PAST + 4 * n)) for n in numbers]


@pytest.fixture
def nowhere():
    """The address of a port that is held, so that nothing can be listening on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def test_an_engine_s_results_reach_the_history_at_an_interval(locked, tmp_path):
    xyz, t = outing()
    uploader = Uploader(locked.url, device="kiosk", outbox=tmp_path / "outbox", token=locked.token, interval_s=0.05)
    with uploader, Engine() as engine:
        engine.subscribe("motion", "smooth", uploader.add, backlog=None)
        engine.push("motion", xyz, t)
        engine.drain()
        until(lambda: not uploader.pending)
        assert "walking" in locked.history("kiosk")[DAY]["motion"]["totals_s"]
    assert_shows(locked.history("kiosk")[DAY]["motion"], MotionPipeline().process(xyz, t))
    with pytest.raises(JigsawError, match="closed"):
        uploader.add(*rows(0))


def test_the_outbox_outlives_no_network_and_a_crash_and_needs_no_extra(server, tmp_path, nowhere):
    code = f"""
import logging, os, sys
sys.modules.update(dict.fromkeys(["starlette", "uvicorn", "msgspec", "psutil", "tzlocal"]))
logging.disable()
from jigsaw.engine import Inference
from jigsaw.service import Uploader
uploader = Uploader(sys.argv[1], device="crashed", outbox=sys.argv[2], interval_s=None)
for row in {rows(*range(30))}:
    uploader.add(row)
print(uploader.send(), uploader.last_error, flush=True)
os._exit(0)
"""
    assert python(code, nowhere, tmp_path / "outbox").startswith(f"0 cannot reach {nowhere}")
    with Uploader(server.url, device="crashed", outbox=tmp_path / "outbox", interval_s=None) as uploader:
        assert (uploader.pending, uploader.send(), uploader.pending, uploader.last_error) == (30, 30, 0, None)
    assert server.history("crashed")[DAY]["motion"]["totals_s"] == {"walking": 120}


def test_a_lost_acknowledgement_doubles_nothing(server, tmp_path):
    uploader = Uploader(server.url, device="twice", outbox=tmp_path / "outbox", interval_s=None)
    with uploader, server.events("device=twice") as events:
        for numbers in (0, 1), (0, 1, 2):  # as if the first two had never left the outbox
            for row in rows(*numbers):
                uploader.add(row)
            assert uploader.send() == len(numbers)
        assert [next(events).get("start") for _ in range(4)] == [None, TEN_PAST, TEN_PAST + 4, TEN_PAST + 8]
    assert server.history("twice")[DAY]["motion"]["totals_s"] == {"walking": 12}


def test_a_refused_row_is_kept_and_holds_up_no_other(server, tmp_path):
    with Uploader(server.url, device="ahead", outbox=tmp_path / "outbox", interval_s=None) as uploader:
        for row in (*rows(0, 1), Inference(**result(time.time() + 3e8)), *rows(2, 3, 4)):
            uploader.add(row)
        assert (uploader.send(), uploader.send(), uploader.pending) == (5, 0, 1)
        assert "clock" in str(uploader.last_error)


def test_a_wrong_token_and_a_login_page_lose_nothing(locked, tmp_path):
    class Portal(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n<p>Please log in")

    with HTTPServer(("127.0.0.1", 0), Portal) as portal:
        threading.Thread(target=portal.handle_request, daemon=True).start()
        for url, words in (f"http://127.0.0.1:{portal.server_port}", "does not answer as"), (locked.url, "token"):
            with Uploader(url, device="a", outbox=tmp_path / "outbox", token="x" * 12, interval_s=None) as uploader:
                uploader.add(*rows(0))
            assert words in str(uploader.last_error)
    with Uploader(locked.url, device="a", outbox=tmp_path / "outbox", token=locked.token, interval_s=None) as uploader:
        assert uploader.send() == 1


def test_bad_arguments_are_named(tmp_path, nowhere):
    for url in ("localhost:8000", "ftp://localhost", "http://localhost:port", f"{nowhere}?token=secret", None):
        with pytest.raises(InputError, match="url must") as raised:
            Uploader(url, device="a", outbox=tmp_path / "outbox")
        assert "secret" not in str(raised.value)
    with Uploader(nowhere, device="a", outbox=tmp_path / "outbox") as uploader, pytest.raises(InputError, match="1970"):
        uploader.add(Inference(**result(0)))
    history = shutil.copy(Path(__file__).with_name("history-v1.sqlite"), tmp_path)
    with pytest.raises(InputError, match="not a Jigsaw outbox"):
        Uploader(nowhere, device="a", outbox=history)
    assert (_rules.EARLIEST_S, _rules.LATEST_S) == (clock.EARLIEST_S, clock.LATEST_S)


def test_an_outbox_of_version_1_is_sent(server, tmp_path):
    outbox = shutil.copy(Path(__file__).with_name("outbox-v1.sqlite"), tmp_path)
    Uploader(server.url, device="sample", outbox=outbox).close()
    assert server.history("sample")[DAY]["motion"]["totals_s"] == {"walking": 8}


def test_the_example_runs(server, tmp_path):
    command = [sys.executable, ROOT / "examples" / "upload.py", server.url]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    assert any("running" in day["motion"]["totals_s"] for day in server.history("example").values())


def test_fixes_wait_in_the_outbox_and_become_a_stay(server, tmp_path, nowhere):
    t = [*(TEN_PAST + 60 * n for n in range(31)), time.time() + 3e8]
    with Uploader(nowhere, device="tracker", outbox=tmp_path / "outbox", interval_s=None) as uploader:
        uploader.add_fixes([(38.72, -9.14)] * len(t), t, [float("nan"), 8] * 16)
        uploader.add(*rows(0))
        for latlon, times, cause in ([(91, 0)], t[:1], "latitude"), ([(0, 0)], [5], "1970"), ([(0, 0)], t, "shapes"):
            with pytest.raises(InputError, match=cause):
                uploader.add_fixes(latlon, times)
    with Uploader(server.url, device="tracker", outbox=tmp_path / "outbox", interval_s=None) as uploader:
        assert (uploader.pending, uploader.send(), uploader.pending) == (33, 32, 1)
        assert "clock" in str(uploader.last_error)
    (stay,) = server.history("tracker")[DAY]["travel"]
    assert (stay["start"], stay["end"], stay["lat"]) == (t[0], t[-2], 38.72)


def test_an_outbox_of_version_2_is_sent(server, tmp_path):
    outbox = shutil.copy(Path(__file__).with_name("outbox-v2.sqlite"), tmp_path)
    Uploader(server.url, device="sample 2", outbox=outbox).close()
    assert [one["kind"] for one in server.history("sample 2")[DAY]["travel"]] == ["stay"]
