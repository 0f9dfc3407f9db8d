"""What the other packages may use of `service` beside its public names. Users are promised none of it."""

from ._server import serve
from ._settings import Settings
