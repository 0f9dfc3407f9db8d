"""`jigsaw batch`."""

import csv
import logging
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...errors import JigsawError
from ...io import ReadOptions
from .._flags.analysis import OutFlag, measure_flag, with_analysis_flags
from .._flags.reading import with_reading_flags
from .._interrupts import INTERRUPTED
from .._terminal.describing import counted, one_line, print_lines, remark_lines
from .._terminal.progress import progress_bar, warnings_in_result

if TYPE_CHECKING:
    from ...apps import Participant, Study

_MOST_LISTED = 20
_MIN_VALID_DAYS_HELP = "The valid days, or nights, that a participant's means need."
_OVERRIDES_HELP = 'TOML with the options of single participants, in lines like p01.tz = "Europe/Paris".'


@with_reading_flags
@with_analysis_flags
def command(
    study: Annotated[str, typer.Argument(metavar="STUDY", help="Holds a folder a participant, or AWARE's tables.")],
    out: OutFlag = "jigsaw-study",
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes to use; one a core by default.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    *,
    analysis: dict[str, Any],
    min_valid_days: Annotated[int, measure_flag("--min-valid-days", "N", _MIN_VALID_DAYS_HELP)] = 1,
    overrides: Annotated[str | None, typer.Option(metavar="FILE", help=_OVERRIDES_HELP)] = None,
    reading: ReadOptions,
) -> None:
    """Analyse every participant of a study, and make one table of their days."""
    from ...apps import batch

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # how a job queue says Ctrl-C
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
    if scheduler is not None:
        logging.disable()  # Dask logs tracebacks of what is reported here in a line
    try:
        with warnings_in_result(), progress_bar("Analysing") as progress:
            found = batch(
                study,
                out,
                workers=workers,
                scheduler=scheduler,
                min_valid_days=min_valid_days,
                overrides=overrides,
                progress=progress,
                on_participant=None if sys.stderr.isatty() else _log_progress,
                **analysis,
                **reading,
            )
    except KeyboardInterrupt:
        print("jigsaw: interrupted; what was finished is kept, and the same command goes on", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    print_lines(_lines(found, out))
    if found.failed:
        everyone = counted(len(found.participants), "participant")
        raise JigsawError(f"{len(found.failed)} of {everyone} failed; mend or remove their files, and run this again")


def _log_progress(found: "Participant") -> None:
    """Progress for a log file, where there is no bar."""
    print_lines([one_line(f"{found.name}: {counted(found.days, 'day') if found.folder else found.status}")])
    sys.stdout.flush()


def _lines(study: "Study", out: str) -> Iterator[str]:
    everyone, reused = study.participants, sum(found.reused for found in study.participants)
    counts = {"analysed": len(everyone) - reused - len(study.failed), "up to date": reused, "failed": len(study.failed)}
    tally = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    days = counted(sum(found.days for found in everyone), "participant-day")
    yield f"{counted(len(everyone), 'participant')}{tally and f' ({tally})'}, {days}"
    yield from _validity_lines(out)
    yield from remark_lines({"notes": study.notes, "warnings": study.warnings})
    doubts = [f"Warning, {found.name}: {text}" for found in everyone for text in found.warnings]
    for lines in (doubts, [f"Failed, {found.name}: {found.cause}" for found in study.failed]):
        yield from (one_line(line.replace("\n ", "")) for line in lines[:_MOST_LISTED])
        if len(lines) > _MOST_LISTED:
            yield f"participants.csv lists {len(lines) - _MOST_LISTED:,} more."
    yield one_line(
        f"Wrote days.csv, the other tables and a folder for each participant to {out}; start at overview.html"
    )


def _validity_lines(out: str) -> Iterator[str]:
    with open(Path(out, "days.csv"), newline="", encoding="utf-8") as file:
        flags = [row.get("valid_day") == "1" for row in csv.DictReader(file)]
    if flags and not any(flags):
        yield "No day has enough data to be valid, so the means are empty; --valid-hours sets how much is enough."
    elif flags:
        yield f"Valid days: {sum(flags):,} of {len(flags):,}"
