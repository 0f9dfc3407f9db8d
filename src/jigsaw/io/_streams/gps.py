"""Position over all the files of a recording."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...errors import InputError
from .._clean import position
from .._clean.clocks import ClockCorrector
from .._clean.files import in_sequence
from .._clean.tally import TimeTally
from .._log import Log, Progress, listing
from .._modes import timelines_of
from .._track import PositionTrack
from .base import Stream, rate_and_gaps

_POSITION_GAP_S = 300.0


class Fixes(NamedTuple):
    """Position fixes in time order, as arrays of equal length.

    Attributes
    ----------
    t : ndarray
        The times, in seconds on the stream's clock.
    lat, lon : ndarray
        Latitude and longitude, in degrees.
    accuracy_m : ndarray
        The stated accuracy in metres, or NaN.
    speed_mps : ndarray
        The stated speed in m/s, or NaN.

    Examples
    --------
    >>> fixes = jigsaw.read("track.gpx").gps.arrays()
    >>> print(fixes.lon[0], fixes.accuracy_m[0])
    2.5 nan
    """

    t: Floats
    lat: Floats
    lon: Floats
    accuracy_m: Floats
    speed_mps: Floats


class GpsStream(Stream[PositionTrack]):
    """A recording's position fixes, over all of its files.

    Attributes
    ----------
    clock : Clock
        What the times mean.
    files : tuple of str
        The names of the files.
    stated_modes : Timeline
        The travel modes and visits that the files state. It is empty if they state none. Travel that is none of the
        four modes, such as a swim, is "unknown".
    stated_details : Timeline
        The finer modes, such as "train" or "swimming", with rows only where the files state one.
    stated_names, stated_roles : Timeline
        The visits whose place the files name, and those whose place they mark as "home" or "work".
    stored_bytes : int
        The size of the files, in bytes.

    Examples
    --------
    >>> gps = jigsaw.read("track.gpx").gps
    >>> len(gps.arrays().t), gps.clock.kind
    (720, 'utc')
    """

    def __init__(self, tracks: Sequence[PositionTrack]) -> None:
        super().__init__(tracks)
        stated = timelines_of(span for track in tracks for span in track.modes)
        self.stated_modes, self.stated_details, self.stated_names, self.stated_roles = stated

    def arrays(self, progress: Progress | None = None) -> Fixes:
        """Return every usable fix.

        Parameters
        ----------
        progress : callable, optional
            Called with the share done, from 0 to 1.
        """
        log, times = Log(), TimeTally(_POSITION_GAP_S)
        stored = self._stored_fixes(log, progress)
        first = {"first_lat": round(float(stored[1, 0]), 7), "first_lon": round(float(stored[2, 0]), 7)}
        rows = stored.shape[1]
        fixes = Fixes(*position.in_order(stored, log))
        if len(fixes.t) <= 2 and rows >= 20:
            raise InputError(
                f"the time in {listing(list(self.files))} does not advance; export the recorded track again"
            )
        times.add(fixes.t)
        span = self._span(times.first, times.last)
        self._finish(log, {"rows": rows, "rows_kept": times.rows, **span, **rate_and_gaps(times), **first})
        return fixes

    def _stored_fixes(self, log: Log, progress: Progress | None) -> Floats:
        """The valid fixes of all files, on a mended clock, in the order in which they were written."""
        parts = self._reader(log, progress)
        gathered = position.FixBuffer(sum(track.known_rows for track in self._tracks))
        spans = {}
        for track in self._tracks:
            first = gathered.count
            for chunk in parts(track, partial(position.possible_fixes, track)):
                gathered.add(chunk)
            if gathered.count > first:
                spans[track] = slice(first, gathered.count)
        if not spans:
            raise self._nothing("fix", log)
        name = listing(list(self.files))
        fixes = gathered.fixes
        if self.clock.kind != "elapsed":
            position.undo_rollovers(fixes, name, log)
        files = {replace(track, start=fixes[0, span.start]): fixes[:, span] for track, span in spans.items()}
        return position.valid_fixes(_corrected(files, log), name, log)

    def _read_through(self, progress: Progress | None) -> None:
        self.arrays(progress)


def _corrected(files: dict[PositionTrack, Floats], log: Log) -> Floats:
    def read(track: PositionTrack, corrector: ClockCorrector) -> Iterator[tuple[Floats, Floats]]:
        yield position.corrected_times(files[track], corrector), files[track].T

    mended = []
    for _, t, rows in in_sequence(list(files), read, log, steady=False):
        rows[:, 0] = t
        mended.append(rows.T)
    return np.concatenate(mended, axis=1) if len(mended) > 1 else mended[0]
