"""What the other packages may use of `service` beside its public names. Users are promised none of it."""

from ._rules import checked_token
from ._server import serve
from ._settings import Settings
from ._web import check_certificate, checked_origin
