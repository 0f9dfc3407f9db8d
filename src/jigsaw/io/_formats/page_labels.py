"""The sensing page's `labels.csv`. The page keeps no sound, so its labels are all that is known of that."""

import csv
import re

from .. import _limits as limits
from .. import _text as text
from .._claims import by_option, known
from .._clock import EARLIEST_S, LATEST_S, Clock
from .._log import Log, NoSensorData
from .._options import Options
from .._source import Source
from .._track import Label, SoundLabelTrack

_HEADING = re.compile(rb"sensor,start,end,label,confidence[\r\n]")


def recognises(head: bytes) -> bool:
    return bool(_HEADING.match(head))


def open_labels(source: Source, options: Options) -> SoundLabelTrack:
    """Motion's labels are passed over, since the acceleration lies beside them."""
    log = Log()
    rows = []
    for line in text.lines(source, log):
        if line.startswith(b"sound,"):
            try:
                rows.append(_label(line))
            except (ValueError, csv.Error):
                log.repair("unreadable_rows")
    if not rows:
        raise NoSensorData(f"{source.name} has no labels of sound; give the whole zip that the page made")
    return SoundLabelTrack(
        source=source,
        name=source.name,
        format="the sensing page's labels",
        clock=Clock("utc", options.zone),
        start=min(rows).start,
        log=log,
        claims=known(tz=by_option("tz", options.zone)),
        rows=rows,
    )


def _label(line: bytes) -> Label:
    _, start, end, name, confidence = next(csv.reader([line.decode()]))
    row = Label(float(start), float(end), name[: limits.CELL_CHARS], float(confidence))
    if not (EARLIEST_S <= row.start < row.end <= LATEST_S and row.name and 0 <= row.confidence <= 1):
        raise ValueError(row)
    return row
