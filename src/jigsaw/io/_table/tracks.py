"""The general reader: every track that a table holds, or the reason that it holds none."""

from dataclasses import replace
from typing import TypeVar

from .._claims import Claims, by_option, known
from .._log import Log, NoSensorData, Unsupported
from .._options import Options
from .._track import AccelTrack, Track
from . import names
from .accel import find_accel
from .base import Facts, Table
from .columns import AXES, describe_columns, named_triads
from .position import find_position, with_points_split
from .scale import epoch_counts
from .subsets import by_sensor, device_columns, one_device, without_first_rows
from .title import with_title

_Track = TypeVar("_Track", bound=Track)


def find_tracks(table: Table, facts: Facts, options: Options, log: Log) -> list[Track]:
    if facts.names:
        table = replace(table, names=[*facts.names, *[""] * len(table.names)][: len(table.names)])
    table = with_points_split(without_first_rows(table, facts.title_rows))
    facts = with_title(facts, table.title)
    if {"axis 1", "axis 2", "axis 3"} <= set(map(names.words, table.names)) and _has_epoch_columns(table):
        raise epoch_counts(table.name)
    tracks: list[Track] = []
    refusals: list[NoSensorData] = []
    for part in by_sensor(one_device(table, options.device)):
        for find in (find_accel, find_position):
            try:
                tracks += find(part, facts, options)
            except NoSensorData as error:
                refusals.append(error)
    if not tracks:
        raise refusals[0] if refusals else _nothing_in(table)
    for refusal in refusals:
        log.note(f"Passed over: {refusal}")
    return [_claiming(track, _picked_by(table, track, options)) for track in tracks]


def _claiming(track: _Track, claims: Claims) -> _Track:
    track = replace(track, claims={**track.claims, **claims})
    if isinstance(track, AccelTrack) and track.as_told:
        return replace(track, as_told=_claiming(track.as_told, claims))
    return track


def _picked_by(table: Table, track: Track, options: Options) -> Claims:
    """The options that chose the track's rows and columns."""
    others = ("lat", "lon", "accuracy", "speed") if isinstance(track, AccelTrack) else AXES
    roles = [role for role in options.columns if role not in others]
    device = options.device if device_columns(table) else None
    return known(columns=by_option("columns", roles or None), device=by_option("device", device))


def _has_epoch_columns(table: Table) -> bool:
    return any(names.words(name) in ("steps", "vm", "vector magnitude", "counts") for name in table.names)


def _nothing_in(table: Table) -> NoSensorData:
    measured = [name for name in map(names.parse, table.names) if name.words and not name.is_time]
    if measured and 3 * sum(name.is_loudness for name in measured) >= len(measured):
        return NoSensorData(
            f"{table.name} holds loudness only, and sounds cannot be told from that; give the audio file, "
            "which Sensor Logger saves as Microphone.mp4 if it is set to keep audio"
        )
    if named_triads(table):
        return NoSensorData(
            f"{table.name} seems by its names to hold another sensor than the accelerometer; "
            "if it is acceleration, give --columns x=NAME,y=NAME,z=NAME"
        )
    if any(names.parse(name).sensor is names.Sensor.ACCEL for name in table.names):
        return Unsupported(
            f"{table.name} has fewer than three axes of acceleration among {describe_columns(table)}; "
            "export x, y and z, or name them with --columns x=NAME,y=NAME,z=NAME"
        )
    return NoSensorData(
        f"{table.name} has neither three axes nor a latitude and longitude among {describe_columns(table)}; "
        "if they are there, name them, as in --columns time=1,x=2,y=3,z=4"
    )
