"""`analyze`, step by step."""

import warnings
from collections.abc import Mapping, Sequence
from copy import copy
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from ..._base.atomic import StrPath
from ..._base.extras import naming_missing_packages
from ..._base.version import __version__
from ...day.internal import (
    EPOCH_S,
    LONGEST_BREAK_DAYS,
    VALID_HOURS,
    DayPartsOption,
    MeasureOptions,
    NamedPlace,
    Observations,
    Profile,
    day_rows,
    fused,
    greensaw,
    read_places,
    wording,
    write_diary,
)
from ...errors import InputError
from ...io import Clock, Fixes, ReadOptions, Recording, read
from ...io.internal import SUMMARY, SUMMARY_FORMAT, Log, Progress, ReadingWarning, prepare_results, share
from ...motion import Calibration
from ...motion.internal import resolve_calibration
from . import savings
from .exports import check_exports, export_files
from .labelling import LabelledMotion, LabelledSound, label_motion, label_sound
from .measures import note_measures, summarise_measures, wants_epochs
from .outputs import Diary, output_names, write_outputs
from .phone import carried
from .protocol import PeriodsOption, Protocol, ProtocolTables
from .result import Analysis
from .summary import SUMMARY_VERSION, OptionalParts, Summary, summarise_labels
from .timelines import timeline_of
from .travel import note_sparse_travel, summarise_travel
from .trimming import Trimmer, spans_on

_NOTABLY_OVERRULED_S = 120.0


class _Settings(NamedTuple):
    calibration: Calibration | None
    motion_model: StrPath
    sound_model: StrPath
    profile: Profile | None
    places: tuple[NamedPlace, ...]
    measures: MeasureOptions
    coordinates: bool
    title: str | None


class _Labelled(NamedTuple):
    motion: LabelledMotion | None
    sound: LabelledSound | None
    fixes: Fixes | None
    phone: LabelledMotion | None


