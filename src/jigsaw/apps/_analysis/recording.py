"""A recording as a source: labels its streams, and tells their story."""

from copy import copy
from typing import Any, NamedTuple

from ...day.internal import KnownPlaces, Observations, fused
from ...errors import InputError
from ...io import Clock, Fixes, Recording
from ...io.internal import Log, Progress, share, sound_labels
from ...timeline import Timeline
from . import savings
from .labelling import LabelledMotion, LabelledSound, carried, label_motion, label_sound
from .measures import note_measures
from .protocol import Protocol
from .settings import Settings, SourceResults
from .summary import OptionalParts, summarise_labels, summarise_motion
from .travel import note_sparse_travel, summarise_travel
from .trimming import Trimmer, corrections_on, spans_on


class _Labelled(NamedTuple):
    motion: LabelledMotion | None
    sound: LabelledSound | None
    stated_sound: Timeline | None  # as the device labelled it, if it kept no sound
    fixes: Fixes | None
    phone: LabelledMotion | None


def from_recording(
    recording: Recording,
    settings: Settings,
    places: KnownPlaces,
    trimmer: Trimmer,
    remarks: Log,
    progress: Progress | None,
) -> SourceResults:
    labelled, log = _label(recording, settings, trimmer, remarks, progress)
    recording = _without_emptied(recording, labelled, log)
    stated = details = None
    if gps := recording.gps:
        stated = trimmer.rows(gps.stated_modes, gps.clock)
        details = gps.stated_details
        names = gps.stated_names if settings.coordinates else None  # they are often addresses
        places = places._replace(stated_names=names, stated_roles=gps.stated_roles)
    by_clock = _by_clock(recording, labelled, trimmer.protocol)
    parts = [trimmer.story(fused(observed, stated, places, details, settings.stays)) for observed in by_clock]
    streams = {name: facts for name, facts in recording.describe().items() if name not in ("notes", "warnings")}
    if "gps" in streams and not settings.coordinates:
        streams["gps"] |= {"first_lat": None, "first_lon": None}
    for observed in parts:
        note_sparse_travel(observed, log)
        note_measures(observed, settings.measures, bool(recording.accel and recording.accel.gravity), log)
    sensors = _summarise_sensors(recording, settings, labelled, parts)
    return SourceResults(parts, streams, sensors, _savings(streams, settings, labelled, parts), log)


def _label(
    recording: Recording, settings: Settings, trimmer: Trimmer, remarks: Log, progress: Progress | None
) -> tuple[_Labelled, Log]:
    """The log holds the readers' remarks, then the pipelines'."""
    accel, audio, gps = recording.accel, recording.audio, recording.gps
    progress_of = _shares(recording, progress)
    motion = sound = stated_sound = fixes = None
    if accel:
        motion = label_motion(
            accel,
            settings.motion_model,
            settings.calibration,
            remarks,
            progress_of["accel"],
            trimmer,
            settings.measures,
        )
        motion = motion if len(motion.actigraphy.epochs) else None
    elif settings.calibration:
        remarks.warn("The calibration is not used, since there is no acceleration")
    if audio:
        sound = label_sound(audio, settings.sound_model, remarks, progress_of["audio"])
        sound = sound._replace(
            segments=trimmer.rows(sound.segments, audio.clock), levels=trimmer.levels(sound.levels, audio.clock)
        )
    elif labels := sound_labels(recording):
        stated_sound = trimmer.rows(labels.timeline().segments(), labels.clock)
        if settings.sound_model != "default":
            remarks.warn("The sound model is not used, since the sounds are labelled already")
    if gps:
        fixes = trimmer.fixes(gps.arrays(progress_of["gps"]), gps.clock)
    elif settings.places.given:
        remarks.warn("The names of places are not used, since there is no position")
    phone = _label_phone(recording, settings, trimmer, remarks)
    trimmer.report(remarks)
    log = Log(recording.notes, recording.warnings)
    log.absorb(remarks)
    return _Labelled(motion, sound, stated_sound, fixes, phone), log


def _label_phone(recording: Recording, settings: Settings, trimmer: Trimmer, log: Log) -> LabelledMotion | None:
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
    if labels := sound_labels(recording):
        on(labels.clock).sound = labelled.stated_sound
    if recording.gps:
        on(recording.gps.clock).fixes = labelled.fixes
    if recording.phone_accel and labelled.phone:
        observed = on(recording.phone_accel.clock)
        observed.carried = carried(labelled.phone, labelled.motion if observed.motion is not None else None)
    parts = [by_kind[kind] for kind in ("utc", "local", "elapsed") if kind in by_kind]
    for observed in [part for part in parts if part.clock.kind != "elapsed"] or parts:
        observed.corrections = corrections_on(observed.clock, protocol.corrections)
    return parts


def _summarise_sensors(
    recording: Recording, settings: Settings, labelled: _Labelled, parts: list[Observations]
) -> OptionalParts:
    summaries: OptionalParts = {}
    for observed in parts:
        if observed.motion is not None and labelled.motion and recording.accel:
            summaries["motion"] = summarise_motion(
                observed,
                str(settings.motion_model),
                recording.accel.gravity,
                settings.calibration is not None,
                labelled.motion.counters,
            )
    if labelled.sound:
        summaries["sound"] = {
            **summarise_labels(labelled.sound.segments),
            "model": str(settings.sound_model),
            "counters": labelled.sound.counters,
        }
    elif labelled.stated_sound is not None:
        summaries["sound"] = {**summarise_labels(labelled.stated_sound), "model": None, "counters": {}}
    for observed in parts:
        if observed.fixes:
            summaries["travel"] = summarise_travel(observed.story, len(observed.fixes.t), observed.place_names)
    return summaries


def _savings(
    streams: dict[str, Any], settings: Settings, labelled: _Labelled, parts: list[Observations]
) -> dict[str, dict[str, Any]]:
    figures = {}
    if labelled.sound:
        figures["sound"] = savings.sound_savings(labelled.sound.duty_cycle)
    for observed in parts:
        if observed.motion is not None and settings.motion_model == "default":
            figures["motion"] = savings.motion_savings(observed, streams["accel"]["rate_hz"])
        if observed.fixes:
            figures["gps"] = savings.gps_savings(observed)
    return {sensor: saved for sensor, saved in figures.items() if saved}


def _shares(recording: Recording, progress: Progress | None) -> dict[str, Progress | None]:
    """Split the progress among the streams, by the size of their files."""
    streams = {"accel": recording.accel, "audio": recording.audio, "gps": recording.gps}
    sizes = {name: stream.stored_bytes if stream else 0 for name, stream in streams.items()}
    shares, done = {}, 0
    for name, size in sizes.items():
        shares[name] = progress and share(progress, done, size, sum(sizes.values()))
        done += size
    return shares
