"""`analyze`, step by step."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from ..._base.loading import naming_missing_packages
from ..._base.storage import StrPath
from ..._base.version import __version__
from ...day.internal import KnownPlaces, MeasureOptions, Profile, day_rows, greensaw_totals, write_diary
from ...errors import InputError
from ...io import Clock, ReadOptions, Recording, read
from ...io.internal import SUMMARY, SUMMARY_FORMAT, Log, Progress, ReadingWarning, sound_labels
from ...motion import Calibration
from ...motion.internal import resolve_calibration
from .._history.finding import find_history
from .._result_folder import prepare_results
from .corrections import note_corrections
from .earlier import earlier_stays, note_forgotten_corrections
from .exports import check_exports, export_files
from .measures import summarise_measures, wants_epochs
from .outputs import Diary, output_names, write_outputs
from .protocol import CorrectionsOption, PeriodsOption, ProtocolTables
from .recording import from_recording
from .result import Analysis, timeline_of
from .settings import Settings, SourceResults, diary_rules
from .summary import SUMMARY_VERSION, Summary
from .trimming import Trimmer

if TYPE_CHECKING:
    from .server import ServerSource


def analyze(
    source: Any,
    out: StrPath | None = None,
    *,
    calibration: Calibration | StrPath | None = None,
    motion_model: StrPath = "default",
    sound_model: StrPath = "default",
    profile: Profile | StrPath | None = None,
    places: Mapping[str, Any] | StrPath | None = None,
    corrections: CorrectionsOption = None,
    stay_radius_m: float = 100.0,
    min_stay_s: float = 300.0,
    epoch_s: int | None = None,
    cut_points: str | Sequence[float] | None = None,
    valid_hours: float = MeasureOptions.valid_hours,
    day_parts: str | Mapping[str, Sequence[float]] | None = None,
    periods: PeriodsOption = None,
    leave_out: PeriodsOption = None,
    sleep_diary: PeriodsOption = None,
    coordinates: bool = True,
    export: str | Sequence[str] = (),
    title: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[ReadOptions],
) -> Analysis:
    """Find the activities, sounds, places and trips in a recording, and summarise each day.

    Parameters
    ----------
    source : path, list of paths, data frame, array or Recording
        Anything that `jigsaw.read` accepts or returns, or the folder of `jigsaw serve`, or a zip that it exported.
    out : path, optional
        The folder for the results. Nothing is written unless all of the input can be read.
    calibration : Calibration or path, optional
        A calibration to apply to the acceleration.
    motion_model, sound_model : str or path
        A shipped model's name, or a model file.
    profile : Profile or path, optional
        A profile or its TOML file, which adds calories and carbon.
    places : mapping or path, optional
        Names for places, or their TOML file. Each name maps to a latitude and a longitude in degrees, and optionally
        a radius in metres (150 by default). For dates, it maps to ``{"at": position, "from": date, "until": date}``, or
        to a list of those.
    corrections : path or rows, optional
        A table with the columns start, end, mode and place, or such rows with datetimes. A row with a mode is travel,
        and one with a place is a stay there. They outrank the sensors.
    stay_radius_m, min_stay_s : float
        A stay keeps within this many metres, for at least this many seconds.
    epoch_s : int, optional
        The length of an epoch in seconds, which must divide 60. The default is 5. The table of epochs is written if
        this is given, or if there are 10 minutes of acceleration.
    cut_points : str or three floats, optional
        As for `jigsaw.measures.classify_intensity`. By default a wrist gets "wrist", and other positions get none.
    valid_hours : float
        The hours of waking wear, or for a phone the hours with any data, that make a day valid.
    day_parts : str or mapping, optional
        Adds a table of figures for parts of each day: "hourly", or names with hours, as ``{"school": (8.5, 15)}``.
    periods, leave_out, sleep_diary : path or pairs of datetime, optional
        The time to analyse, the times to leave out of it, and the times in bed. Each is a table with a start and an
        end in each row, or those pairs. A time with no zone is in the recording's.
    coordinates : bool
        If False, latitudes, longitudes, maps and the files' names of places are left out of all results.
    export : str or list of str
        Also writes "gpx", for a map or a sports app, and "ics", for a calendar.
    title : str, optional
        A heading for the report.
    progress : callable, optional
        Called with the share done, from 0 to 1.
    **options
        Any of the `jigsaw.io.ReadOptions`, such as `tz`.

    Returns
    -------
    Analysis
        The timelines, the diary and the summary.

    Examples
    --------
    >>> result = jigsaw.analyze("track.gpx", tz="Europe/Paris", places={"Gym": (48.0114, 2.5)})
    >>> [episode.kind for episode in result.diary]
    ['stay', 'trip', 'stay']
    >>> result.diary[0].text
    'at Gym'
    """
    settings = Settings(
        None if calibration is None else resolve_calibration(calibration),
        motion_model,
        sound_model,
        profile if profile is None or isinstance(profile, Profile) else Profile.load(profile),
        KnownPlaces.read(places),
        diary_rules(stay_radius_m, min_stay_s),
        MeasureOptions.checked(epoch_s, cut_points, valid_hours, day_parts),
        bool(coordinates),
        None if title is None else str(title),
    )
    exports = export_files(export)
    if exports and out is None:
        raise InputError("export writes files, so give a folder as out")
    folder = None if out is None else Path(out)
    remarks = Log()
    given = {"periods": periods, "leave_out": leave_out, "sleep_diary": sleep_diary, "corrections": corrections}
    with warnings.catch_warnings(), naming_missing_packages():
        tables = ProtocolTables(given, options.get("date_order"), remarks)
        warnings.simplefilter("ignore", ReadingWarning)  # raised with the rest, at the end
        opened = _open(source, options, settings, remarks)
        clocks = _clocks(opened)
        check_exports(exports, clocks, settings.coordinates)
        if folder is not None:
            names = [*output_names(clocks, True, settings.coordinates, settings.measures), *exports, SUMMARY]
            prepare_results(folder, names, [*opened.paths, *_paths([*given.values()])])
        earlier = earlier_stays(folder, remarks) if folder and "gps" in clocks else ()
        known = settings.places._replace(earlier=earlier)
        if isinstance(opened, Recording):
            trimmer = Trimmer(tables.of_recording(opened.paths))
            found = from_recording(opened, settings, known, trimmer, remarks, progress)
        else:
            trimmer = Trimmer(tables.of_recording([opened.device]))
            found = opened.analyse(settings, known, trimmer, remarks)
    del opened  # a location history holds all of its fixes
    log = found.log
    if corrections is None and "gps" in found.streams:
        note_forgotten_corrections(found.streams["gps"]["files"], _paths(source), folder, log)
    diaries = [Diary(observed, write_diary(observed)) for observed in found.parts]
    has_epochs = any(part.actigraphy and wants_epochs(part.actigraphy, settings.measures) for part in found.parts)
    outputs = [] if folder is None else output_names(found.streams, has_epochs, settings.coordinates, settings.measures)
    summary = _summarise(found, settings, [*outputs, *exports], trimmer)
    if folder is not None:
        with naming_missing_packages():
            write_outputs(folder, diaries, summary, settings.measures)
    log.emit()
    return Analysis(timeline_of(diaries, "motion"), timeline_of(diaries, "sound"), dict(summary), diaries)


def _paths(given: Any) -> list[Path]:
    """Those that are in a list, or the one that `given` is."""
    listed = given if isinstance(given, list | tuple) else [given]
    return [Path(os.fsdecode(path)) for path in listed if isinstance(path, str | os.PathLike)]


def _open(source: Any, options: ReadOptions, settings: Settings, log: Log) -> "Recording | ServerSource":
    if history := find_history(_paths(source)):
        from .server import ServerSource

        return ServerSource(history, options, settings.motion_model, log)
    if not isinstance(source, Recording):
        return read(source, **options)
    if any(value is not None for value in options.values()):
        raise InputError("reading options cannot change a Recording; give them to read")
    return source


def _clocks(opened: "Recording | ServerSource") -> dict[str, Clock]:
    """That of each stream, by its name."""
    if not isinstance(opened, Recording):
        return opened.clocks
    streams = {"accel": opened.accel, "audio": opened.audio or sound_labels(opened), "gps": opened.gps}
    return {name: stream.clock for name, stream in streams.items() if stream}


def _summarise(found: SourceResults, settings: Settings, outputs: list[str], trimmer: Trimmer) -> Summary:
    log = found.log
    for observed in found.parts:
        observed.explain(log)
    note_corrections(found.parts, log)
    days = [row for observed in found.parts for row in day_rows(observed, settings.profile, settings.measures)]
    summary: Summary = {
        "format": SUMMARY_FORMAT,
        "format_version": SUMMARY_VERSION,
        "jigsaw_version": __version__,
        "input": found.streams,
        **found.sensors,
        "savings": found.savings,
        "measures": summarise_measures(found.parts, settings.measures, trimmer),
        "coordinates": settings.coordinates,
        "days": days,
        "notes": log.notes,
        "warnings": log.warnings,
        "outputs": outputs,
    }
    if settings.profile:
        summary["greensaw"] = _greensaw(settings.profile, days, log)
    if settings.title is not None:
        summary["title"] = settings.title
    return summary


def _greensaw(profile: Profile, days: list[dict[str, Any]], log: Log) -> dict[str, float]:
    """Resting energy is counted on one clock only, since the others may cover the same hours."""
    for row in days:
        if row["clock"] != days[0]["clock"] and "resting_kcal" in row:
            row["resting_kcal"] = None
    totals = greensaw_totals(profile, days)
    if totals.get("co2_rough_kg"):
        log.note(f"Carbon is rough where there is no GPS: time in a vehicle is taken at {profile.vehicle_kmh:g} km/h")
    if profile.age and not profile.resting_kcal_per_day and not 19 <= profile.age <= 78:
        log.warn("The equation for resting energy is for ages 19 to 78; set resting_kcal_per_day in the profile")
    return totals
