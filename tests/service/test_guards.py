"""Who may ask, how much, and what the command says."""

import gzip
import socket
import sys
from datetime import UTC
from types import SimpleNamespace

import pytest

from jigsaw import InputError
from jigsaw.indoor import Fingerprints
from jigsaw.service import _startup
from jigsaw.service.internal import Settings
from tests.cli.running import assert_refused, jigsaw
from tests.service.phones import TEN_PAST, result
from tests.service.running import Server, until

TEST_PUSH = {"payload": []}
EMPTY = {"device": "guarded"}
READS = ["/v1/devices", "/v1/days?device=a", "/v1/history?device=a", "/v1/events", "/v1/rooms"]
READS += ["/v1/export?device=a", "/log?lat=1&lon=1&time=1718010600"]
WRITES = ["/data", "/v1/batch", "/v1/rooms/locate", "/v1/rooms/bind", "/v1/rooms/unbind"]


def statuses(server, **headers):
    answers = [server.ask(path, EMPTY if path in WRITES else None, **headers) for path in READS + WRITES]
    answers += [server.ask("/v1/devices?device=a", method="DELETE", **headers), server.ask("/log", b"lat=1", **headers)]
    return {answer.status for answer in answers}


@pytest.mark.parametrize("given", [None, "Bearer correct-horse", "Bearer é", "Bearer ", "Basic é", "Basic YTpi"])
def test_the_token_guards_reading_and_writing(locked, given):
    assert statuses(locked, Authorization=given) == {401}


def test_the_token_is_taken_in_three_ways_and_never_printed(tmp_path):
    with Server(tmp_path, token="correct-horse-battery") as server:
        assert server.ask("/data", TEST_PUSH, Host="box.example").status == 200
        assert server.ask("/data", TEST_PUSH, Authorization=server.token).status == 200
        assert server.ask(f"/data?token={server.token}", TEST_PUSH, Authorization=None).status == 200
        assert server.ask(f"/data?token={server.token}", b"{").status == 400
        assert server.token not in server.ask("/", Authorization=None).text
        assert server.token not in server.greeting + "".join(server.stop())


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
        {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Dest": "document"},
    ],
)
def test_other_sites_are_refused(server, locked, headers):
    assert statuses(server, **headers) == statuses(locked, **headers) == {403}


@pytest.mark.parametrize("host", ["rebound.example", "localhost.example:80", "127.0.0.1.example", "localhost:1@b"])
def test_a_rebound_name_is_refused(server, host):
    assert statuses(server, Host=host, Origin=f"http://{host}", Sec_Fetch_Site="same-origin") == {403}


def test_its_own_page_and_links_to_it_are_let_in_but_not_a_proxy(server):
    for host in ("localhost:1", "[::1]:1", "LOCALHOST"):
        assert server.ask("/data", TEST_PUSH, Host=host, Origin=f"http://{host}").status == 200
    page = server.ask("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document")
    assert "frame-ancestors 'none'" in page.headers["content-security-policy"]
    for mark in ("X_Forwarded_For", "X_Forwarded_Host", "X_Forwarded_Proto", "X_Real_IP", "Via", "Forwarded"):
        assert statuses(server, **{mark: "someone"}) == {403}
    assert "/data" in server.ask("/", EMPTY).json["error"]


@pytest.mark.parametrize("kind", [None, "text/plain", "application/x-www-form-urlencoded"])
def test_what_a_form_can_post_is_refused(server, kind):
    assert {server.ask(path, EMPTY, Content_Type=kind).status for path in WRITES} == {415}


@pytest.fixture(scope="module")
def tight(tmp_path_factory):
    limits = "--max-body", 0.01, "--max-rate", 0.1, "--max-streams", 1, "--slow", 0.4
    with Server(tmp_path_factory.mktemp("tight"), *limits) as running:
        yield running


def head(length):
    return b"POST /data HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n" + length + b"\r\n\r\n"


def test_a_large_body_is_refused_before_it_is_sent_or_unpacked(tight):
    with tight.socket() as client:
        client.sendall(head(b"Content-Length: 10001"))
        assert client.recv(12) == b"HTTP/1.1 413"
    assert tight.ask("/data", b'{"payload": []}'.ljust(10_000)).status == 200
    assert tight.ask("/data", iter([b" " * 6000] * 2)).status == 413
    assert "10,000 bytes" in tight.ask("/data", gzip.compress(b" " * 5_000_000), Content_Encoding="gzip").text
    for body in (b"{}", gzip.compress(b"{}")[:-4]):
        assert tight.ask("/data", body, Content_Encoding="gzip").status == 400


def test_a_hasty_device_is_slowed_alone(tight):
    batch = {"device": "hasty", "results": [result(TEN_PAST)]}
    answers = [tight.ask("/v1/batch", batch) for _ in range(4)]
    assert [answer.status for answer in answers] == [200, 200, 200, 429]
    assert 1 <= int(answers[-1].headers["retry-after"]) <= 10
    tight.send("/v1/batch", batch | {"device": "calm"})


