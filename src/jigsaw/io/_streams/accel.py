"""Acceleration over all the files of a recording."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..._base.arrays import Floats
from .._claims import Claims, by_option, known
from .._clean.accel import clean_rows
from .._clean.clocks import ClockCorrector
from .._clean.files import in_sequence
from .._clean.order import Chunk, joined
from .._clean.tally import SizeTally, TimeTally
from .._log import Log, Progress, listing
from .._options import COUNTS, WRIST
from .._track import AccelTrack, Samples, Signal
from .base import BETWEEN_FILES_S, HARMLESS_OVERLAP_S, Stream, rate_and_gaps

_ACCEL_GAP_S = 1.0


class AccelStream(Stream[AccelTrack]):
    """A recording's acceleration, over all of its files.

    Attributes
    ----------
    clock : Clock
        What the times mean.
    files : tuple of str
        The names of the files.
    unit : {"g", "counts"}
        The unit of the values. Raw counts need a calibration.
    counts_per_g : float or None
        The scale of raw counts, if it is known.
    gravity : bool
        Whether the values include gravity.
    gravity_only : bool
        Whether the values are an estimate of gravity, with the movement removed.
    position : {"wrist", None}
        "wrist" if the user or the file says so.
    body_worn : bool
        True for a wearable, and False for a phone.
    stored_bytes : int
        The size of the files, in bytes.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> xyz.shape
    (18000, 3)
    """

    def __init__(self, tracks: Sequence[AccelTrack], position: str | None = None) -> None:
        super().__init__(tracks)
        first = tracks[0]
        self.unit = COUNTS if first.unit == COUNTS else "g"
        self.counts_per_g = first.counts_per_g
        self.gravity = first.has_gravity
        self.files = tuple(part.name for track in tracks for part in (track, track.gravity) if part)
        self.gravity_only = first.signal is Signal.GRAVITY
        self.position = WRIST if (position or first.position) == WRIST else None
        self.body_worn = first.body_worn or self.position == WRIST
        self._position_option = by_option("position", position)
        log = self._opening
        if guessed := [track for track in tracks if track.unit_guessed]:
            names = listing([track.name for track in guessed])
            log.warn(f"{names} states no unit and has no gravity to show one; {guessed[0].unit} is assumed (--unit)")
        if any(track.gravity for track in tracks):
            log.note("Gravity was recorded apart and has been added back")
        if not self.gravity:
            log.note("The acceleration has no gravity in it; activities are told better with gravity")
        if self.gravity_only:
            log.warn(f"{first.name} holds an estimate of gravity, with the movement taken out")
        if len(tracks) > 1 and self.clock.kind == "elapsed":
            log.warn(
                f"The {len(tracks)} files of acceleration share no clock, and are laid end to end in the order given"
            )

    def chunks(self, progress: Progress | None = None) -> Iterator[tuple[Floats, Samples]]:
        """Read the stream in pieces, using a bounded amount of memory.

        Parameters
        ----------
        progress : callable, optional
            Called with the share done, from 0 to 1.

        Yields
        ------
        t : ndarray, shape (n,)
            Strictly increasing times, in seconds on `clock`.
        xyz : ndarray of float32, shape (n, 3)
            The acceleration, in `unit`.
        """
        log, times, sizes = Log(), TimeTally(_ACCEL_GAP_S), SizeTally()
        for t, xyz in self._joined_files(log, progress):
            times.add(t)
            sizes.add(xyz)
            yield t, xyz
        if not times.rows:
            raise self._nothing("rows", log)
        per_g = self.counts_per_g if self.unit == COUNTS else 1.0
        repaired_away = sum(log.repairs[kind] for kind in ("zero_rows", "stale_rows", "duplicate_rows", "held_values"))
        found = {
            "rows": times.rows + repaired_away,
            "rows_kept": times.rows,
            **self._span(times.first, times.last),
            **rate_and_gaps(times),
            "stored_unit": ", ".join(dict.fromkeys(track.unit for track in self._tracks)),
            "median_g": round(sizes.median / per_g, 4) if per_g else None,
            "gravity": self.gravity,
            "position": self.position,
        }
        self._finish(log, found)

    def arrays(self) -> tuple[Floats, Samples]:
        """Return the whole stream as `t`, in seconds, and `xyz`, in `unit`."""
        return joined(list(self.chunks()))

    def temperatures(self) -> tuple[Floats, Floats]:
        """Return the times in seconds, a minute apart, and the device's temperatures in °C, of what has been read.

        Both are empty unless a wearable's file holds its temperature.
        """
        end_to_end = len(self._tracks) > 1 and self.clock.kind == "elapsed"  # their times have been moved
        thermometers = [track.thermometer for track in self._tracks if track.thermometer and not end_to_end]
        t, celsius = np.reshape(sorted(pair for one in thermometers for pair in one.readings()), (-1, 2)).T
        return t, celsius

    def _claims(self) -> list[Claims]:
        return [{**track.claims, **known(position=self._position_option)} for track in self._tracks]

    def _read_through(self, progress: Progress | None) -> None:
        for _ in self.chunks(progress):
            pass

    def _joined_files(self, log: Log, progress: Progress | None) -> Iterator[Chunk]:
        parts = self._reader(log, progress)

        def read(track: AccelTrack, corrector: ClockCorrector) -> Iterator[Chunk]:
            return parts(track, lambda own: clean_rows(track, corrector, own))

        if self.clock.kind == "elapsed":
            return _end_to_end(self._tracks, read, log)
        return _without_overlaps(in_sequence(self._tracks, read, log, steady=True), log)


def _end_to_end(
    tracks: Sequence[AccelTrack], read: Callable[[AccelTrack, ClockCorrector], Iterator[Chunk]], log: Log
) -> Iterator[Chunk]:
    latest = None
    for track in tracks:
        shift = 0.0 if latest is None else None
        for t, xyz in read(track, ClockCorrector(track.name, track.clock, log)):
            if shift is None:
                shift = (latest or 0.0) + BETWEEN_FILES_S - t[0]
                log.note(f"{track.name} starts at {t[0] + shift:.3f} s")
            latest = t[-1] + shift
            yield t + shift if shift else t, xyz


def _without_overlaps(chunks: Iterator[tuple[AccelTrack, Floats, Samples]], log: Log) -> Iterator[Chunk]:
    current, latest = None, -np.inf
    for track, t, xyz in chunks:
        if current and track is not current and latest - t[0] > HARMLESS_OVERLAP_S:
            log.warn(
                f"{track.name} overlaps {current.name} in time, and the overlap is dropped; "
                "if they are from two devices, or a clock was set back, analyse each separately"
            )
        current = track
        overlap = int(t.searchsorted(latest, "right"))
        log.repair("overlapping_rows", overlap)
        if overlap < len(t):
            latest = t[-1]
            yield t[overlap:], xyz[overlap:]
