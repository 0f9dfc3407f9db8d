"""The flags of the commands that analyse recordings."""

from typing import Annotated, Any

import typer

from . import with_flags

OutFlag = Annotated[str, typer.Option("--out", "-o", metavar="DIR", help="Where the results go.")]
ModelFlag = Annotated[str, typer.Option(metavar="MODEL", help="A shipped model's name, or a file from jigsaw train.")]

_PROFILE = "TOML with sex, weight_kg, height_cm, age and vehicle, for calories and carbon."
_PLACES = "TOML that names places, with lines like Gym = [47.3769, 8.5417]."
_CORRECTIONS = "A table of start, end, mode and place, which outranks the sensors."
_EPOCH = "The length of an epoch, which divides 60; 5 by default."
_CUT_POINTS = "For intensity: a set like wrist, child-hip or geneactiv-wrist, or mg like 45,100,430."
_VALID_HOURS = "The waking wear, or a phone's data, that makes a day valid."
_DAY_PARTS = "Also give figures hourly, or for parts like school=8:30-15,night=22-6."
_SLEEP_DIARY = "A table of times in bed, which guides the search for each night."
_COORDINATES = "Leave latitudes, longitudes and maps out, for sharing."


def measure_flag(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Measures")


def _analysis(
    motion_model: ModelFlag = "default",
    sound_model: ModelFlag = "default",
    profile: Annotated[str | None, typer.Option(metavar="FILE", help=_PROFILE)] = None,
    places: Annotated[str | None, typer.Option(metavar="FILE", help=_PLACES)] = None,
    corrections: Annotated[str | None, typer.Option(metavar="FILE", help=_CORRECTIONS)] = None,
    stay_radius_m: Annotated[
        float, measure_flag("--stay-radius", "METRES", "The radius within which a stay keeps.")
    ] = 100.0,
    min_stay_s: Annotated[float, measure_flag("--min-stay", "SECONDS", "The shortest stop that is a stay.")] = 300.0,
    epoch_s: Annotated[int | None, measure_flag("--epoch", "SECONDS", _EPOCH)] = None,
    cut_points: Annotated[str | None, measure_flag("--cut-points", "SET", _CUT_POINTS)] = None,
    valid_hours: Annotated[float, measure_flag("--valid-hours", "HOURS", _VALID_HOURS)] = 10.0,
    day_parts: Annotated[str | None, measure_flag("--day-parts", "PARTS", _DAY_PARTS)] = None,
    periods: Annotated[
        str | None, measure_flag("--periods", "FILE", "A table of each participant's start and end.")
    ] = None,
    leave_out: Annotated[str | None, measure_flag("--leave-out", "FILE", "A table of times to leave out.")] = None,
    sleep_diary: Annotated[str | None, measure_flag("--sleep-diary", "FILE", _SLEEP_DIARY)] = None,
    coordinates: Annotated[bool, measure_flag("--coordinates/--no-coordinates", None, _COORDINATES)] = True,
) -> dict[str, Any]:
    """Each is named as the keyword of `analyze` and `batch`."""
    return locals()


with_analysis_flags = with_flags("analysis", _analysis)
