"""What the other packages may use of `service` beside its public names. Users are promised none of it."""

from ._address import greeting, listen, token_for
from ._folder import make_private
from ._rules import checked_token
from ._server import run_server
from ._settings import Settings
from ._web import check_certificate, checked_origin

__all__ = [
    "Settings",
    "check_certificate",
    "checked_origin",
    "checked_token",
    "greeting",
    "listen",
    "make_private",
    "run_server",
    "token_for",
]
