"""iCalendar (RFC 5545), with an event for each stay, trip, night or activity."""

import re
import time
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..._base.version import __version__
from ...day.internal import Episode, Observations
from ...io import Clock

_LINE_BYTES = 75
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f]")
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})


def calendar_lines(diaries: Sequence[tuple[Observations, list[Episode]]], coordinates: bool) -> Iterator[str]:
    yield f"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Jigsaw//Jigsaw {__version__}//EN\r\n"
    made = _time(time.time(), Clock("utc"))
    for observed, episodes in diaries:
        if observed.clock.kind == "elapsed":
            continue
        positions = {place.id: f"{place.lat:.6f};{place.lon:.6f}" for place in observed.travel.places if coordinates}
        for subject, parts in groupby(episodes, _subject):
            if subject:
                yield from map(_folded, _event(subject[0], list(parts), observed, positions, made))
    yield "END:VCALENDAR\r\n"


def _subject(episode: Episode) -> tuple[str, object] | None:
    """Neighbours with the same are one event, which midnight or a gap in the record has cut. None is no event."""
    if episode.kind == "trip":
        return "trip", (episode.origin, episode.destination)
    if episode.kind in ("unrecorded", "stay") and episode.place is not None:
        return "stay", episode.place
    if episode.kind in ("unrecorded", "position"):
        return None
    return episode.kind, episode.label


def _event(
    kind: str, parts: list[Episode], observed: Observations, positions: dict[int, str], made: str
) -> Iterator[str]:
    start, clock = round(parts[0].start), observed.clock
    end = max(round(parts[-1].end), start + 1)
    longest = max(parts, key=lambda part: part.duration_s)
    name = None if longest.place is None else longest.place_name or f"place {longest.place}"
    title = f"at {name}" if kind == "stay" else longest.text
    yield "BEGIN:VEVENT"
    # The same in every export, so that a calendar can update an event that it already has.
    yield f"UID:{parts[0].start:.3f}-{clock.kind}-{kind}@jigsaw-sensing"
    yield f"DTSTAMP:{made}"
    yield f"DTSTART:{_time(start, clock)}"
    yield f"DTEND:{_time(end, clock)}"
    yield f"SUMMARY:{_text(title[:1].upper() + title[1:])}"
    yield "DESCRIPTION:" + _text("\n".join(map(str, parts)))
    yield f"CATEGORIES:{kind}"
    if name:
        yield f"LOCATION:{_text(name)}"
    if longest.place in positions:
        yield f"GEO:{positions[longest.place]}"
    yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _time(seconds: float, clock: Clock) -> str:
    """A wall clock of unknown zone gives a floating time, which a calendar shows as it stands."""
    return time.strftime("%Y%m%dT%H%M%S", time.gmtime(seconds)) + ("Z" if clock.kind == "utc" else "")


def _text(text: str) -> str:
    return _CONTROLS.sub(" ", text).translate(_ESCAPES)


def _folded(line: str) -> str:
    """A line goes on after a space on the next, and is never cut within a character."""
    rest, pieces = line.encode(errors="replace"), []
    while rest:
        piece = rest[: _LINE_BYTES - len(" ")].decode(errors="ignore")
        pieces.append(piece)
        rest = rest[len(piece.encode()) :]
    return "\r\n ".join(pieces) + "\r\n"
