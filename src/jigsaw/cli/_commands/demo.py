"""`jigsaw demo`."""

from pathlib import Path
from typing import Annotated

import typer

from .._terminal.describing import one_line, print_lines
from .._terminal.summary import analyze_and_print


def command(
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the results go.")] = Path(
        "jigsaw-demo"
    ),
) -> None:
    """Simulate a short morning and analyse it. Needs no file and no network."""
    from ...apps import Profile
    from ...apps.internal import MORNING, record_morning

    folder = out / "simulated-recording"
    files = record_morning(folder)
    minutes = sum(scene.minutes for scene in MORNING)
    print_lines(
        [
            f"This is a simulated morning of {minutes:g} minutes, not a real recording: a shower and the vacuuming,",
            "a bicycle ride to work, typing and a talk, a bus, a run and another talk.",
            "Calories and carbon are for a made-up woman of 35, 65 kg and 168 cm.",
            one_line(f"Its files are in {folder}."),
            "",
        ]
    )
    profile = Profile(sex="female", weight_kg=65, height_cm=168, age=35, vehicle="bus")
    analyze_and_print(files, out, profile=profile, title="A simulated morning, not a real recording")
