"""`jigsaw evaluate`."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from ..._base.checks import naming
from ..._base.storage.atomic import atomic_write, together
from ...io import ReadOptions
from .._flags.analysis import OutFlag
from .._flags.learning import Data, Method, with_design_flags
from .._flags.reading import with_reading_flags
from .._terminal.describing import counted, one_line, print_lines
from .._terminal.progress import printed_warnings, progress_bar


@with_reading_flags
@with_design_flags
def command(
    sensor: Annotated[str, typer.Argument(metavar="SENSOR", help="motion or sound.")],
    path: Data,
    out: OutFlag = "jigsaw-evaluation",
    method: Method = "default",
    folds: Annotated[int, typer.Option("--folds", metavar="N", min=2, help="Groups of subjects, at most.")] = 5,
    *,
    design: dict[str, Any],
    reading: ReadOptions,
) -> None:
    """Score a training method on your recordings, holding out whole subjects."""
    from ...training import evaluate, load

    with printed_warnings(), progress_bar("Evaluating"):
        data = load(path, sensor, **reading)
        with naming(path):
            result = evaluate(data, method, folds=folds, **design)
    summary = result.summary()
    with together():
        with atomic_write(Path(out, "evaluation.json")) as file:
            file.write(json.dumps(summary, indent=2).encode())
        result.plot(Path(out, "confusion.png"))
    print_lines(map(one_line, [*_lines(summary), "", f"Wrote evaluation.json, confusion.png to {out}"]))


def _lines(summary: Mapping[str, Any]) -> Iterator[str]:
    subjects = counted(sum(map(len, summary["folds"])), "subject")
    yield f"{subjects} held out in {counted(len(summary['folds']), 'fold')}: {counted(summary['frames'], 'frame')}"
    yield "Accuracy {accuracy:.1%}, macro recall {macro_recall:.1%}; {unscored:,} unscored".format_map(summary)
    width = 2 + max(map(len, ["Position", *summary["labels"], *summary["positions"]]))
    yield from ("", f"{'Class':<{width}}  frames  precision  recall      F1")
    for label, own in summary["classes"].items():
        yield label.ljust(width) + "{frames:>8}{precision:>11.1%}{recall:>8.1%}{f1:>8.1%}".format_map(own)
    if summary["positions"]:
        yield from ("", f"{'Position':<{width}}  frames  accuracy  macro recall")
        for position, own in summary["positions"].items():
            yield position.ljust(width) + "{frames:>8}{accuracy:>10.1%}{macro_recall:>14.1%}".format_map(own)
    low, high = (pick(summary["subjects"].items(), key=lambda item: item[1]) for pick in (min, max))
    yield from ("", f"By subject, accuracy runs from {low[1]:.1%} ({low[0]}) to {high[1]:.1%} ({high[0]})")
    yield from ("", "Confusion (a row a true label)")
    yield " " * width + "".join(label.rjust(width) for label in summary["labels"])
    for label, row in zip(summary["labels"], summary["confusion"], strict=True):
        if any(row):
            yield label.ljust(width) + "".join(str(count).rjust(width) for count in row)
