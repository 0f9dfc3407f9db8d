"""Picks, from all the tracks of a recording, the pieces of each stream."""

from collections import defaultdict
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple, TypeVar

from ..errors import InputError
from ._log import Log, listing
from ._options import COUNTS, WRIST
from ._table.names import is_stream_folder, words
from ._track import AccelTrack, PositionTrack, Signal, Track

_Track = TypeVar("_Track", bound=Track)
_TOGETHER_S = 60.0  # sensors that start this close belong to one recording
_CLOCKS = ("utc", "local", "elapsed")
_PHONE_APPS = ("AWARE", "Beiwe", "mindLAMP", "phyphox", "Physics Toolbox", "Sensor Logger", "SensorLog")


def choose_accel(tracks: list[AccelTrack], gravity: bool | None, log: Log) -> list[AccelTrack]:
    """The best signal of each folder. Its other tracks are other views of the same movement."""
    folders: dict[PurePath, list[AccelTrack]] = defaultdict(list)
    for track in tracks:
        folder = track.source.path.parent
        folders[folder.parent if is_stream_folder(words(folder.name)) else folder].append(track)
    chosen = [track for found in folders.values() for track in _best(found, gravity, log)]
    for wanted, reason in (
        (lambda track: track.signal is not Signal.GRAVITY, "only an estimate of gravity"),
        (lambda track: track.has_gravity, "no gravity, unlike the rest"),
        (lambda track: track.unit != COUNTS, "raw counts, unlike the rest"),
    ):
        kept, others = [t for t in chosen if wanted(t)], [t.name for t in chosen if not wanted(t)]
        if kept and others:
            log.warn(f"Left out for holding {reason}: {listing(others)}; analyse that separately")
        chosen = kept or chosen
    return on_one_clock(chosen, log)


def choose_position(tracks: list[PositionTrack], log: Log) -> list[PositionTrack]:
    chosen = on_one_clock(tracks, log)
    if len(chosen) > 1 and chosen[0].clock.kind == "elapsed":
        raise InputError(
            f"{listing([track.name for track in chosen])} each time their fixes from their own start, "
            "so they cannot be put in order; give one recording at a time"
        )
    return chosen


def on_one_clock(tracks: list[_Track], log: Log) -> list[_Track]:
    """The tracks with the best kind of clock, earliest first."""
    kind = min((track.clock.kind for track in tracks), key=_CLOCKS.index, default="utc")
    if others := [track for track in tracks if track.clock.kind != kind]:
        way_out = "give --tz" if all(track.clock.kind == "local" for track in others) else "analyse that separately"
        log.warn(f"Left out for not sharing the others' clock: {listing([track.name for track in others])}; {way_out}")
    kept = [track for track in tracks if track.clock.kind == kind]
    return kept if kind == "elapsed" else sorted(kept, key=lambda track: track.start)


def _best(tracks: list[AccelTrack], gravity: bool | None, log: Log) -> list[AccelTrack]:
    tracks = [_as_estimate(track, tracks) for track in tracks]
    gravities = [track for track in tracks if track.signal is Signal.GRAVITY]
    if gravity is not False:
        tracks = [_paired(track, gravities) if track.signal is Signal.LINEAR else track for track in tracks]
    candidates = _fitting_flag(tracks, gravity)

    def rank(track: AccelTrack) -> tuple[bool, bool, float]:
        return track.signal is Signal.GRAVITY, not track.preferred, 0.5 if track.gravity else track.signal

    best = min(map(rank, candidates))
    firsts: dict[str, AccelTrack] = {}  # a table holds one stream, even if it offers several as good
    for track in candidates:
        if rank(track) == best:
            firsts.setdefault(track.table or track.name, track)
    chosen = [track if _fits_flag(track) else track.as_told or track for track in firsts.values()]
    used = {part.rows for track in chosen for part in (track, track.gravity) if part}
    if unused := [track for track in tracks if track.rows not in used]:
        apart = [track for track in unused if track.preferred and not any(_together(track, kept) for kept in chosen)]
        report = log.warn if apart else log.note
        report(f"Not used, in favour of {chosen[0].short_name}: {listing([track.short_name for track in unused])}")
    if gravity is False and gravities and chosen[0].stated_signal is Signal.LINEAR:
        log.warn(f"With --no-gravity, {gravities[0].short_name} is not added back; leave the flag out to use it")
    return chosen


