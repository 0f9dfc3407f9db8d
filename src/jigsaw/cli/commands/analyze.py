"""`jigsaw analyze`."""

from typing import Annotated

import typer

from ...errors import InputError
from ...io import ReadOptions
from ..reading import with_reading_flags
from ..summary import analyze_and_print

_MODEL_HELP = "default, paper, or a file from jigsaw train."
_PROFILE_HELP = "TOML with sex, weight_kg, height_cm, age and vehicle, for calories and carbon."


@with_reading_flags
def command(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="The files, folder or zip of one recording.")],
    out: Annotated[str, typer.Option("--out", "-o", metavar="DIR", help="Where the results go.")] = "jigsaw-results",
    calibration: Annotated[str | None, typer.Option(metavar="FILE", help="A file from jigsaw calibrate.")] = None,
    motion_model: Annotated[str, typer.Option(metavar="MODEL", help=_MODEL_HELP)] = "default",
    sound_model: Annotated[str, typer.Option(metavar="MODEL", help=_MODEL_HELP)] = "default",
    profile: Annotated[str | None, typer.Option(metavar="FILE", help=_PROFILE_HELP)] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Find the activities, sounds, places and trips in a recording."""
    if not out:
        raise InputError("-o is empty; name a folder for the results")
    models = {"motion_model": motion_model, "sound_model": sound_model}
    analyze_and_print(paths, out, calibration=calibration, profile=profile, **models, **reading)
