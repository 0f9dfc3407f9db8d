"""IGC, the log of gliders and paragliders: a date in the header, then a line of fixed width for each fix."""

import re

import numpy as np

from ..._base.units import DAY_S
from .. import _text as text
from .._clock import Unwrapper
from .._log import Log
from .._options import Options
from .._source import Source
from .._table.base import stamp
from .._track import PositionTrack
from .fixes import fixes_track

_DATE = re.compile(rb"(?<![^\r\n])\s*H[FOPS]DTE(?:DATE:)? ?(\d\d)(\d\d)(\d\d)")
# The time of day in UTC, then degrees and thousandths of a minute, each with its hemisphere.
_FIX = re.compile(rb"B(\d\d)(\d\d)(\d\d)(\d\d)(\d{5})([NS])(\d{3})(\d{5})([EW])[AV]")


def recognises(head: bytes) -> bool:
    return b"DTE" in head and bool(_DATE.search(head) and re.search(rb"(?<![^\r\n])\s*(A\w{3}|B\d{13}[NS])", head))


def open_igc(source: Source, options: Options) -> PositionTrack:
    log = Log()
    rows = []
    midnight = None
    for line in map(bytes.strip, text.lines(source, log)):
        if fix := _FIX.match(line):
            hour, minute, second = map(int, fix.group(1, 2, 3))
            rows.append(
                (3600 * hour + 60 * minute + second, _degrees(*fix.group(4, 5, 6)), _degrees(*fix.group(7, 8, 9)))
            )
        elif line.startswith(b"B"):
            log.repair("unreadable_rows")
        elif midnight is None and (date := _DATE.match(line)):
            day, month, year = map(int, date.groups())
            written = stamp(f"{year + (2000 if year < 80 else 1900)}-{month:02}-{day:02}", "ymd")
            midnight = written.seconds if written else None
    if midnight is None:
        log.note(f"{source.name} has no valid date; times count from midnight UTC")
    t, lat, lon = np.reshape(np.array(rows, float), (-1, 3)).T
    unknown = np.full(len(t), np.nan)
    fixes = np.array([(midnight or 0.0) + Unwrapper(DAY_S)(t), lat, lon, unknown, unknown])
    return fixes_track(source, "IGC", fixes, options, log, dated=midnight is not None)


def _degrees(whole: bytes, thousandths_of_minutes: bytes, hemisphere: bytes) -> float:
    return (int(whole) + int(thousandths_of_minutes) / 60_000) * (-1 if hemisphere in b"SW" else 1)