def _as_estimate(track: AccelTrack, tracks: list[AccelTrack]) -> AccelTrack:
    """However much it moves, what is called gravity is an estimate of it if the rest of the signal lies beside it."""
    if track.stated_signal is not Signal.GRAVITY or track.signal is not Signal.TOTAL:
        return track
    others = [other for other in tracks if other.stated_signal is not Signal.GRAVITY]
    if any(
        other.table == track.table or (other.signal is Signal.LINEAR and _together(track, other)) for other in others
    ):
        return replace(track, signal=Signal.GRAVITY)
    return track


def _fits_flag(track: AccelTrack) -> bool:
    return track.as_told is None or track.gravity is not None


def _fitting_flag(tracks: list[AccelTrack], gravity: bool | None) -> list[AccelTrack]:
    """Among several views of one movement, the user's word on gravity picks one. Elsewhere it replaces a guess."""
    if gravity is None:
        return tracks
    fitting = [track for track in tracks if _fits_flag(track) and track.signal is not Signal.GRAVITY]
    kept = []
    for track in tracks:
        if _fits_flag(track):
            kept.append(track)
        elif not any(_are_views(track, other) for other in fitting):
            kept.append(track if track.stated_signal is not None else track.as_told or track)
    return kept


def _are_views(one: AccelTrack, other: AccelTrack) -> bool:
    told_apart = one.table == other.table or one.stated_signal != other.stated_signal
    return told_apart and _together(one, other)


def _together(one: Track, other: Track) -> bool:
    return one.clock.kind == other.clock.kind and abs(one.start - other.start) <= _TOGETHER_S


def _paired(linear: AccelTrack, gravities: list[AccelTrack]) -> AccelTrack:
    own = [found for found in gravities if found.table == linear.table]
    partners = [found for found in gravities if found.preferred == linear.preferred and _together(linear, found)]
    if not (own or partners) or linear.unit == COUNTS:
        return linear
    gravity = min(own or partners, key=lambda found: abs(found.start - linear.start))
    if linear.unit_guessed:
        linear = replace(linear, unit=gravity.unit, claims={**linear.claims, "unit": gravity.claims["unit"]})
    return replace(linear, gravity=gravity, unit_guessed=False, preferred=gravity.preferred)


class ByDevice(NamedTuple):
    """`main` is the wearable's tracks, if there is one. `phone` is empty unless there are both."""

    main: list[AccelTrack]
    phone: list[AccelTrack]


def split_by_device(tracks: list[AccelTrack], position: str | None, log: Log) -> ByDevice:
    """A wearable and a phone move differently, and are worn at different times, so they are kept apart.

    An app's accessory is the wearable only if the user says that the recording is of a wrist.
    """
    on_wrist = position == WRIST
    worn = [track for track in tracks if track.body_worn and (track.preferred or (on_wrist and track.position))]
    if on_wrist and not worn and any(map(_is_from_phone, tracks)):
        worn = [track for track in tracks if not _is_from_phone(track) and track.preferred]
        if not worn:
            log.warn(
                "The acceleration is from a phone's app, but is taken for a wrist's, as --position says; "
                'if it was not on a wrist, give the position "other"'
            )
    if not worn:
        return ByDevice(tracks, [])
    wrists = [track for track in worn if track.position == WRIST]
    makes = {track.format for track in wrists}
    if wrists and (others := [track.name for track in worn if track.format not in makes]):
        log.warn(f"Left out for being from another wearable than the wrist's: {listing(others)}; analyse it separately")
        worn = [track for track in worn if track.format in makes]
    phone = [track for track in tracks if not track.body_worn and not any(track is own for own in worn)]
    return ByDevice(worn, phone)


def _is_from_phone(track: AccelTrack) -> bool:
    return not track.body_worn and track.format.startswith(_PHONE_APPS)
