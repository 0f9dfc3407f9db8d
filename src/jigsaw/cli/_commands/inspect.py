"""`jigsaw inspect`."""

import json
from typing import Annotated

import typer

from ...io import ReadOptions, read
from .._flags.reading import Recordings, with_reading_flags
from .._terminal.describing import STREAMS, print_lines, remark_lines, stream_lines
from .._terminal.progress import progress_bar, warnings_in_result


@with_reading_flags
def command(
    paths: Recordings,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    *,
    reading: ReadOptions,
) -> None:
    """Show what is in a recording, and what was assumed or repaired to read it."""
    with warnings_in_result(), progress_bar("Reading") as progress:
        found = read(paths, **reading).describe(progress)
    if as_json:
        print(json.dumps(found, indent=2))
        return
    lines = [line for name in STREAMS if name in found for line in stream_lines(name, found[name], detailed=True)]
    print_lines([*lines, *remark_lines(found)])
