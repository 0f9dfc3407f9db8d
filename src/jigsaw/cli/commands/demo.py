"""`jigsaw demo`."""

from pathlib import Path
from typing import Annotated

import typer

from ..describing import one_line, print_lines
from ..summary import analyze_and_print


def command(
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the results go.")] = Path(
        "jigsaw-demo"
    ),
) -> None:
    """Simulate a short morning and analyse it. Needs no file and no network."""
    from ...apps.simulation import day

    folder = out / "simulated-recording"
    files = day.record(folder)
    minutes = sum(scene.minutes for scene in day.MORNING)
    print_lines(
        [
            f"This is a simulated morning of {minutes:g} minutes, not a real recording: a shower and the vacuuming,",
            "a bicycle ride to work, typing and a talk, a bus, a run and another talk.",
            one_line(f"Its files are in {folder}."),
            "",
        ]
    )
    analyze_and_print(files, out)
