"""A time zone made of the offsets that a recording states, which change with the season and with travel."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import accumulate, pairwise

from ._clock import EPOCH, fixed_zone

_LARGEST_OFFSET_S = 18 * 3600
Change = tuple[float, float]  # seconds since 1970 in UTC, and the offset in seconds from then on


class StatedZone(tzinfo):
    """Each offset holds until the next. The first also holds before its moment."""

    def __init__(self, changes: Sequence[Change]) -> None:
        self.changes = tuple(changes)
        self._moments = [moment for moment, _ in changes[1:]]
        self._offsets = [offset for _, offset in changes]
        # A wall time that repeats or is skipped has the earlier offset at fold 0, and the later one at fold 1.
        around = list(zip(self._moments, pairwise(self._offsets), strict=True))
        self._walls = [list(accumulate((at + pick(pair) for at, pair in around), max)) for pick in (max, min)]

    def __getinitargs__(self) -> tuple[tuple[Change, ...]]:
        return (self.changes,)

    def __repr__(self) -> str:
        return f"<{len(self.changes)} stated offsets from UTC>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StatedZone) and self.changes == other.changes

    def __hash__(self) -> int:
        return hash(self.changes)

    def utcoffset(self, dt: datetime | None) -> timedelta | None:
        if dt is None:
            return None
        return timedelta(seconds=self._offsets[bisect_right(self._walls[dt.fold], _seconds(dt))])

    def fromutc(self, dt: datetime) -> datetime:
        place = bisect_right(self._moments, _seconds(dt))
        offset = timedelta(seconds=self._offsets[place])
        local = dt + offset
        return local if self.utcoffset(local) == offset else local.replace(fold=1)

    def dst(self, dt: datetime | None) -> None:
        return None

    def tzname(self, dt: datetime | None) -> str | None:
        offset = self.utcoffset(dt)
        return None if offset is None else timezone(offset).tzname(None)


def zone_of(offsets: Iterable[Change]) -> tzinfo | None:
    """The zone that has these offsets at these moments."""
    changes: list[Change] = []
    for moment, offset in sorted(pair for pair in offsets if pair[0] > 0 and abs(pair[1]) <= _LARGEST_OFFSET_S):
        if not changes or offset != changes[-1][1]:
            changes.append((moment, offset))
    if len(changes) > 1:
        return StatedZone(changes)
    return fixed_zone(changes[0][1]) if changes else None


def joined_zone(zones: Sequence[tuple[float, tzinfo]]) -> tzinfo | None:
    """One zone for files that start at these moments. A named zone knows more than any offset."""
    offsets: list[Change] = []
    for start, zone in zones:
        if isinstance(zone, StatedZone):
            offsets += zone.changes
        elif isinstance(zone, timezone):
            offsets.append((start, zone.utcoffset(None).total_seconds()))
        else:
            return zone
    return zones[0][1] if len({zone for _, zone in zones}) == 1 else zone_of(offsets)


def _seconds(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - EPOCH).total_seconds()