def test_streams_are_limited_and_their_places_come_back(tight):
    with tight.events():
        assert "1 event streams" in tight.ask("/v1/events").json["error"]
    until(tight.has_room_for_a_stream)


def test_endless_headers_are_cut_off(server):
    with server.socket() as client, pytest.raises(ConnectionError):
        client.sendall(b"GET / HTTP/1.1\r\nX: ".ljust(50_000_000, b"x"))


@pytest.mark.parametrize(("size", "status"), [(60_000, b"200"), (70_000, b"431")])
def test_headers_are_limited_though_they_come_in_one_piece(server, size, status):
    with server.socket() as client:
        client.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\nX: ".ljust(size, b"x") + b"\r\n\r\n")
        assert client.recv(12) == b"HTTP/1.1 " + status


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
@pytest.mark.parametrize("shared", [False, True])
def test_an_existing_folder_and_its_files_are_closed_to_other_users(tmp_path, shared):
    Fingerprints(tmp_path / "rooms.sqlite").close()
    tmp_path.chmod(0o755)
    if shared:
        (tmp_path / "notes.txt").touch(0o644)
    with Server(tmp_path, "--keep-audio") as server:
        assert "rooms.sqlite; now only its owner can" in server.greeting
        still_open = {path for path in (tmp_path, *tmp_path.iterdir()) if path.stat().st_mode & 0o077}
    assert still_open == ({tmp_path, tmp_path / "notes.txt"} if shared else set())


def test_slow_clients_are_cut_off(tight):
    with tight.socket() as silent, tight.socket() as headless, tight.socket() as bodiless:
        headless.sendall(b"POST /data HTTP/1.1\r\n")
        bodiless.sendall(head(b"Content-Length: 9") + b"{")
        tight.send("/data", TEST_PUSH)
        assert bodiless.recv(12) == b"HTTP/1.1 408"
        assert silent.recv(1) == headless.recv(1) == b""


def test_a_stream_that_is_never_read_loses_its_place(tmp_path):
    with Server(tmp_path, "--max-streams", 1, "--slow", 1, "--max-rate", 1e4) as server, socket.socket() as deaf:
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        deaf.connect(("127.0.0.1", server.port))
        deaf.sendall(b"GET /v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        for first in range(0, 12_000, 2000):  # more than the system's buffers hold
            rows = [result(TEN_PAST + 4 * n, label="€" * 100) for n in range(first, first + 2000)]
            server.send("/v1/batch", {"device": "€" * 100, "results": rows})
        until(server.has_room_for_a_stream)


def test_the_command_refuses_clearly(server, tmp_path):
    assert "Only this computer" in server.greeting
    assert f"Push URL:  {server.url}/data" in server.greeting
    assert_refused(jigsaw("serve", "--dir", tmp_path / "new", "--port", server.port), "in use", "--port")
    assert not (tmp_path / "new").exists()
    assert_refused(jigsaw("serve", "--dir", tmp_path, "--port", 0, "--token", "short"), "12 to 200")
    (tmp_path / "history.sqlite").write_text("my notes\n" * 100)
    assert_refused(jigsaw("serve", "--dir", tmp_path, "--port", 0), "not a Jigsaw history")
    assert (tmp_path / "history.sqlite").read_text() == "my notes\n" * 100


def test_beyond_loopback_there_is_always_a_private_lasting_token(tmp_path):
    assert _startup.token_for("127.0.0.1", None, tmp_path) is _startup.token_for("::1", None, tmp_path) is None
    (token,) = {_startup.token_for(address, None, tmp_path) for address in ("0.0.0.0", "::", "192.168.1.5")}
    assert len(token) == 16
    assert sys.platform == "win32" or (tmp_path / "token").stat().st_mode & 0o077 == 0
    (tmp_path / "token").write_text("\n")
    with pytest.raises(InputError, match="delete the file"):
        _startup.token_for("0.0.0.0", None, tmp_path)


def test_the_greeting_gives_the_url_to_type(tmp_path, monkeypatch):
    cards = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.5"}
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=address)] for name, address in cards.items()}
    monkeypatch.setattr(_startup.psutil, "net_if_addrs", lambda: found)
    settings = Settings(folder=tmp_path, zone=UTC, motion_model=None, sound_model=None, token="abcdefghjkmn")
    shown, hidden = (" ".join(_startup.greeting("0.0.0.0", 8000, settings, token_is_in=at)) for at in (None, "FILE"))
    assert " http://192.168.1.5:8000/data?token=abcdefghjkmn " in shown
    assert "FILE" in hidden
    assert "abcdefghjkmn" not in hidden
