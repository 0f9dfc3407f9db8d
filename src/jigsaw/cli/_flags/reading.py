"""The flags that every command which reads recordings shares."""

import re
from typing import Annotated, Any

import typer

from ...errors import InputError
from ...io import ReadOptions
from . import with_flags

_PANEL = "Reading (only where a file leaves it open)"
Recordings = Annotated[list[str], typer.Argument(metavar="PATH", help="The files, folder or zip of one recording.")]


def _flag(name: str, metavar: str | None, help: str, *aliases: str) -> Any:
    return typer.Option(name, *aliases, metavar=metavar, help=help, rich_help_panel=_PANEL, show_default=False)


def _reading(
    tz: Annotated[
        str | None, _flag("--tz", "ZONE", "Zone of local times, such as Europe/Paris or +01:00.", "--timezone")
    ] = None,
    columns: Annotated[
        str | None,
        _flag(
            "--columns",
            "ROLE=NAME,...",
            "Columns by name or number from 1. Roles: time, date, x, y, z, lat, lon, accuracy, speed.",
        ),
    ] = None,
    unit: Annotated[
        str | None, _flag("--unit", "UNIT", "Of acceleration: g, m/s2, mg, cm/s2, ft/s2, g/64 or counts.")
    ] = None,
    gravity: Annotated[bool | None, _flag("--gravity/--no-gravity", None, "Whether gravity is included.")] = None,
    rate: Annotated[float | None, _flag("--rate", "HZ", "Take rows of acceleration as evenly spaced.")] = None,
    time_unit: Annotated[str | None, _flag("--time-unit", "UNIT", "Of times: s, ms, us, ns, min or h.")] = None,
    date_order: Annotated[
        str | None, _flag("--date-order", "ORDER", "Of dates like 01/02/24: dmy, mdy or ymd.")
    ] = None,
    device: Annotated[str | None, _flag("--device", "ID", "The device or person to take from a mixed file.")] = None,
    position: Annotated[str | None, _flag("--position", "PLACE", "Where the device was worn: wrist or other.")] = None,
) -> ReadOptions:
    return ReadOptions(
        tz=tz,
        columns=None if columns is None else _columns(columns),
        unit=unit,
        gravity=gravity,
        rate=rate,
        time_unit=time_unit,
        date_order=date_order,
        device=device,
        position=position,
    )


with_reading_flags = with_flags("reading", _reading)


def _columns(text: str) -> dict[str, str | int]:
    pairs = [part.partition("=") for part in re.split(r",(?= *\w+ *=)", text)]  # a name can hold a comma
    if not all(role.strip() and name.strip() for role, _, name in pairs):
        raise InputError(f"--columns takes ROLE=NAME pairs, as in time=ts,x=ax,y=ay,z=az; got {text!r}")
    return {role.strip().lower(): name.strip() for role, _, name in pairs}
