"""`jigsaw serve`."""

import logging
import os
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Annotated, Any

import typer

from ..._base.checks import integer, number
from ..._base.loading import require
from ...io.internal import find_zone
from .._flags.analysis import ModelFlag
from .._terminal.streams import printable

_TOKEN_HELP = "Needed to read and to write; else JIGSAW_TOKEN. Beyond loopback, one is made if there is none."
_ADMIN_HELP = "Needed to export or delete a device, which the phones' token cannot; else JIGSAW_ADMIN_TOKEN."
_ORIGIN_HELP = "A site whose pages may send batches, such as https://example.org. Repeat it for more."


def _limit(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="Limits")


def command(
    folder: Annotated[Path, typer.Option("--dir", metavar="DIR", help="Where the history is kept.")] = Path(
        "jigsaw-server"
    ),
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="0.0.0.0 lets phones in.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", help="0 takes any free one.")] = 8000,
    token: Annotated[str | None, typer.Option(metavar="TEXT", help=_TOKEN_HELP)] = None,
    admin_token: Annotated[str | None, typer.Option(metavar="TEXT", help=_ADMIN_HELP)] = None,
    tz: Annotated[str | None, typer.Option(metavar="ZONE", help="Of the days; else this computer's.")] = None,
    motion_model: ModelFlag = "default",
    sound_model: ModelFlag = "default",
    keep_audio: Annotated[bool, typer.Option("--keep-audio", help="Save the sound that is sent, as WAV.")] = False,
    late_s: Annotated[float, _limit("--late", "SECONDS", "How long raw readings wait for late messages.")] = 3600,
    idle_s: Annotated[float, _limit("--idle", "SECONDS", "A device silent this long is flushed and freed.")] = 120,
    slow_s: Annotated[float, _limit("--slow", "SECONDS", "How long a client may take to send or to read.")] = 20,
    max_body_mb: Annotated[float, _limit("--max-body", "MB", "The size of a message, also once unzipped.")] = 4,
    max_rate_hz: Annotated[float, _limit("--max-rate", "HZ", "Messages a second from one device.")] = 20,
    max_devices: Annotated[int, _limit("--max-devices", "N", "Devices sending at once.")] = 1000,
    max_streams: Annotated[int, _limit("--max-streams", "N", "Event streams open at once.")] = 100,
    allow_origin: Annotated[list[str] | None, typer.Option(metavar="URL", help=_ORIGIN_HELP)] = None,
    cert: Annotated[Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this PEM certificate.")] = None,
    key: Annotated[Path | None, typer.Option(metavar="FILE", help="Its private key, if that is apart.")] = None,
) -> None:
    """Take live readings from phones, and serve their activity and its history."""
    require("live", "jigsaw serve", "starlette", "uvicorn", "httptools", "psutil", "tzlocal")
    from ...models.internal import resolve_model
    from ...service.internal import Settings, serve

    if token is None:  # read here, since Typer 0.26.0 ignores an option's variable and the server would be open
        token = os.environ.get("JIGSAW_TOKEN") or None
    if admin_token is None:
        admin_token = os.environ.get("JIGSAW_ADMIN_TOKEN") or None
    settings = Settings(
        folder=folder,
        token=token,
        keep_audio=keep_audio,
        origins=frozenset(allow_origin or ()),
        certificate=cert,
        key=key,
        admin_token=admin_token,
        zone=_own_zone() if tz is None else find_zone(tz),
        motion_model=resolve_model(motion_model, "motion"),
        sound_model=resolve_model(sound_model, "sound"),
        late_s=number("--late", late_s, 0.1, 1e9),
        idle_s=number("--idle", idle_s, 0.1, 86_400),
        slow_s=number("--slow", slow_s, 0.1, 3600),
        max_body_bytes=round(1e6 * number("--max-body", max_body_mb, 0.001, 64)),
        max_rate_hz=number("--max-rate", max_rate_hz, 0.001, 1e6),
        max_devices=integer("--max-devices", max_devices, 1, 100_000),
        max_streams=integer("--max-streams", max_streams, 1, 100_000),
    )
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    serve(host, integer("--port", port, 0, 65_535), settings, lambda text: print(printable(text), flush=True))
    print(printable(f"Stopped. All that was acknowledged is in {settings.history}."))


def _own_zone() -> tzinfo:
    import tzlocal

    try:
        return find_zone(tzlocal.get_localzone_name() or "UTC")
    except (LookupError, ValueError, OSError):
        return UTC  # the greeting names the zone
