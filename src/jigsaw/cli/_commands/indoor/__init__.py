"""`jigsaw indoor`: rooms from WiFi scans, and the motion detectors that keep the scans clean."""

import json
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...._base.checks import naming
from ....errors import InputError
from ....io import WifiScan, read_scans
from ....io.internal import listing
from ..._files import acceleration_in, outputs_beside
from ..._terminal.describing import counted, one_line, print_lines
from ..._terminal.progress import printed_warnings, progress_bar
from . import detecting

if TYPE_CHECKING:
    from ....indoor import Bind, Estimate, Fingerprints, Room

command = typer.Typer(no_args_is_help=True, help="Tell rooms apart by WiFi, and moving from still.")

_DATABASE = "rooms.db"
_Scans = Annotated[list[str], typer.Argument(metavar="SCANS", help="Files, folders or zips of WiFi scans.")]
_Database = Annotated[str, typer.Option("--db", metavar="FILE", help="The fingerprint database.")]
_Building = Annotated[str | None, typer.Option(metavar="NAME", help="Needed only to tell buildings apart.")]
_Floor = Annotated[str | None, typer.Option(metavar="NAME", help="The room's floor.")]
_Room = Annotated[str | None, typer.Option(metavar="NAME", help="The room's name.")]
_Client = Annotated[str, typer.Option(metavar="NAME", help="Who makes the bind, for the list.")]
_Device = Annotated[str | None, typer.Option(metavar="ID", help="The device to take from a mixed file.")]
_Zone = Annotated[str | None, typer.Option(metavar="ZONE", help="Zone of local times, such as Europe/Paris.")]
_Order = Annotated[str | None, typer.Option(metavar="ORDER", help="Of dates like 01/02/24: dmy, mdy or ymd.")]
_Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
_FIGURES = {
    "accuracy": "Right room",
    "knn_accuracy": "  by 3 nearest neighbours",
    "first_candidate": "First candidate right",
    "floor": "  on the right floor",
    "unknown": "Unknown, though bound",
    "confident": "Confident",
    "confident_precision": "  and then right",
    "unbound_unknown": "Unknown, in an unbound room",
    "unbound_confident": "Confident, in an unbound room",
}


@command.command()
def bind(
    paths: _Scans,
    db: _Database = _DATABASE,
    building: _Building = None,
    floor: _Floor = None,
    room: _Room = None,
    client: _Client = "",
    device: _Device = None,
    date_order: _Order = None,
) -> None:
    """Add scans to the fingerprint of --room, or of the rooms that their file names."""
    from ....indoor import Fingerprints

    scans = _read(paths, device=device, date_order=date_order)
    survey: dict[tuple[str | None, str | None, str], list[dict[str, float]]] = {}
    for scan in scans:
        if room is None and not scan.room:
            raise InputError(f"{listing(paths)} has scans that name no room; give --room, or fill a column named room")
        labels = building or scan.building or None, floor or scan.floor or None, scan.room if room is None else room
        survey.setdefault(labels, []).append(scan.heard)
    with Fingerprints(db) as fingerprints:
        known = list(fingerprints.rooms())
        made = fingerprints.bind_all([(_room(known, *labels), own) for labels, own in survey.items()], client=client)
    several = f"Bound {counted(len(scans), 'scan')} to {counted(len({one.room for one in made}), 'room')} in {db}"
    print_lines([one_line(_bound(made[0]) if len(made) == 1 else several)])


@command.command()
def locate(
    paths: _Scans, db: _Database = _DATABASE, as_json: _Json = False, device: _Device = None, date_order: _Order = None
) -> None:
    """Name the room where some scans, all of one place, were made."""
    with _opened(db) as fingerprints:
        found = fingerprints.locate(scan.heard for scan in _read(paths, device=device, date_order=date_order))
    if as_json:
        rooms = {"room": found.room and vars(found.room), "candidates": list(map(vars, found.candidates))}
        return print(json.dumps(found._asdict() | rooms, indent=2))
    others = [str(room) for room in found.candidates if room != found.room]
    lines = [_said(found), *([f"{'Next' if found.room else 'Most alike'}: {'; '.join(others)}"] if others else [])]
    print_lines(map(one_line, lines))


