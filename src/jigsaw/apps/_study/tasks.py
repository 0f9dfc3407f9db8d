"""What a worker does, on this machine or on a cluster."""

import errno
import os
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import JigsawError, JigsawWarning
from ...io.internal import Piece, read_parts
from .._analysis.run import analyze
from .processes import WorkerDied
from .settings import Settings

# An analysis gathers its warnings through state that a process's threads share.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Failure:
    cause: str
    is_of_the_disk: bool = False  # and so of no participant


@dataclass(frozen=True)
class Job:
    """`digest` is that of `settings` where the batch was started."""

    paths: list[Path]
    pieces: list[Piece]
    settings: Settings
    digest: str


def attempt(task: Callable[[Any, Path], Any], subject: Any, draft: Path) -> tuple[Path, Any] | Failure | WorkerDied:
    """Run `task` with the folder `draft`, once.

    Dask starts a task again whose worker died, and its tries would multiply ours. A file marks it as begun.
    """
    try:
        if not draft.parent.is_dir():
            return Failure(f"a worker cannot see {draft.parent}; all must share the study's and the results' folders")
        if (begun := draft.with_suffix(".begun")).exists():
            return WorkerDied("on the cluster")
        with _ONE_AT_A_TIME, warnings.catch_warnings():
            warnings.simplefilter("ignore", JigsawWarning)  # the summary has them
            begun.touch()
            return draft, task(subject, draft)
    except Exception as error:  # even a fault of Jigsaw's own must cost no other participant
        if room := lack_of_room(error):
            return Failure(room, is_of_the_disk=True)
        return Failure(str(error) if isinstance(error, JigsawError) else f"{type(error).__name__}: {error}")


def lack_of_room(error: BaseException | None) -> str | None:
    """The system's words, if a full disk or a quota is behind `error`."""
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return os.strerror(error.errno)
        error = error.__cause__
    return None


def analyze_participant(job: Job, draft: Path) -> None:
    settings = job.settings
    if settings.digest() != job.digest:
        raise JigsawError("a worker has another version of Jigsaw or of a model; install the same everywhere")
    recording = read_parts(job.paths, [piece.table() for piece in job.pieces], settings.reading)
    analyze(
        recording,
        draft,
        calibration=settings.calibration,
        motion_model=settings.motion_model,
        sound_model=settings.sound_model,
        profile=settings.profile,
        places=settings.places,
        stay_radius_m=settings.stays.radius_m,
        min_stay_s=settings.stays.min_stay_s,
        epoch_s=settings.measures.epoch_s,
        cut_points=settings.measures.cut_points,
        valid_hours=settings.measures.valid_hours,
        day_parts=settings.day_parts,
        **settings.protocol._asdict(),
        coordinates=settings.coordinates,
    )
