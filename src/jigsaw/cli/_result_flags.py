"""The flags that the commands which analyse recordings share."""

from typing import Annotated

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
