"""Makes a track of fixes that a format has given as numbers, and not as a table."""

from collections.abc import Iterator, Sequence
from datetime import tzinfo

import numpy as np

from ..._base.arrays import Floats
from .._claims import by_file, by_option, known, strongest
from .._clean.position import on_earth
from .._clock import Clock
from .._log import Log, Unsupported
from .._modes import ModeSpan
from .._options import Options
from .._source import Source
from .._track import PositionTrack, Rows
from .segments import fixes_in_visits, with_visits

_CHUNK_FIXES = 1 << 16
_NO_VISITS = np.empty((4, 0))


def fixes_track(
    source: Source,
    format: str,
    fixes: Floats,
    options: Options,
    log: Log,
    *,
    modes: Sequence[ModeSpan] = (),
    visits: Floats = _NO_VISITS,
    zone: tzinfo | None = None,
    dated: bool = True,
) -> PositionTrack:
    """The rows of `fixes` are seconds (in UTC if `dated`), latitude, longitude, accuracy in m, and speed in m/s.

    With `visits`, from `ends_and_visits`, they must be in time order.
    """
    usable = np.isfinite(fixes[0]) & on_earth(fixes[1], fixes[2])
    starts = [*fixes[0, usable][:1], *visits[0, on_earth(visits[2], visits[3])][:1]]
    if not starts:
        raise Unsupported(f"{source.name} has no fix with a time and a position; export a recording made with GPS")

    count = fixes.shape[1] + int(fixes_in_visits(visits).sum())

    def rows(log: Log) -> Iterator[Rows]:
        done = 0
        for part in with_visits(fixes, visits) if visits.size else [fixes]:
            for first in range(0, part.shape[1], _CHUNK_FIXES):
                t, *values = part[:, first : first + _CHUNK_FIXES]
                done += len(t)
                log.progress(done / count)
                yield t, values

    zone_claim = strongest(by_option("tz", options.zone), by_file(zone, "the file")) if dated else None
    return PositionTrack(
        source=source,
        name=source.name,
        format=format,
        clock=Clock("utc", zone_claim.value if zone_claim else None) if dated else Clock("elapsed"),
        start=float(min(starts)),
        log=log,
        claims=known(tz=zone_claim),
        rows=rows,
        modes=modes,
        known_rows=count,
    )
