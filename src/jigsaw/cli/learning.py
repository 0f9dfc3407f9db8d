"""What `train` and `evaluate` share."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from ..errors import JigsawWarning
from .describing import one_line

Data = Annotated[
    str, typer.Argument(metavar="DATA", help="A folder with a folder a label, an interval file, or a labelled CSV.")
]
Method = Annotated[str, typer.Option("--method", metavar="NAME", help="default, tree, gaussian, naive-bayes or svm.")]


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Print each warning once as a plain line, even if the job fails: a file left out may be why."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", JigsawWarning)
        try:
            yield
        finally:
            for text in dict.fromkeys(str(warning.message) for warning in caught):
                print(one_line(f"Warning: {text}"), file=sys.stderr)