@command.command()
def confirm(
    paths: _Scans, db: _Database = _DATABASE, client: _Client = "", device: _Device = None, date_order: _Order = None
) -> None:
    """Say that locate is right about some scans: they join that room's fingerprint."""
    with _opened(db) as fingerprints:
        heard = [scan.heard for scan in _read(paths, device=device, date_order=date_order)]
        found = fingerprints.locate(heard)
        if found.room is None:
            raise InputError(f"{listing(paths)}: the room is unknown; name it with jigsaw indoor bind --room")
        print_lines(map(one_line, [_said(found), _bound(fingerprints.bind(found.room, heard, client=client))]))


@command.command()
def correct(
    bind_id: Annotated[int, typer.Argument(metavar="BIND", help="Its number, from bind, confirm or list --binds.")],
    room: Annotated[str, typer.Option(metavar="NAME", help="Where its scans were really made.")],
    db: _Database = _DATABASE,
    building: _Building = None,
    floor: _Floor = None,
) -> None:
    """Move a bind to the right room."""
    with _opened(db) as fingerprints:
        moved = fingerprints.correct(bind_id, _room(list(fingerprints.rooms()), building, floor, room))
    print_lines([one_line(_bound(moved))])


@command.command("list")
def list_rooms(
    db: _Database = _DATABASE,
    binds: Annotated[bool, typer.Option("--binds", help="List each bind.")] = False,
    as_json: _Json = False,
) -> None:
    """List the rooms that have been bound."""
    with _opened(db) as fingerprints:
        if binds:
            made = fingerprints.binds()
            rows, lines = [one._asdict() | {"room": vars(one.room)} for one in made], list(map(_listed, made))
        else:
            rooms = fingerprints.rooms().items()
            rows = [{"room": vars(room), "scans": scans} for room, scans in rooms]
            lines = [f"{room}: {counted(scans, 'scan')}" for room, scans in rooms]
    print_lines([json.dumps(rows, indent=2)] if as_json else map(one_line, lines or ["No room has been bound."]))


@command.command()
def forget(
    db: _Database = _DATABASE,
    building: _Building = None,
    floor: _Floor = None,
    room: _Room = None,
    bind_id: Annotated[int | None, typer.Option("--bind", metavar="N", help="One bind, by its number.")] = None,
) -> None:
    """Remove a room, or one bind."""
    if (room is None) == (bind_id is None):
        raise InputError("give either --room or --bind")
    with _opened(db) as fingerprints:
        if bind_id is not None:
            what, removed = f"bind {bind_id}", int(fingerprints.unbind(bind_id))
        else:
            chosen = _room(list(fingerprints.rooms()), building, floor, room or "")
            what, removed = f"room {chosen}", fingerprints.forget(chosen)
    if not removed:
        raise InputError(f"{db} has no {what}; jigsaw indoor list --binds shows what it has")
    print_lines([one_line(f"Forgot {what}")])


@command.command()
def track(
    paths: _Scans,
    db: _Database = _DATABASE,
    out: Annotated[str, typer.Option("--out", "-o", metavar="FILE", help="Where the estimates go.")] = "located.csv",
    motion: Annotated[
        str | None, typer.Option(metavar="PATH", help="The phone's acceleration: a quiet spell's scans are combined.")
    ] = None,
    method: detecting.Method = "sum_std",
    threshold: detecting.Threshold = None,
    device: _Device = None,
    tz: _Zone = None,
    date_order: _Order = None,
) -> None:
    """Locate each scan of a log. The database is not changed."""
    from ....io.internal import write_csv
    from ....motion import MotionDetector
    from .tracking import COLUMNS, rows, with_motion

    (table,) = outputs_beside([*paths, db, *([motion] if motion else [])], out)
    detector = MotionDetector(method=method, threshold=threshold)
    with _opened(db) as fingerprints:
        scans = _read(paths, device=device, tz=tz, date_order=date_order)
        if motion is None:
            found = [fingerprints.locate(scan.heard) for scan in scans]
        else:
            with printed_warnings():
                xyz, t, _ = acceleration_in([motion], {"device": device, "tz": tz, "date_order": date_order})
            with naming(listing(paths)):
                found = with_motion(fingerprints, scans, detector.process(xyz, t))
    write_csv(table, COLUMNS, rows(scans, found))
    rooms, unknown = {one.room for one in found} - {None}, sum(one.room is None for one in found)
    summary = f"{counted(len(scans), 'scan')}: {counted(len(rooms), 'room')}, {unknown:,} unknown"
    print_lines([summary, one_line(f"Wrote {out}")])


