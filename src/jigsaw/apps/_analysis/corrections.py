"""The table of corrections: how its rows are read, and what is said of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from ...day.internal import Correction, Observations, checked_name
from ...errors import InputError
from ...io.internal import Log, TypedRow, listing, way_of

COLUMNS = {
    "participant": ("id",),
    "start": ("departure", "time"),
    "end": (),
    "date": ("day",),
    "mode": ("travel mode", "mode of travel", "transport", "mode of transport", "travel", "activity", "how", "by"),
    "place": ("place name", "location", "where", "name"),
}

STAY = "stay"
_STAYS = (STAY, "stayed", "stationary", "still", "stop", "visit")
# The words of a diary, beside those that apps use.
_SYNONYMS = {
    "walked": "walking",
    "ran": "running",
    "jogged": "running",
    "hiked": "hiking",
    "swam": "swimming",
    "skied": "skiing",
    "sailed": "sailing",
    "drove": "car",
    "van": "car",
    "flew": "flight",
    "fly": "flight",
    "air": "flight",
    "cab": "taxi",
    "coach": "bus",
    "rail": "train",
    "tube": "metro",
    "underground": "metro",
    "ship": "boat",
    "moped": "motorbike",
}
_GUARDED_FORMULA = re.compile(r"^'(?=\s*[=+@-])")
_MOST_LISTED = 12


class DatedCorrection(NamedTuple):
    """A `Correction` before the recording's clock is known."""

    start: datetime
    end: datetime
    mode: str = ""
    place: str = ""

    def at(self, start: float, end: float) -> Correction:
        return Correction(start, end, "" if self.mode == STAY else self.mode, self.place)


def mode_and_place(row: TypedRow) -> tuple[str, str]:
    place = _GUARDED_FORMULA.sub("", " ".join(row.stated("place").split()))
    try:
        return _parsed(row.stated("mode"), place)
    except InputError as error:
        raise row.error(str(error)) from error


def checked_corrections(given: Iterable[Any]) -> list[DatedCorrection]:
    fault = InputError(f"corrections must be a file, or rows of two datetimes, a mode and a place; got {given!r:.200}")
    try:
        rows = [DatedCorrection(*row) for row in given]
        if not all(isinstance(row.start, datetime) and row.start <= row.end for row in rows):
            raise fault
    except TypeError:
        raise fault from None
    return [DatedCorrection(start, end, *_parsed(str(mode or ""), place or "")) for start, end, mode, place in rows]


def _parsed(mode: str, place: str) -> tuple[str, str]:
    """A stay with no name keeps the mode "stay", so that such a row can be told from an empty one."""
    if not mode or mode.lower() in _STAYS:
        if not (mode or place):
            raise InputError("it has no mode and no place; for a stay with no name, write stay as its mode")
        return ("", checked_name(place)) if place else (STAY, "")
    if place:
        raise InputError("it has both a mode and a place; give the trip and the stay a row each")
    if mode.lower() in ("unknown", "other"):
        return "unknown", ""
    way = way_of(mode) or way_of(" ".join(_SYNONYMS.get(word, word) for word in mode.lower().split()))
    if way is None:
        raise InputError(
            f"{mode!r:.60} is no mode of travel; write one like walking, cycling, car, bus, train or other"
        )
    return way.detail or way.mode, ""


def note_corrections(parts: Sequence[Observations], log: Log) -> None:
    """Warn of the rows that fit nothing on any clock."""
    dated = [part for part in parts if part.corrections]
    if not dated:
        return
    first, *others = dated
    by_cause = defaultdict(list)
    for index, cause in first.story.unfitted.items():
        if all(index in other.story.unfitted for other in others):
            row = first.corrections[index]
            minute = (first.clock.to_text(row.start) or "")[: len("2000-01-01T00:00")].replace("T", " ")
            by_cause[cause].append(f"{minute} {row.mode or row.place or STAY}")
    for cause, rows in by_cause.items():
        log.warn(f"These corrections are not used, since {cause}: {listing(rows, _MOST_LISTED)}")
    used = len(first.corrections) - sum(map(len, by_cause.values()))
    learned = sum(part.story.count_learned_trips() for part in dated)
    log.note(
        f"Corrections used: {used:,} of {len(first.corrections):,} read. Other trips that follow them: {learned:,}"
    )
