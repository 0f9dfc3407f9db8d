"""What comes before serving: the socket, a private folder, the token, and what to tell the user."""

import errno
import os
import secrets
import socket
import stat
import sys
from pathlib import Path

import psutil

from ..errors import InputError, OutputError
from ._guard import is_loopback
from ._rules import checked_token
from ._settings import Settings
from ._times import zone_name

BACKLOG = 2048
_EASY_TO_TYPE = "abcdefghjkmnpqrstuvwxyz23456789"
_TOKEN_LENGTH = 16  # 79 bits
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "vEthernet")
_DATABASES = ("history.sqlite", "rooms.sqlite")
_OWN_NAMES = {"token", "audio", *(name + end for name in _DATABASES for end in ("", "-wal", "-shm", "-journal"))}
_OTHERS = stat.S_IRWXG | stat.S_IRWXO


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=BACKLOG, dualstack_ipv6=host == "::")
    except (OSError, ValueError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        if number == errno.EADDRINUSE:
            raise InputError(f"port {port} is in use; stop the program that has it, or give another --port") from error
        cause = os.strerror(number) if number > 0 else error
        raise InputError(f"cannot listen on {host} port {port}: {cause}; check --host and --port") from error
    # Accepted sockets inherit this. Without it an answer's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def token_for(address: str, given: str | None, folder: Path) -> str | None:
    """Beyond loopback there is always one. It is made once and kept, so that phones go on working after a restart."""
    if given is not None:
        return checked_token(given)
    if is_loopback(address):
        return None
    file = folder / "token"
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        if not file.exists() or not file.stat().st_size:
            file.touch(0o600)
            file.write_text("".join(secrets.choice(_EASY_TO_TYPE) for _ in range(_TOKEN_LENGTH)) + "\n")
        return checked_token(file.read_text("utf-8-sig", "replace").strip())
    except OSError as error:
        raise OutputError(f"cannot keep a token in {file}: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{file}: {error}; delete the file to get a new one") from error


def greeting(address: str, port: int, settings: Settings, *, token_is_in: str | None) -> list[str]:
    """With `token_is_in`, the token is named and not shown."""
    scheme = "https" if settings.certificate else "http"
    first, *others = (f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}" for host in _hosts(address))
    token = settings.token and ("TOKEN" if token_is_in else settings.token)
    lines = [
        f"Live page: {first}/" + (f"#token={token}" if token else ""),
        f"History:   {settings.history}, with days in the zone {zone_name(settings.zone)}",
        "",
    ]
    if is_loopback(address):
        lines += [
            f"Push URL:  {first}/data" + (f"?token={token}" if token else ""),
            "Only this computer can reach it. For a phone, run: jigsaw serve --host 0.0.0.0",
        ]
    else:
        lines += [
            "On a phone on the same network, in the free app Sensor Logger:",
            "  1. Switch on Accelerometer and Gravity, and Location if you want trips.",
            "  2. In the settings (the gear), under Data Streaming, switch on HTTP Push. As the Push URL, type:",
            "",
            f"       {first}/data?token={token}",
            "",
            '  3. "Tap to Test Pushing" should answer 200. Start recording, and open the live page.',
            "For trips alone, give OwnTracks or Overland the same URL, or GPSLogger this one:",
            f"       {first}/log?token={token}&lat=%LAT&lon=%LON&time=%TIME&acc=%ACC",
        ]
        if others:
            lines.append(f"If the phone cannot reach that, this computer is also {', '.join(others)}")
    if token and token_is_in:
        lines += [f"TOKEN stands for the token in {token_is_in}. It is shown only on a terminal."]
    return [*lines, "Ctrl-C stops the server."]


def _hosts(address: str) -> list[str]:
    """The addresses that reach a server bound to `address`, those of a home network first."""
    if address not in ("0.0.0.0", "::"):
        return [address]
    found = [
        (name.startswith(_VIRTUAL), not one.address.startswith("192.168."), one.address)
        for name, addresses in psutil.net_if_addrs().items()
        for one in addresses
        if one.family == socket.AF_INET and not one.address.startswith(("127.", "169.254."))
    ]
    return [host for *_, host in sorted(found)] or ["localhost"]


def make_private(folder: Path, keep_audio: bool) -> list[str]:
    """Make the folder if need be, and close it to other users. Returns a line for each thing that was open.

    A folder that also holds other files is left as it is, and only the server's own are closed.
    """
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        for name in _DATABASES:  # SQLite gives its journals the mode of their database
            if not (folder / name).exists():
                (folder / name).touch(0o600)
        if keep_audio:
            (folder / "audio").mkdir(0o700, exist_ok=True)
        entries = sorted(folder.iterdir())
        own = [path for path in entries if path.name in _OWN_NAMES]
        closed = [path for path in ([folder, *own] if own == entries else own) if _close(path)]
    except OSError as error:
        raise OutputError(f"cannot keep a private history in {folder}: {error.strerror}; give another --dir") from error
    return [f"Other users could read {path}; now only its owner can." for path in closed]


def _close(path: Path) -> bool:
    mode = stat.S_IMODE(path.stat().st_mode)
    if sys.platform == "win32" or not mode & _OTHERS:
        return False
    path.chmod(mode & ~_OTHERS)
    return True
