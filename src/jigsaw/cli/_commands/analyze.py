"""`jigsaw analyze`."""

from typing import Annotated

import typer

from ...errors import InputError
from ...io import ReadOptions
from .._flags.analysis import (
    CoordinatesFlag,
    CorrectionsFlag,
    CutPointsFlag,
    DayPartsFlag,
    EpochFlag,
    LeaveOutFlag,
    MinStayFlag,
    ModelFlag,
    OutFlag,
    PeriodsFlag,
    PlacesFlag,
    ProfileFlag,
    SleepDiaryFlag,
    StayRadiusFlag,
    ValidHoursFlag,
)
from .._flags.reading import with_reading_flags
from .._terminal.summary import analyze_and_print


@with_reading_flags
def command(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="The files, folder or zip of one recording.")],
    out: OutFlag = "jigsaw-results",
    calibration: Annotated[str | None, typer.Option(metavar="FILE", help="A file from jigsaw calibrate.")] = None,
    motion_model: ModelFlag = "default",
    sound_model: ModelFlag = "default",
    profile: ProfileFlag = None,
    places: PlacesFlag = None,
    corrections: CorrectionsFlag = None,
    stay_radius: StayRadiusFlag = 100.0,
    min_stay: MinStayFlag = 300.0,
    epoch: EpochFlag = None,
    cut_points: CutPointsFlag = None,
    valid_hours: ValidHoursFlag = 10.0,
    day_parts: DayPartsFlag = None,
    periods: PeriodsFlag = None,
    leave_out: LeaveOutFlag = None,
    sleep_diary: SleepDiaryFlag = None,
    coordinates: CoordinatesFlag = True,
    export: Annotated[
        list[str] | None, typer.Option(metavar="gpx,ics", help="Also write travel.gpx, or diary.ics for a calendar.")
    ] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Find the activities, sounds, places and trips in a recording."""
    if not out:
        raise InputError("-o is empty; name a folder for the results")
    analyze_and_print(
        paths,
        out,
        calibration=calibration,
        profile=profile,
        places=places,
        corrections=corrections,
        motion_model=motion_model,
        sound_model=sound_model,
        stay_radius_m=stay_radius,
        min_stay_s=min_stay,
        epoch_s=epoch,
        cut_points=cut_points,
        valid_hours=valid_hours,
        day_parts=day_parts,
        periods=periods,
        leave_out=leave_out,
        sleep_diary=sleep_diary,
        coordinates=coordinates,
        export=export or (),
        **reading,
    )