@command.command()
def evaluate(
    paths: _Scans,
    folds: Annotated[int, typer.Option(metavar="N", min=2, help="Parts to hold out in turn.")] = 3,
    as_json: _Json = False,
    date_order: _Order = None,
) -> None:
    """Score the localiser on scans that name their room, beside nearest neighbours."""
    from ....training import evaluate_rooms

    scans = _read(paths, date_order=date_order)
    with progress_bar("Evaluating"), naming(listing(paths)):
        found = evaluate_rooms(scans, folds=folds)
    print_lines([json.dumps(found, indent=2)] if as_json else _evaluation_lines(found))


for _detector_command in (detecting.detect, detecting.train, detecting.study):
    command.command(rich_help_panel="Moving or still")(_detector_command)


def _read(paths: list[str], **options: str | None) -> list[WifiScan]:
    with printed_warnings(), progress_bar("Reading"):
        return read_scans(paths, **options)


def _opened(db: str) -> "Fingerprints":
    from ....indoor import Fingerprints

    return Fingerprints(db, create=False)


def _room(known: list["Room"], building: str | None, floor: str | None, name: str) -> "Room":
    """Fill in the labels that were left out from the one known room that fits, or else the one known building."""
    from ....indoor import Room
    from ....indoor.internal import UNNAMED_BUILDING

    given = Room(UNNAMED_BUILDING if building is None else building, floor, name)
    near = [room for room in known if building is None or room.building == given.building]
    alike = [room for room in near if room.name == given.name and (floor is None or room.floor == given.floor)]
    if len(alike) > 1:
        raise InputError(f"{given.name!r} could be {listing(list(map(str, alike)))}; give --building and --floor")
    buildings = sorted({room.building for room in near})
    if not alike and len(buildings) > 1:
        raise InputError(f"no room {given.name!r} is known; give its --building, such as {listing(buildings)}")
    return alike[0] if alike else Room(buildings[0] if buildings else given.building, floor, name)


def _said(found: "Estimate") -> str:
    sure = ", confident" if found.confident else ""
    return f"{found.room or 'unknown'} ({found.confidence:.0%} on {counted(found.scans, 'scan')}{sure})"


def _bound(made: "Bind") -> str:
    return f"Bind {made.id}: {counted(made.scans, 'scan')} in {made.room}"


def _listed(made: "Bind") -> str:
    when = f"{datetime.fromtimestamp(made.t, UTC):%Y-%m-%d %H:%M} UTC"
    return ", ".join(filter(None, [_bound(made), when, made.client, "automatic" * made.automatic]))


def _evaluation_lines(found: Mapping[str, Any]) -> Iterator[str]:
    held = {"split": "the file's own split", "stretch": "stretches of each room's scans"}
    yield f"{counted(found['rooms'], 'room')}; held out: {held.get(found['held_out'], 'each ' + found['held_out'])}"
    yield f"\n{'':<30}" + "".join(f"{counted(result['scans'], 'scan'):>9}" for result in found["results"])
    yield f"{'Queries':<30}" + "".join(f"{result['queries']:>9,}" for result in found["results"])
    for key, title in _FIGURES.items():
        cells = ("-" if result[key] is None else f"{result[key]:.1%}" for result in found["results"])
        yield f"{title:<30}" + "".join(f"{cell:>9}" for cell in cells)
