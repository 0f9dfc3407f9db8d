"""The live page: one file with no data in it, whose script may reach only this server."""

import base64
import hashlib
import json
from importlib.resources import files

from .._base.drawing import palette


def build() -> tuple[str, str]:
    """The HTML and its content security policy."""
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
