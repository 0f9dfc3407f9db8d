"""How a server is set up, and how it says no."""

from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

from ..errors import JigsawError
from ..models import Model


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The flags of `jigsaw serve`, whose help describes each."""

    folder: Path
    zone: tzinfo
    motion_model: Model
    sound_model: Model
    token: str | None = field(default=None, repr=False)
    admin_token: str | None = field(default=None, repr=False)
    origins: frozenset[str] = frozenset()
    certificate: Path | None = None
    key: Path | None = None
    keep_audio: bool = False
    late_s: float = 3600.0
    idle_s: float = 120.0
    slow_s: float = 20.0
    max_body_bytes: int = 4_000_000
    max_rate_hz: float = 20.0
    max_devices: int = 1000
    max_streams: int = 100

    @property
    def history(self) -> Path:
        return self.folder / "history.sqlite"

    @property
    def rooms(self) -> Path:
        return self.folder / "rooms.sqlite"

    @property
    def audio(self) -> Path:
        return self.folder / "audio"


class Refusal(JigsawError):
    """A request that is turned down with an HTTP `status`, and that may be sent again after `retry_s`."""

    def __init__(self, status: int, reason: str, retry_s: float | None = None) -> None:
        super().__init__(reason)
        self.status, self.retry_s = status, retry_s
