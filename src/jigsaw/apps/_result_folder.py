"""The folder of results: it holds one analysis, and no file of the user's is overwritten."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .._base.storage.atomic import InUse, replace_all
from ..errors import OutputError
from ..io.internal import SUMMARY, EarlierResults


def prepare_results(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Fail now, not after a long analysis, if `names` cannot be written into `folder`."""
    ours, read = EarlierResults(folder).outputs, {os.path.realpath(path) for path in inputs}
    with reporting_results(folder):
        existing = next(found for found in (folder, *folder.absolute().parents) if os.path.lexists(found))
        if not existing.is_dir():
            raise OSError(f"{existing} is not a folder")
        if not os.access(existing, os.W_OK | os.X_OK):
            raise OSError("permission denied")
        for path in (folder / name for name in sorted({*names, *ours})):
            if os.path.realpath(path) in read:
                raise OSError(f"{path.name} there is one of the inputs")
            if os.path.lexists(path) and (path.name not in ours or path.is_dir()):
                raise OSError(f"{path.name} there is not an earlier result, and would be lost")


@contextmanager
def replacing_results(folder: Path) -> Iterator[Path]:
    """Yield a folder to write into. If all goes well, its files replace the earlier results in `folder`, if any."""
    with reporting_results(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".jigsaw-", dir=folder) as name:
            yield (draft := Path(name))
            written = {path.name for path in draft.iterdir()}
            removed = [(None, folder / name) for name in sorted(EarlierResults(folder).outputs - written)]
            # The summary goes first: it claims the others, so that a run that is killed here can be run again.
            names = sorted(written, key=lambda name: (name != SUMMARY, name))
            replace_all([*removed, *((draft / name, folder / name) for name in names)])


@contextmanager
def reporting_results(folder: Path) -> Iterator[None]:
    """Turn the system's errors into one that names `folder` and the way out."""
    try:
        yield
    except InUse:
        raise
    except OSError as error:
        cause = error.__cause__ if isinstance(error, OutputError) and error.__cause__ else error
        reason = getattr(cause, "strerror", None) or cause
        raise OutputError(f"cannot write results into {folder}: {reason}; choose another folder with -o") from error
