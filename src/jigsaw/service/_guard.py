"""Who may ask: the token, and the checks that keep other web sites out."""

import base64
import hmac
import ipaddress
import re

from starlette.requests import Request
from starlette.types import Scope

from ._settings import Refusal

_HOST = re.compile(r"(?:\[(?P<six>[^]]+)\]|(?P<name>[^:]+))(?::\d+)?")
_PROXY_MARKS = frozenset(
    (b"forwarded", b"via", b"x-real-ip", b"x-client-ip", b"true-client-ip", b"cf-connecting-ip", b"x-original-host")
)
HEADER_BYTES = 65_536


def is_loopback(host: str) -> bool:
    """By the name alone. What a name resolves to is up to whoever owns it."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def check(request: Request, token: str | None, admin_token: str | None, *, is_allowed_site: bool) -> None:
    scope = request.scope
    _check_size(scope)
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in reversed(scope["headers"])}
    host = headers.get("host", "")
    # The page holds no data, so that it can ask for the token, and a link to it can be followed.
    is_page = request.method == "GET" and scope["path"] == "/"
    if token is None:
        address = _HOST.fullmatch(host)
        # A site that has pointed its own name at this computer (DNS rebinding) still sends that name.
        if not address or not is_loopback(address["six"] or address["name"]):
            raise Refusal(403, "without a token, the server answers only to localhost; start it with --token")
        if any(name in _PROXY_MARKS or name.startswith(b"x-forwarded") for name, _ in scope["headers"]):
            raise Refusal(403, "behind a proxy, the server needs a token; start it with --token")
    foreign = headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
    if "origin" in headers:
        foreign |= headers["origin"].partition("://")[2].lower() != host.lower()
    if foreign and not is_allowed_site and not (is_page and headers.get("sec-fetch-dest") == "document"):
        raise Refusal(403, "other web sites may not use this server")
    if is_allowed_site and request.method == "OPTIONS":  # a browser's preflight never has the token
        return
    is_for_admin = request.method == "DELETE" or scope["path"] == "/v1/export"
    if is_for_admin and admin_token is not None:
        if not _offers(request, headers, admin_token):
            raise Refusal(401, "exporting and deleting need the server's --admin-token")
    elif token is not None and not is_page and not _offers(request, headers, token):
        ways = "send Authorization: Bearer TOKEN, give it as the app's password, or add ?token=TOKEN"
        raise Refusal(401, f"the token is missing or wrong; {ways}")
    elif is_for_admin and token is not None:  # every phone has that token, so it says nothing of whose data this is
        raise Refusal(403, "the phones' token cannot export or delete; start the server with --admin-token")


def _offers(request: Request, headers: dict[str, str], token: str) -> bool:
    authorization = headers.get("authorization", "")
    given = authorization.rpartition(" ")[2], basic_login(authorization)[1], request.query_params.get("token", "")
    return any(hmac.compare_digest(offered.encode(errors="replace"), token.encode()) for offered in given)


def basic_login(authorization: str) -> tuple[str, str]:
    """The user and the password of Basic authentication, or empty texts."""
    scheme, _, encoded = authorization.partition(" ")
    if scheme.lower() != "basic":
        return "", ""
    try:
        user, _, password = base64.b64decode(encoded).decode(errors="replace").rpartition(":")
    except ValueError:
        return "", ""
    return user, password


def _check_size(scope: Scope) -> None:
    size = len(scope["path"]) + len(scope["query_string"])
    for name, value in scope["headers"]:
        size += len(name) + len(value) + len(b": \r\n")
    if size > HEADER_BYTES:
        raise Refusal(431, f"the address and headers are over {HEADER_BYTES:,} bytes")
