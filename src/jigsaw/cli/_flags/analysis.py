"""The flags of the commands that analyse recordings."""

from typing import Annotated, Any

import typer

OutFlag = Annotated[str, typer.Option("--out", "-o", metavar="DIR", help="Where the results go.")]
ModelFlag = Annotated[str, typer.Option(metavar="MODEL", help="A shipped model's name, or a file from jigsaw train.")]
ProfileFlag = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="TOML with sex, weight_kg, height_cm, age and vehicle, for calories and carbon."),
]
CorrectionsFlag = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A table of start, end, mode and place, which outranks the sensors."),
]
PlacesFlag = Annotated[
    str | None, typer.Option(metavar="FILE", help="TOML that names places, with lines like Gym = [47.3769, 8.5417].")
]


def _flag(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Measures")


StayRadiusFlag = Annotated[float, _flag("--stay-radius", "METRES", "The radius within which a stay keeps.")]
MinStayFlag = Annotated[float, _flag("--min-stay", "SECONDS", "The shortest stop that is a stay.")]
EpochFlag = Annotated[
    int | None, _flag("--epoch", "SECONDS", "The length of an epoch, which divides 60; 5 by default.")
]
CutPointsFlag = Annotated[
    str | None,
    _flag(
        "--cut-points", "SET", "For intensity: a set like wrist, child-hip or geneactiv-wrist, or mg like 45,100,430."
    ),
]
ValidHoursFlag = Annotated[
    float, _flag("--valid-hours", "HOURS", "The waking wear, or a phone's data, that makes a day valid.")
]
CoordinatesFlag = Annotated[
    bool, _flag("--coordinates/--no-coordinates", None, "Leave latitudes, longitudes and maps out, for sharing.")
]
DayPartsFlag = Annotated[
    str | None, _flag("--day-parts", "PARTS", "Also give figures hourly, or for parts like school=8:30-15,night=22-6.")
]
PeriodsFlag = Annotated[str | None, _flag("--periods", "FILE", "A table of each participant's start and end.")]
LeaveOutFlag = Annotated[str | None, _flag("--leave-out", "FILE", "A table of times to leave out.")]
SleepDiaryFlag = Annotated[
    str | None, _flag("--sleep-diary", "FILE", "A table of times in bed, which guides the search for each night.")
]
MinValidDaysFlag = Annotated[
    int, _flag("--min-valid-days", "N", "The valid days, or nights, that a participant's means need.")
]
