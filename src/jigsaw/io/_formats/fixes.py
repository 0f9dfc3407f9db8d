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

_CHUNK_FIXES = 1 << 16


def fixes_track(
    source: Source,
    format: str,
    fixes: Floats,
    options: Options,
    log: Log,
    *,
    modes: Sequence[ModeSpan] = (),
    zone: tzinfo | None = None,
    dated: bool = True,
) -> PositionTrack:
    """The rows of `fixes` are seconds (in UTC if `dated`), latitude, longitude, accuracy in m, and speed in m/s."""
    usable = np.isfinite(fixes[0]) & on_earth(fixes[1], fixes[2])
    if not usable.any():
        raise Unsupported(f"{source.name} has no fix with a time and a position; export a recording made with GPS")

    def rows(log: Log) -> Iterator[Rows]:
        for first in range(0, fixes.shape[1], _CHUNK_FIXES):
            t, *values = fixes[:, first : first + _CHUNK_FIXES]
            log.progress((first + len(t)) / fixes.shape[1])
            yield t, values

    zone_claim = strongest(by_option("tz", options.zone), by_file(zone, "the file")) if dated else None
    return PositionTrack(
        source=source,
        name=source.name,
        format=format,
        clock=Clock("utc", zone_claim.value if zone_claim else None) if dated else Clock("elapsed"),
        start=float(fixes[0, usable.argmax()]),
        log=log,
        claims=known(tz=zone_claim),
        rows=rows,
        modes=modes,
    )
