"""`jigsaw analyze`."""

from typing import Annotated, Any

import typer

from ...errors import InputError
from ...io import ReadOptions
from .._flags.analysis import OutFlag, with_analysis_flags
from .._flags.reading import Recordings, with_reading_flags
from .._terminal.summary import analyze_and_print


@with_reading_flags
@with_analysis_flags
def command(
    paths: Recordings,
    out: OutFlag = "jigsaw-results",
    calibration: Annotated[str | None, typer.Option(metavar="FILE", help="A file from jigsaw calibrate.")] = None,
    *,
    analysis: dict[str, Any],
    export: Annotated[
        list[str] | None, typer.Option(metavar="gpx,ics", help="Also write travel.gpx, or diary.ics for a calendar.")
    ] = None,
    reading: ReadOptions,
) -> None:
    """Find the activities, sounds, places and trips in a recording."""
    if not out:
        raise InputError("-o is empty; name a folder for the results")
    analyze_and_print(paths, out, calibration=calibration, export=export or (), **analysis, **reading)
