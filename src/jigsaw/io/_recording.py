"""`read`: from files, folders, archives or a table in memory to a recording's streams."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Unpack

from .._base.loading import naming_missing_packages
from ..errors import InputError
from ._choice import choose_accel, choose_position, on_one_clock, split_by_device
from ._clock import Clock
from ._flags import naming_keywords, warn_of_unused
from ._formats import open_source, tracks_of
from ._log import Damaged, Log, NoSensorData, Progress, Unsupported, listing, share
from ._options import Options, ReadOptions, checked
from ._results import EarlierResults
from ._streams import AccelStream, AudioStream, GpsStream
from ._streams.audio import SoundLabelStream
from ._streams.base import Stream
from ._table.base import Table
from ._table.names import is_sensor_folder
from ._track import AccelTrack, AudioTrack, PositionTrack, Signal, SoundLabelTrack, Track
from ._vendors import side_files
from ._walk import Walk


class Recording:
    """The sensor streams that `read` found.

    Attributes
    ----------
    accel : AccelStream or None
        The acceleration. With both a wearable and a phone, it is the wearable's.
    phone_accel : AccelStream or None
        The phone's acceleration, if `accel` is a wearable's.
    gps : GpsStream or None
        The position fixes.
    audio : AudioStream or None
        The sound.
    paths : tuple
        The files on disk that hold the streams.

    Examples
    --------
    >>> recording = jigsaw.read(["walk.csv", "track.gpx"])
    >>> recording
    <Recording with accel, gps>
    >>> recording.describe()["accel"]["rate_hz"]
    50.0
    """

    def __init__(self, tracks: list[Track], options: Options, log: Log) -> None:
        devices = split_by_device([track for track in tracks if isinstance(track, AccelTrack)], options.position, log)
        accel, phone_accel = (choose_accel(own, options.gravity, log) for own in devices)
        gps = choose_position([track for track in tracks if isinstance(track, PositionTrack)], log)
        audio = on_one_clock([track for track in tracks if isinstance(track, AudioTrack)], log)
        labels = on_one_clock([track for track in tracks if isinstance(track, SoundLabelTrack)], log)
        if audio and labels:
            log.warn(f"Not used, in favour of the sound itself: {listing([track.name for track in labels])}")
        self.accel = AccelStream(accel, options.position) if accel else None
        self.phone_accel = AccelStream(phone_accel) if phone_accel else None
        self.gps = GpsStream(gps) if gps else None
        self.audio = AudioStream(audio) if audio else None
        self._sound_labels = SoundLabelStream(labels) if labels and not audio else None
        self._log = log
        self.paths = tuple(dict.fromkeys(track.source.container for track in tracks if track.source.container))
        self._share_clock()
        warn_of_unused(options, [*accel, *phone_accel, *gps, *audio, *labels], log)

    def __repr__(self) -> str:
        return f"<Recording with {', '.join(self._streams)}>"

    @property
    def notes(self) -> list[str]:
        """What has been assumed or skipped so far."""
        of_streams = [text for stream in self._streams.values() for text in stream.notes]
        return list(dict.fromkeys([*self._log.notes, *of_streams]))

    @property
    def warnings(self) -> list[str]:
        """The problems found so far. Each was also issued as a `JigsawWarning`."""
        of_streams = [text for stream in self._streams.values() for text in stream.warnings]
        return list(dict.fromkeys([*self._log.warnings, *of_streams]))

    def describe(self, progress: Progress | None = None) -> dict[str, Any]:
        """Read every stream, and return what was read, assumed and repaired, as `jigsaw inspect --json` prints it.

        Parameters
        ----------
        progress : callable, optional
            Called with the share done, from 0 to 1.
        """
        found = {
            name: stream.describe(progress and share(progress, done, 1, len(self._streams)))
            for done, (name, stream) in enumerate(self._streams.items())
        }
        return {**found, "notes": self.notes, "warnings": self.warnings}

    @property
    def _streams(self) -> dict[str, Stream[Any]]:
        sound = self.audio or self._sound_labels
        found = {"accel": self.accel, "phone_accel": self.phone_accel, "gps": self.gps, "audio": sound}
        return {name: stream for name, stream in found.items() if stream}

    def _share_clock(self) -> None:
        streams = self._streams.values()
        zone = next((stream.clock.zone for stream in streams if stream.clock.zone), None)
        for stream in streams:
            if stream.clock.kind == "utc" and stream.clock.zone is None:
                stream.clock = Clock("utc", zone)
        kinds = {stream.clock.kind for stream in streams}
        if {"utc", "local"} <= kinds:
            self._log.warn(
                "Some streams are in UTC and some in local time of no stated zone; give --tz to line them up"
            )
        elif "local" in kinds:
            self._log.note("Times are local, in no stated zone (--tz)")
        if "elapsed" in kinds and len(kinds) > 1:
            timeless = [name for name, stream in self._streams.items() if stream.clock.kind == "elapsed"]
            self._log.note(f"With no clock time, {' and '.join(timeless)} cannot be lined up with the rest")


def sound_labels(recording: Recording) -> SoundLabelStream | None:
    """What the device made of sound that it did not keep."""
    return recording._sound_labels  # noqa: SLF001


def read(source: Any, **options: Unpack[ReadOptions]) -> Recording:
    """Open a recording. Each file's format is detected from its content.

    Parameters
    ----------
    source : path, list of paths, data frame, mapping or array
        Files, folders or zips, or a table in memory. An array's columns are x, y, z or time, x, y, z.
    **options
        Any of the `ReadOptions`, such as `tz`, `unit` or `rate` (in Hz). They override what the file states. An
        option that cannot apply causes a warning.

    Returns
    -------
    Recording
        Its streams are decoded when you ask for them.

    Raises
    ------
    InputError
        If there is nothing to read.

    Examples
    --------
    >>> recording = jigsaw.read({"x": [0, 0], "y": [0, 0], "z": [1, 1]}, rate=50, unit="g")
    >>> recording.accel.describe()["rate_hz"]
    50.0
    """
    settled = checked(options)
    log = Log()
    with naming_keywords():
        recording = Recording(_open(source, settled, log), settled, log)
    Log(warnings=recording.warnings).emit()
    return recording


@naming_missing_packages()
def _open(source: Any, options: Options, log: Log) -> list[Track]:
    paths = [source] if isinstance(source, str | os.PathLike) else source
    if isinstance(paths, list | tuple) and all(isinstance(path, str | os.PathLike) for path in paths):
        return _open_paths([_path(path) for path in paths], options, log)
    from ._formats.memory import open_object

    table = open_object(source)
    return tracks_of(table.source, [table], options, log)


def read_parts(paths: list[Path], tables: list[Table], options: ReadOptions) -> Recording:
    """`read`, for files together with `tables` that were cut from larger ones."""
    settled, log = checked(options), Log()
    tracks = _open_paths(paths, settled, log) if paths else []
    for table in tables:
        try:
            tracks += tracks_of(table.source, [table], settled, log)
        except NoSensorData as error:
            log.warn(f"Left out: {error}")
    if not tracks:
        raise InputError("; ".join(text.removeprefix("Left out: ") for text in log.warnings))
    return Recording(tracks, settled, log)


def _path(path: str | os.PathLike[str]) -> Path:
    text = os.fsdecode(path)
    if not text or "\0" in text:
        raise InputError(f"{text!r} is not a path; give a file, folder or zip")
    return Path(text)


def _open_paths(paths: list[Path], options: Options, log: Log) -> list[Track]:
    if not paths:
        raise InputError("no path was given; give a file, folder or zip")
    tracks: list[Track] = []
    refusals: dict[str, InputError] = {}
    walk = Walk(log)
    for path in {os.path.realpath(path): path for path in paths}.values():
        for source in walk.sources(path):
            try:
                tracks += open_source(source, options, log)
            except (NoSensorData, Damaged) as error:
                refusals[source.name] = type(error)(str(error))  # without its traceback, which holds the file's head
    _warn_of_results(paths, tracks, log)
    if not tracks:
        raise _nothing_found(paths, list(refusals.values()), log)
    plain = dict.fromkeys(name for name, error in refusals.items() if not isinstance(error, Unsupported | Damaged))
    # A file that was asked for by name, or lies among a study app's hourly files, should have held something.
    named = {str(path) for path in paths} | {name for name in plain if is_sensor_folder(Path(name).parent.name)}
    for name, refusal in refusals.items():
        if name not in plain or name in named or (options.columns and "(--columns)" in str(refusal)):
            log.warn(f"Left out: {refusal}")
    beside = side_files(tracks)
    unnamed = [Path(name) for name in plain if name not in named]
    if others := [path.name for path in unnamed if not beside.search(path.as_posix())]:
        log.note(f"No acceleration, position or sound in {listing(others, 12)}")
    return [*tracks, *_gravity_beside(tracks, options)]


def _warn_of_results(paths: list[Path], tracks: list[Track], log: Log) -> None:
    """Results are never read, so giving them does not add their days."""
    names = {Path(track.name).name for track in tracks}
    for folder in filter(Path.is_dir, paths):
        if missing := [name for name in EarlierResults(folder).inputs if Path(name).name not in names]:
            log.warn(
                f"{folder} holds results, which cannot be read as a recording, so the days of {listing(missing)} are "
                f"left out. To add days, put the old and the new recordings in one folder, and analyse that with "
                f"-o {folder}"
            )


def _nothing_found(paths: list[Path], refusals: list[InputError], log: Log) -> InputError:
    if len(refusals) == 1 and not log.warnings:
        return InputError(str(refusals[0]))
    telling = sorted(refusals, key=lambda error: not isinstance(error, Unsupported | Damaged))
    reasons = [*log.warnings, *map(str, telling)]
    lines = "".join(f"\n  {reason}" for reason in reasons[:5]) + (
        f"\n  and {len(reasons) - 5} more" * (len(reasons) > 5)
    )
    names = listing(list(map(str, paths)))
    return InputError(
        f"no acceleration, position or sound was found in {names}{':' if lines else ', which has no files'}{lines}"
    )


def _gravity_beside(tracks: list[Track], options: Options) -> Iterator[Track]:
    """The other half of a gravity-free file that was given alone."""
    accel = [track for track in tracks if isinstance(track, AccelTrack)]
    lone = accel[0] if len(accel) == 1 and options.gravity is None else None
    if (
        lone
        and lone.signal is Signal.LINEAR
        and lone.clock.kind == "utc"
        and (beside := lone.source.sibling("Gravity.csv"))
    ):
        with suppress(InputError):
            found = open_source(beside, options, Log())
            yield from (track for track in found if isinstance(track, AccelTrack) and track.signal is Signal.GRAVITY)
