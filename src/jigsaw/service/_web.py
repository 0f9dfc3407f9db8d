"""What browsers need of the server: the live page, an allowed origin for a page elsewhere, and HTTPS."""

import base64
import hashlib
import json
import re
import ssl
from importlib.resources import files
from pathlib import Path

from starlette.requests import Request

from .._base.drawing import palette
from ..errors import InputError

_ORIGIN = re.compile(r"(?P<scheme>https?)://(?P<host>[a-z0-9._-]+|\[[0-9a-f:]+\])(?::(?P<port>[0-9]{1,5}))?/?")
_DEFAULT_PORTS = {"http": "80", "https": "443"}
PREFLIGHT = {
    "access-control-allow-methods": "POST",
    "access-control-allow-headers": "authorization, content-type, content-encoding",
    "access-control-allow-private-network": "true",
    "access-control-max-age": "600",
}


def checked_origin(text: str) -> str:
    """As a browser writes it in the header Origin."""
    found = _ORIGIN.fullmatch(text.lower())
    if not found:
        example = "such as https://example.org, with no path or wildcard"
        raise InputError(f"--allow-origin takes the scheme, host and any port of one site, {example}; got {text!r:.80}")
    scheme, host, port = found.groups()
    return f"{scheme}://{host}" if port in (None, _DEFAULT_PORTS[scheme]) else f"{scheme}://{host}:{port}"


def allowed_origin(request: Request, origins: frozenset[str]) -> str | None:
    """The request's origin, if it is allowed. Another site may only send batches, and never read or delete."""
    if origins and request.scope["path"] == "/v1/batch" and (origin := request.headers.get("origin")) in origins:
        return origin
    return None


def check_certificate(certificate: Path | None, key: Path | None) -> None:
    if certificate is None:
        if key is not None:
            raise InputError("--key needs --cert")
        return
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except ssl.SSLError as error:
        needed = "a certificate and its own private key, in PEM and without a password"
        raise InputError(f"cannot serve HTTPS with {certificate}: --cert and --key must hold {needed}") from error
    except OSError as error:
        files = f"{certificate} or {key}" if key else certificate
        raise InputError(f"cannot read {files}: {error.strerror}") from error


def live_page() -> tuple[str, str]:
    """The HTML, which holds no data, and a content security policy that lets its script reach only this server."""
    html, style, code = (
        (files(__package__) / "page" / f"live.{kind}").read_text("utf-8") for kind in ("html", "css", "js")
    )
    script = f"const PALETTE = {json.dumps({'known': palette.KNOWN, 'spare': palette.SPARE})};\n{code}"
    html = html.replace("<style></style>", f"<style>{style}</style>")
    html = html.replace("<script></script>", f'<script type="module">{script}</script>')
    policy = (
        f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
    return html, policy


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
