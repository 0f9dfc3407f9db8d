"""`jigsaw train motion`, `jigsaw train sound` and `jigsaw train add-sound`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from ..._checks import naming
from ...errors import InputError
from ...io import ReadOptions
from ..describing import counted, one_line, print_lines
from ..learning import Data, Method, printed_warnings
from ..progress import progress_bar
from ..reading import with_reading_flags

command = typer.Typer(no_args_is_help=True, help="Train a model on your own labelled recordings.")

Out = Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="Where the model goes.")]


def _check_free(out: str) -> None:
    """A slip in -o must not cost a recording."""
    if Path(out).is_file() and Path(out).suffix != ".model":
        raise InputError(f"{out} exists and is not a .model file; choose another with -o")


def _train(sensor: str, path: str, out: str, method: str, reading: ReadOptions) -> None:
    from ...training import load, train

    _check_free(out)
    with printed_warnings(), progress_bar("Training"):
        data = load(path, sensor, **reading)
        with naming(path):
            model = train(data, method)
    model.save(out)
    counts = sorted(Counter(one.label for one in data).items())
    lines = [f"  {label}: {counted(count, 'recording')}" for label, count in counts]
    print_lines(map(one_line, [f"Trained a {sensor} model, method {method}", *lines, f"Wrote {out}"]))


@command.command()
@with_reading_flags
def motion(path: Data, out: Out = "motion.model", method: Method = "default", *, reading: ReadOptions) -> None:
    """Learn activities from acceleration."""
    _train("motion", path, out, method, reading)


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
    from ...training._load import load_clips

    _check_free(out)
    with printed_warnings():
        clips = load_clips(paths, label)
        training.add_sound(to, clips).save(out)
    print_lines(map(one_line, [f"Added {label} from {counted(len(clips), 'clip')}", f"Wrote {out}"]))
