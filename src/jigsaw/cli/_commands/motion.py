"""`jigsaw motion rates` and `jigsaw motion votes`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from ..._base.checks import integer, naming
from ...errors import InputError
from ...io import ReadOptions
from ...io.internal import listing
from ...timeline import Timeline
from .._files import acceleration_in
from .._flags.analysis import ModelFlag
from .._flags.learning import Reuse
from .._flags.reading import Recordings, with_reading_flags
from .._terminal.describing import counted, duration, one_line, print_lines
from .._terminal.progress import printed_warnings, progress_bar

command = typer.Typer(no_args_is_help=True, help="Try rate advice or voting on a recording of acceleration.")

_TOO_SHORT = "no unbroken stretch is long enough to label; record for a minute or more"


@command.command()
@with_reading_flags
def rates(
    paths: Recordings,
    plan: Annotated[str, typer.Option(metavar="NAME", help="default, vo or vo-paper.")] = "default",
    model: Annotated[str, typer.Option(metavar="MODEL", help="By default, the one that the plan was made for.")] = "",
    *,
    reading: ReadOptions,
) -> None:
    """Replay a recording at the advised sampling rates, and say what that saves and changes."""
    from ...motion import MotionPipeline, RateAdvisor, replay_rates

    chosen, model = RateAdvisor(plan).plan, model or plan.partition("-")[0]
    with printed_warnings(), progress_bar("Replaying"):
        xyz, t, gravity = acceleration_in(paths, reading)
        with naming(listing(paths)):
            whole = MotionPipeline(model=model, gravity=gravity).process(xyz, t)
            if not len(whole):
                raise InputError(_TOO_SHORT)
            replay = replay_rates(xyz, t, plan=chosen, model=model, gravity=gravity)
    spent = sorted(replay.seconds.items(), key=lambda item: -item[1])
    lines = [
        f"Plan {plan}, model {model}: {replay.mean_rate_hz:.1f} Hz on average",
        *(f"  {one.rate_hz:g} Hz{f', {one.features}' * bool(one.features)}: {duration(s)}" for one, s in spent),
        f"Saves {replay.saving:.1%} of the energy of 50 Hz with all features, by a Galaxy Note's figures",
        f"{_agreement(whole, replay.timeline):.1%} of the labels are those that every sample gives",
    ]
    print_lines(map(one_line, lines))


@command.command()
@with_reading_flags
def votes(
    paths: Recordings,
    out: Annotated[str, typer.Option("--out", "-o", metavar="DIR", help="Where the tables go.")] = "jigsaw-votes",
    model: ModelFlag = "garakani",
    voters: Annotated[int, typer.Option(metavar="N", help="Instant results in a vote; an even number.")] = 8,
    reuse: Reuse = None,
    *,
    reading: ReadOptions,
) -> None:
    """Write each instant result, and each smooth result with its vote counts."""
    from ...engine.internal import likeliest
    from ...io.internal import write_csv
    from ...models import Smoothing, Votes
    from ...models.internal import resolve_model
    from ...motion import Frames, MotionPipeline

    if integer("--voters", voters, 2, 1_000_000) % 2:
        raise InputError(f"--voters must be even, since half of them stay for the next vote; got {voters}")
    frames: list[Frames] = []
    counts: list[Votes] = []
    with printed_warnings(), progress_bar("Labelling"):
        xyz, t, gravity = acceleration_in(paths, reading)
        found = resolve_model(model, "motion" if gravity else "linear-motion")
        if reuse is not None:
            if found.framing is None:
                raise InputError("--reuse needs a model with windows of its own, such as garakani")
            found = replace(found, framing=found.framing.with_reuse(reuse))
        smoothing = Smoothing(voters // 2, method="vote")
        pipeline = MotionPipeline(
            model=found, gravity=gravity, smoothing=smoothing, on_frames=frames.append, on_votes=counts.append
        )
        with naming(listing(paths)):
            smooth = pipeline.process(xyz, t)
            if not len(smooth):
                raise InputError(_TOO_SHORT)
    instant = likeliest(frames[0].start, frames[0].end, frames[0].scores, smooth.labels)
    tables = {
        "instant.csv": {"start_s": instant.start, "end_s": instant.end, "label": instant.label},
        "smooth.csv": {"start_s": smooth.start, "end_s": smooth.end, "label": smooth.label}
        | {f"votes_{label}": column for label, column in zip(smooth.labels, counts[0].counts.T, strict=True)},
    }
    for name, table in tables.items():
        cells = [(column.round(3) if column.dtype.kind == "f" else column).tolist() for column in table.values()]
        write_csv(
            Path(out, name), list(table), (dict(zip(table, row, strict=True)) for row in zip(*cells, strict=True))
        )
    totals = [f"  {label}: {duration(seconds)}" for label, seconds in smooth.totals().items()]
    found_rows = f"{counted(len(instant), 'instant result')}, {counted(len(smooth), 'smooth result')}"
    print_lines(map(one_line, [found_rows, *totals, f"Wrote {', '.join(tables)} to {out}"]))


def _agreement(whole: Timeline, thinned: Timeline) -> float:
    """Fewer samples may leave the last frame unfinished, so it is not compared."""
    compared = slice(max(len(whole) - 1, 1))
    middle = (whole.start + whole.end)[compared] / 2
    row = np.searchsorted(thinned.start, middle, "right")
    same = np.r_[-1, thinned.codes][row] == whole.codes[compared]
    return float(np.mean(same & (middle < np.r_[-np.inf, thinned.end][row])))
