"""A real server process on loopback, and a plain client for it."""

import http.client
import json
import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from typing import NamedTuple
from urllib.parse import urlencode

import pytest

from tests.systems import OWN_TERMINAL, press_ctrl_c

PATIENCE_S = 30


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.text)


class Server:
    def __init__(self, folder, *options, token=None):
        self.folder, self.token, self.port = folder, token, 0
        self._options = [*map(str, options)]
        self.start()

    def start(self):
        """On a port that the system picks, and after that on the same one."""
        command = [sys.executable, "-m", "jigsaw", "serve", "--dir", self.folder, "--port", str(self.port)]
        self._errors = tempfile.TemporaryFile("w+")  # noqa: SIM115
        self.process = subprocess.Popen(
            [*command, "--tz", "Europe/Lisbon", *self._options],
            env=os.environ | {"JIGSAW_TOKEN": self.token or ""},
            stdout=subprocess.PIPE,
            stderr=self._errors,
            text=True,
            **OWN_TERMINAL,
        )
        self.greeting = ""
        while "Ctrl-C" not in self.greeting:
            line = self.process.stdout.readline()
            assert line, self.stop()
            self.greeting += line
        self.url, self.port = re.search(r"https?://127\.0\.0\.1:(\d+)", self.greeting).group(0, 1)
        self.port = int(self.port)

    def stop(self, how=subprocess.Popen.kill):
        """Kill it, or end it as `how` does. Return what it printed after the greeting, and its errors."""
        if self._errors.closed:
            return "", ""
        how(self.process)
        printed = self.process.communicate(timeout=PATIENCE_S)[0]
        with self._errors as errors:
            errors.seek(0)
            return printed, errors.read()

    def stop_gently(self):
        """As a service manager does. On Windows, `terminate` would kill it."""
        return self.stop(press_ctrl_c if sys.platform == "win32" else subprocess.Popen.terminate)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        errors = self.stop()[1]
        assert "Traceback" not in errors, errors

    def _open(self, method, path, body, headers):
        if "--cert" in self._options:
            trust = ssl.create_default_context(cafile=self._options[self._options.index("--cert") + 1])
            connection = http.client.HTTPSConnection("127.0.0.1", self.port, timeout=PATIENCE_S, context=trust)
        else:
            connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        usual = {"Content-Type": "application/json", "Authorization": self.token and f"Bearer {self.token}"}
        headers = usual | {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path, body, {name: value for name, value in headers.items() if value})
        return connection

    def ask(self, path, body=None, method=None, **headers):
        """A POST if there is a body. A header given as None is left out."""
        data = json.dumps(body).encode() if isinstance(body, dict | list) else body
        with closing(self._open(method or ("GET" if body is None else "POST"), path, data, headers)) as connection:
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    def send(self, path, *messages):
        """Each must be accepted. Return the last answer."""
        for message in messages:
            answer = self.ask(path, message)
            assert answer.status == 200, answer.text
        return answer.json

    def get(self, route, **query):
        return self.send(f"/v1/{route}?{urlencode(query)}", None)

    def history(self, device):
        """Each day's results."""
        days = {day: self.get("history", device=device, day=day) for day in self.get("days", device=device)["days"]}
        return {day: {**found["sensors"], "travel": found["travel"]} for day, found in days.items()}

    def state(self, device):
        return next(one for one in self.get("devices")["devices"] if one["device"] == device)

    @contextmanager
    def events(self, query="", **headers):
        connection = self._open("GET", f"/v1/events?{query}", None, headers)
        with closing(connection), connection.getresponse() as response:
            assert response.status == 200
            yield _events(response)

    def has_room_for_a_stream(self):
        with self.socket() as client:
            client.sendall(b"GET /v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
            return client.recv(12) == b"HTTP/1.1 200"

    def socket(self):
        return socket.create_connection(("127.0.0.1", self.port), PATIENCE_S)


def certificate(folder):
    """The files of a new self-signed certificate for 127.0.0.1, and of its key."""
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    folder.mkdir()
    cert, key = folder / "cert.pem", folder / "key.pem"
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command.split(), *names, "-out", cert, "-keyout", key], check=True, capture_output=True)
    return cert, key


def _events(lines):
    fields = {}
    for line in lines:
        name, _, value = line.decode().rstrip("\n").partition(": ")
        assert value != "still here", "no event came"
        fields[name] = value
        if line == b"\n" and "data" in fields:
            yield {"id": fields["id"], "event": fields["event"], **json.loads(fields["data"])}
            fields = {}


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
