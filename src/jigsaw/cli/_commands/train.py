"""`jigsaw train motion`, `sound`, `add-sound` and `adapt`."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from ..._base.checks import naming
from ...errors import InputError
from ...io import ReadOptions
from ...io.internal import listing
from .._files import acceleration_in
from .._flags.analysis import ModelFlag
from .._flags.learning import Data, Method, with_design_flags
from .._flags.reading import Recordings, with_reading_flags
from .._terminal.describing import counted, one_line, print_lines
from .._terminal.progress import printed_warnings, progress_bar

command = typer.Typer(no_args_is_help=True, help="Train a model on your own labelled recordings.")

Out = Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="Where the model goes.")]


def _check_free(out: str) -> None:
    """A slip in -o must not cost a recording."""
    if Path(out).is_file() and Path(out).suffix != ".model":
        raise InputError(f"{out} exists and is not a .model file; choose another with -o")


def _train(sensor: str, path: str, out: str, method: str, reading: ReadOptions, **options: Any) -> None:
    from ...training import load, train

    _check_free(out)
    with printed_warnings(), progress_bar("Training"):
        data = load(path, sensor, **reading)
        with naming(path):
            model = train(data, method, **options)
    model.save(out)
    counts = sorted(Counter(one.label for one in data).items())
    lines = [f"  {label}: {counted(count, 'recording')}" for label, count in counts]
    if options.get("select"):
        lines.append(f"Selected {', '.join(model.stages[0].inputs)}")
    if options.get("leaves"):
        lines.append(f"Pruned to {(model.stages[0].arrays['input'] < 0).sum()} leaves")
    features = f", features {options['features']}" if options.get("features") else ""
    print_lines(map(one_line, [f"Trained a {sensor} model, method {method}{features}", *lines, f"Wrote {out}"]))


@command.command()
@with_reading_flags
@with_design_flags
def motion(
    path: Data,
    out: Out = "motion.model",
    method: Method = "default",
    *,
    design: dict[str, Any],
    reading: ReadOptions,
) -> None:
    """Learn activities from acceleration."""
    _train("motion", path, out, method, reading, **design)


@command.command()
def sound(path: Data, out: Out = "sound.model", method: Method = "default") -> None:
    """Learn sounds."""
    _train("sound", path, out, method, {})


@command.command("add-sound")
def add_sound(
    label: Annotated[str, typer.Argument(metavar="LABEL", help="The new sound's name.")],
    paths: Annotated[list[str], typer.Argument(metavar="CLIP", help="Files or folders of that sound.")],
    out: Out = "sound.model",
    to: Annotated[str, typer.Option("--to", metavar="MODEL", help="A shipped model's name, or a file.")] = "default",
) -> None:
    """Add one sound to a model from a few clips, without retraining the rest."""
    from ... import training
    from ...training.internal import load_clips

    _check_free(out)
    with printed_warnings():
        clips = load_clips(paths, label)
        training.add_sound(to, clips).save(out)
    print_lines(map(one_line, [f"Added {label} from {counted(len(clips), 'clip')}", f"Wrote {out}"]))


@command.command()
@with_reading_flags
def adapt(
    paths: Recordings,
    out: Out = "motion.model",
    model: ModelFlag = "yang",
    clusters: Annotated[int | None, typer.Option(metavar="N", help="Refine the labels with so many clusters.")] = None,
    name: Annotated[list[str] | None, typer.Option(metavar="N=LABEL", help="Name a cluster yourself.")] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Fit a motion model to one person's unlabelled recording."""
    from ... import training

    _check_free(out)
    pairs = [one.partition("=")[::2] for one in name or ()]
    if not all(index.isdecimal() and label for index, label in pairs):
        raise InputError("--name takes a cluster's number and a label, as in --name 3=fidgeting")
    with printed_warnings(), progress_bar("Adapting"):
        xyz, t, gravity = acceleration_in(paths, reading)
        with naming(listing(paths)):
            if not gravity:
                raise InputError("adapting needs acceleration with gravity")
            found = training.adapt(model, [(xyz, t)], clusters=clusters, names={int(i): label for i, label in pairs})
    found.model.save(out)
    lines = [f"Learned the transitions from {counted(found.rows, 'frame')}"]
    for index, one in enumerate(found.clusters):
        centre = ", ".join(f"{feature} {value:.3g}" for feature, value in list(one.centre.items())[:4])
        lines.append(f"  {index}: {one.label}, {one.share:.0%} of frames, {one.agreement:.0%} so labelled; {centre}")
    print_lines(map(one_line, [*lines, f"Wrote {out}"]))