def analyze(
    source: Any,
    out: StrPath | None = None,
    *,
    calibration: Calibration | StrPath | None = None,
    motion_model: StrPath = "default",
    sound_model: StrPath = "default",
    profile: Profile | StrPath | None = None,
    places: Mapping[str, Sequence[float]] | StrPath | None = None,
    epoch_s: int | None = None,
    cut_points: str | Sequence[float] | None = None,
    valid_hours: float = VALID_HOURS,
    day_parts: DayPartsOption | None = None,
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
        Anything that `jigsaw.read` accepts or returns.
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
        a radius in metres (150 by default).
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
        If False, latitudes, longitudes and maps are left out of all results.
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
    settings = _Settings(
        None if calibration is None else resolve_calibration(calibration),
        motion_model,
        sound_model,
        profile if profile is None or isinstance(profile, Profile) else Profile.load(profile),
        () if places is None else read_places(places),
        MeasureOptions.checked(epoch_s, cut_points, valid_hours, day_parts),
        bool(coordinates),
        None if title is None else str(title),
    )
    exports = export_files(export)
    if exports and out is None:
        raise InputError("export writes files, so give a folder as out")
    remarks = Log()
    given = {"periods": periods, "leave_out": leave_out, "sleep_diary": sleep_diary}
    with warnings.catch_warnings(), naming_missing_packages():
        tables = ProtocolTables(given, options.get("date_order"), remarks)
        warnings.simplefilter("ignore", ReadingWarning)  # raised with the rest, at the end
        recording = _open(source, options)
        check_exports(exports, recording, settings.coordinates)
        if out is not None:
            names = output_names(recording, True, settings.coordinates, settings.measures)
            prepare_results(Path(out), [*names, *exports, SUMMARY], recording.paths)
        trimmer = Trimmer(tables.of_recording(recording.paths))
        labelled, log = _label(recording, settings, trimmer, remarks, progress)
    recording = _without_emptied(recording, labelled, log)
    stated = trimmer.rows(recording.gps.stated_modes, recording.gps.clock) if recording.gps else None
    details = recording.gps.stated_details if recording.gps else None
    parts = _by_clock(recording, labelled, trimmer.protocol)
    stories = [trimmer.story(fused(observed, stated, settings.places, details)) for observed in parts]
    diaries = [Diary(observed, write_diary(observed)) for observed in stories]
    has_epochs = labelled.motion is not None and wants_epochs(labelled.motion.actigraphy, settings.measures)
    outputs = [] if out is None else output_names(recording, has_epochs, settings.coordinates, settings.measures)
    summary = _summarise(recording, settings, labelled, diaries, [*outputs, *exports], trimmer, log)
    if out is not None:
        with naming_missing_packages():
            write_outputs(Path(out), diaries, summary, settings.measures)
    log.emit()
    return Analysis(timeline_of(diaries, "motion"), timeline_of(diaries, "sound"), dict(summary), diaries)


def _open(source: Any, options: ReadOptions) -> Recording:
    if not isinstance(source, Recording):
        return read(source, **options)
    if any(value is not None for value in options.values()):
        raise InputError("reading options cannot change a Recording; give them to read")
    return source


def _label(
    recording: Recording, settings: _Settings, trimmer: Trimmer, remarks: Log, progress: Progress | None
) -> tuple[_Labelled, Log]:
    """The log holds the readers' remarks, then the pipelines'."""
    accel, audio, gps = recording.accel, recording.audio, recording.gps
    progress_of = _shares(recording, progress)
    motion = sound = fixes = None
    if accel:
        epoch_s = settings.measures.epoch_s or EPOCH_S
        motion = label_motion(
            accel, settings.motion_model, settings.calibration, remarks, progress_of["accel"], trimmer, epoch_s
        )
        motion = motion if len(motion.actigraphy.epochs) else None
    elif settings.calibration:
        remarks.warn("The calibration is not used, since there is no acceleration")
    if audio:
        sound = label_sound(audio, settings.sound_model, remarks, progress_of["audio"])
        sound = sound._replace(
            segments=trimmer.rows(sound.segments, audio.clock), levels=trimmer.levels(sound.levels, audio.clock)
        )
    if gps:
        fixes = trimmer.fixes(gps.arrays(progress_of["gps"]), gps.clock)
    elif settings.places:
        remarks.warn("The names of places are not used, since there is no position")
    phone = _label_phone(recording, settings, trimmer, remarks)
    trimmer.report(remarks)
    log = Log(recording.notes, recording.warnings)
    log.absorb(remarks)
    return _Labelled(motion, sound, fixes, phone), log


def _label_phone(recording: Recording, settings: _Settings, trimmer: Trimmer, log: Log) -> LabelledMotion | None:
    stream = recording.phone_accel
    if stream is None:
        return None
    apart = "Activities, steps, wear, intensity and sleep come from the wearable alone"
    if not recording.gps or recording.gps.clock.kind != stream.clock.kind:
        log.note(f"{apart}. With no position beside it, the phone's acceleration is not used")
        return None
    log.note(f"{apart}. The phone's acceleration helps to find places and trips")
    try:
        return label_motion(stream, settings.motion_model, None, log, None, trimmer)
    except InputError as error:
        log.warn(f"The phone's acceleration is left out: {error}")
        return None


def _without_emptied(recording: Recording, labelled: _Labelled, log: Log) -> Recording:
    """Without the streams of which the study's periods keep nothing."""
    recording = copy(recording)
    if recording.accel and labelled.motion is None:
        recording.accel = None
        log.warn("No acceleration was recorded in the time that is kept")
    if recording.gps and labelled.fixes is None:
        recording.gps = None
        log.warn("No position was recorded in the time that is kept")
    return recording


def _by_clock(recording: Recording, labelled: _Labelled, protocol: Protocol) -> list[Observations]:
    """Streams on different kinds of clock cannot be lined up, so each kind gets a diary. The surest comes first."""
    by_kind: dict[str, Observations] = {}

    def on(clock: Clock) -> Observations:
        return by_kind.setdefault(clock.kind, Observations(clock))

    if recording.accel and labelled.motion:
        observed = on(recording.accel.clock)
        observed.motion = labelled.motion.segments
        observed.actigraphy = labelled.motion.actigraphy
        in_bed = spans_on(observed.clock, protocol.sleep_diary)
        observed.in_bed = list(zip(in_bed.start.tolist(), in_bed.end.tolist(), strict=True))
        observed.reasons = labelled.motion.reasons
        observed.levels["motion"] = labelled.motion.levels
        observed.step_times = labelled.motion.steps.t
        observed.cadences = labelled.motion.steps.cadence.astype(float)
    if recording.audio and labelled.sound:
        observed = on(recording.audio.clock)
        observed.sound = labelled.sound.segments
        observed.levels["sound"] = labelled.sound.levels
    if recording.gps:
        on(recording.gps.clock).fixes = labelled.fixes
    if recording.phone_accel and labelled.phone:
        observed = on(recording.phone_accel.clock)
        observed.carried = carried(labelled.phone, labelled.motion if observed.motion is not None else None)
    return [by_kind[kind] for kind in ("utc", "local", "elapsed") if kind in by_kind]


def _summarise(
    recording: Recording,
    settings: _Settings,
    labelled: _Labelled,
    diaries: list[Diary],
    outputs: list[str],
    trimmer: Trimmer,
    log: Log,
) -> Summary:
    streams = {name: facts for name, facts in recording.describe().items() if name not in ("notes", "warnings")}
    if "gps" in streams and not settings.coordinates:
        streams["gps"] |= {"first_lat": None, "first_lon": None}
    for diary in diaries:
        _note_days(diary.observed, log)
        note_sparse_travel(diary.observed, log)
        note_measures(diary.observed, settings.measures, bool(recording.accel and recording.accel.gravity), log)
    days = [row for diary in diaries for row in day_rows(diary.observed, settings.profile, settings.measures)]
    summary: Summary = {
        "format": SUMMARY_FORMAT,
        "format_version": SUMMARY_VERSION,
        "jigsaw_version": __version__,
        "input": streams,
        **_summarise_sensors(recording, settings, labelled, diaries),
        "savings": _savings(streams, settings, labelled, diaries),
        "measures": summarise_measures([diary.observed for diary in diaries], settings.measures, trimmer),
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


def _summarise_sensors(
    recording: Recording, settings: _Settings, labelled: _Labelled, diaries: list[Diary]
) -> OptionalParts:
    summaries: OptionalParts = {}
    for observed, _ in diaries:
        if observed.motion is not None and labelled.motion and recording.accel:
            summaries["motion"] = {
                **summarise_labels(observed.motion),
                "steps": len(observed.step_times),
                "model": str(settings.motion_model),
                "gravity": recording.accel.gravity,
                "calibrated": settings.calibration is not None,
                "counters": labelled.motion.counters,
                "steps_estimated": round(float(observed.step_weights.sum())),
                "accelerometer_seconds": summarise_labels(labelled.motion.segments)["seconds"],
            }
    if labelled.sound:
        summaries["sound"] = {
            **summarise_labels(labelled.sound.segments),
            "model": str(settings.sound_model),
            "counters": labelled.sound.counters,
        }
    for observed, _ in diaries:
        if observed.fixes:
            summaries["travel"] = summarise_travel(observed.story, len(observed.fixes.t), observed.place_names)
    return summaries


def _savings(
    streams: dict[str, Any], settings: _Settings, labelled: _Labelled, diaries: list[Diary]
) -> dict[str, dict[str, Any]]:
    figures = {}
    if labelled.sound:
        figures["sound"] = savings.sound_savings(labelled.sound.duty_cycle)
    for observed, _ in diaries:
        if observed.motion is not None and settings.motion_model == "default":
            figures["motion"] = savings.motion_savings(observed, streams["accel"]["rate_hz"])
        if observed.fixes:
            figures["gps"] = savings.gps_savings(observed)
    return {sensor: saved for sensor, saved in figures.items() if saved}


def _note_days(observed: Observations, log: Log) -> None:
    if observed.clock.kind == "utc" and observed.clock.zone is None:
        log.note("No time zone is stated, so the diary's times and days are in UTC (--tz)")
    if observed.clock.kind == "elapsed" and observed.sound and (observed.motion or observed.fixes):
        log.note("With no clock times, the diary takes all streams to count from the same moment")
    for name in observed.in_bursts:
        share = sum(getattr(observed, name).totals().values()) / sum(observed.held[name].totals().values())
        log.note(
            f"The {name} was sampled in bursts, {share:.1%} of the time. In the diary, the charts and the estimates, "
            "each burst stands for the time around it; totals are of the bursts alone, so use the _estimated columns"
        )
    if observed.story.overruled_s >= _NOTABLY_OVERRULED_S:
        log.warn(
            f"For {wording.duration(observed.story.overruled_s)} the speed or the motion rules out the mode of travel "
            "that the file states, so the diary gives another"
        )
    if any(before.end < after.start for before, after in pairwise(observed.days)):
        log.note(f"Breaks of over {LONGEST_BREAK_DAYS} days are left out of the diary and the table of days")


def _greensaw(profile: Profile, days: list[dict[str, Any]], log: Log) -> dict[str, float]:
    """Resting energy is counted on one clock only, since the others may cover the same hours."""
    for row in days:
        if row["clock"] != days[0]["clock"] and "resting_kcal" in row:
            row["resting_kcal"] = None
    totals = greensaw.totals(profile, days)
    if totals.get("co2_rough_kg"):
        log.note(f"Carbon is rough where there is no GPS: time in a vehicle is taken at {profile.vehicle_kmh:g} km/h")
    if profile.age and not profile.resting_kcal_per_day and not 19 <= profile.age <= 78:
        log.warn("The equation for resting energy is for ages 19 to 78; set resting_kcal_per_day in the profile")
    return totals


def _shares(recording: Recording, progress: Progress | None) -> dict[str, Progress | None]:
    """Split the progress among the streams, by the size of their files."""
    streams = {"accel": recording.accel, "audio": recording.audio, "gps": recording.gps}
    sizes = {name: stream.stored_bytes if stream else 0 for name, stream in streams.items()}
    shares, done = {}, 0
    for name, size in sizes.items():
        shares[name] = progress and share(progress, done, size, sum(sizes.values()))
        done += size
    return shares
