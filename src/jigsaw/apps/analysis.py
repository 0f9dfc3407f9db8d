"""The main job: a recording in; timelines, a summary and files out."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .. import __version__
from .._atomic import StrPath
from ..errors import InputError
from ..io import Clock, Fixes, ReadOptions, Recording, read
from ..io.log import Log, Progress, ReadingWarning, share
from ..io.results import SUMMARY, SUMMARY_FORMAT, write_summary, write_timeline
from ..timeline import Timeline
from . import folder, travel
from .labelling import label_motion, label_sound

if TYPE_CHECKING:
    from ..motion import Calibration

SUMMARY_VERSION = 1  # rises when a key changes its meaning or goes
MOTION, SOUND = "motion.csv", "sound.csv"
_FIXES_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Analysis:
    """`motion` and `sound` have a row for each stretch of one label, or are None if there was no such stream.

    `summary` is the content of summary.json, with the figures of places and trips under "travel".
    """

    motion: Timeline | None
    sound: Timeline | None
    summary: dict[str, Any]


def analyze(
    source: Any,
    out: StrPath | None = None,
    *,
    calibration: "Calibration | StrPath | None" = None,
    motion_model: StrPath = "default",
    sound_model: StrPath = "default",
    progress: Progress | None = None,
    **options: Unpack[ReadOptions],
) -> Analysis:
    """Label a recording, and write the results into the folder `out` if one is given.

    `source` and `options` are those of `read`; a `Recording` will also do. A model is "default", "paper" or a file.
    `progress` is called with the share done, from 0 to 1. Nothing is written unless all of the input can be read.
    """
    calibration = None if calibration is None else _calibration(calibration)
    if isinstance(source, Recording) and any(value is not None for value in options.values()):
        raise InputError("reading options cannot change a Recording; give them to read")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadingWarning)  # raised with the rest, at the end
        recording = source if isinstance(source, Recording) else read(source, **options)
        accel, audio, gps = recording.accel, recording.audio, recording.gps
        names = [*[MOTION] * bool(accel), *[SOUND] * bool(audio), *travel.FILES * bool(gps)]
        if out is not None:
            folder.prepare(Path(out), [*names, SUMMARY], recording.paths)
        log, progress_of = Log(), _shares(recording, progress)
        if calibration and not accel:
            log.warn("The calibration is not used, since there is no acceleration")
        motion = label_motion(accel, motion_model, calibration, log, progress_of["accel"]) if accel else None
        sound = label_sound(audio, sound_model, log, progress_of["audio"]) if audio else None
        fixes = gps.arrays(progress_of["gps"]) if gps else None
        found = recording.describe()
    log.notes[:0], log.warnings[:0] = found.pop("notes"), found.pop("warnings")
    summary: dict[str, Any] = {
        "format": SUMMARY_FORMAT,
        "format_version": SUMMARY_VERSION,
        "jigsaw_version": __version__,
        "input": found,
    }
    with folder.replacing(None if out is None else Path(out)) as draft:
        for key, name, labels, stream in (("motion", MOTION, motion, accel), ("sound", SOUND, sound, audio)):
            if labels and stream:
                summary[key] = labels.summary
                write_timeline(draft / name, labels.segments, stream.clock)
        if gps and fixes:
            aligned = motion.segments if motion and accel and accel.clock.kind == gps.clock.kind else None
            summary["travel"] = _write_travel(fixes, gps.clock, aligned, draft)
        summary |= {"notes": log.notes, "warnings": log.warnings, "outputs": [] if out is None else names}
        write_summary(draft / SUMMARY, summary)
    log.emit()
    return Analysis(motion.segments if motion else None, sound.segments if sound else None, summary)


def _calibration(given: "Calibration | StrPath") -> "Calibration":
    from ..motion import Calibration

    return given if isinstance(given, Calibration) else Calibration.load(given)


def _write_travel(fixes: Fixes, clock: Clock, motion: Timeline | None, draft: Path) -> travel.TravelSummary:
    if motion and not {"stationary", "walking", "vehicle"} & set(motion.labels):  # a user's model, of other things
        motion = None
    parts = (slice(at, at + _FIXES_AT_ONCE) for at in range(0, len(fixes.t), _FIXES_AT_ONCE))
    chunks = ((fixes.t[at], np.column_stack([fixes.lat[at], fixes.lon[at]]), fixes.accuracy[at]) for at in parts)
    clock_text = None if clock.kind == "elapsed" else clock.to_text
    return travel.write_travel(chunks, draft, motion=motion, clock_text=clock_text)


def _shares(recording: Recording, progress: Progress | None) -> dict[str, Progress | None]:
    """Split the progress among the streams, by the size of their files."""
    streams = {"accel": recording.accel, "audio": recording.audio, "gps": recording.gps}
    sizes = {name: stream.stored_bytes if stream else 0 for name, stream in streams.items()}
    shares, done = {}, 0
    for name, size in sizes.items():
        shares[name] = progress and share(progress, done, size, sum(sizes.values()))
        done += size
    return shares
