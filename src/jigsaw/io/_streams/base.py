"""What the streams share: several files as one, their log, and their description."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from ...errors import InputError
from .._claims import Claims, sources_of
from .._clean.clocks import CACHED_ROWS
from .._clean.tally import TimeTally
from .._clock import Clock
from .._flags import naming_keywords
from .._log import DAMAGE, REPAIRS, Damaged, Log, Progress, listing, share
from .._track import Track
from .._zones import joined_zone

_Track = TypeVar("_Track", bound=Track)
_Part = TypeVar("_Part")
_Read = Callable[[Log], Iterator[_Part]]
BETWEEN_FILES_S = 2.0  # where files with no clock are laid end to end
HARMLESS_OVERLAP_S = 10.0
_MUCH_LOST = 0.01


class Stream(Generic[_Track]):
    def __init__(self, tracks: Sequence[_Track]) -> None:
        self._tracks = tracks
        self._opening = Log()
        for track in tracks:
            self._opening.absorb(track.log)
        self._log = self._opening
        self._found: dict[str, Any] | None = None
        zone = joined_zone([(track.start, track.clock.zone) for track in tracks if track.clock.zone])
        self.clock = Clock(tracks[0].clock.kind, zone)
        self.files = tuple(track.name for track in tracks)
        self.stored_bytes = sum(track.source.size for track in tracks)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {listing(list(self.files))}>"

    @property
    def notes(self) -> list[str]:
        """What has been assumed about this stream so far."""
        return list(self._log.notes)

    @property
    def warnings(self) -> list[str]:
        """The problems found in this stream so far."""
        return list(self._log.warnings)

    def describe(self, progress: Progress | None = None) -> dict[str, Any]:
        """Return what was read and repaired, as plain data. This reads the whole stream if that has not been done.

        The key `sources` says where each fact came from, under the name of the matching reading option.

        Parameters
        ----------
        progress : callable, optional
            Called with the share done, from 0 to 1.
        """
        if self._found is None:
            self._read_through(progress)
        formats = ", ".join(dict.fromkeys(track.format for track in self._tracks))
        repairs = {kind: self._log.repairs[kind] for kind in REPAIRS if self._log.repairs[kind]}
        sources = sources_of(self._claims())
        return {
            "files": list(self.files),
            "format": formats,
            **(self._found or {}),
            "repairs": repairs,
            "sources": sources,
        }

    def _claims(self) -> list[Claims]:
        return [track.claims for track in self._tracks]

    def _read_through(self, progress: Progress | None) -> None:
        raise NotImplementedError

    def _reader(self, log: Log, progress: Progress | None) -> Callable[[_Track, _Read[_Part]], Iterator[_Part]]:
        """Begins a pass over the files, in which one that is damaged is named, and does not stop the rest."""
        log.absorb(self._opening)
        done = 0

        def parts(track: _Track, read: _Read[_Part]) -> Iterator[_Part]:
            nonlocal done
            own = Log()
            if progress:
                own.progress = share(progress, done, track.source.size, self.stored_bytes)
            done += track.source.size
            try:
                with naming_keywords():
                    yield from read(own)
            except Damaged as error:
                if len(self._tracks) == 1:
                    raise
                log.repair("cut_off_files")
                log.warn(f"Left out in part: {error}")
            _warn_of_losses(track.name, track.log.repairs + own.repairs, log)
            log.absorb(own)

        return parts

    def _nothing(self, what: str, log: Log) -> InputError:
        causes = "; ".join(f"{count} {REPAIRS[kind]}" for kind, count in log.repairs.items())
        return InputError(
            f"{listing(list(self.files))} holds no usable {what}{causes and f' ({causes})'}; check the export"
        )

    def _span(self, start: float, end: float) -> dict[str, Any]:
        return {
            "duration_s": round(end - start, 6),
            "clock": self.clock.kind,
            "start_s": round(start, 6),
            "start": self.clock.to_text(start),
        }

    def _finish(self, log: Log, found: dict[str, Any]) -> None:
        lost = sum(log.repairs[kind] for kind in ("unreadable_rows", "ragged_rows", "impossible_values"))
        if lost > max(10, _MUCH_LOST * found.get("rows", 0)):
            log.warn(
                f"{lost:,} of {lost + found['rows']:,} rows in {listing(list(self.files))} are unreadable or "
                "impossible, and were dropped; check the file, or give --columns and --unit"
            )
        if (lost := log.repairs["rows_without_gravity"]) > max(10, _MUCH_LOST * found.get("rows", 0)):
            log.warn(f"{lost:,} rows in {listing(list(self.files))} have no gravity to add, and were dropped")
        known, self._log, self._found = self._log, log, found
        log.emit(known)


def _warn_of_losses(name: str, repairs: Counter[str], log: Log) -> None:
    """Whatever the format, a reader need only count its damage."""
    if counts := "; ".join(f"{REPAIRS[kind]}: {repairs[kind]:,}" for kind in DAMAGE if repairs[kind]):
        log.warn(f"{name} is damaged or ends early, so data may be missing ({counts}); copy or export it again")
    if repairs["stale_rows"] > CACHED_ROWS:
        log.warn(f"{repairs['stale_rows']:,} rows in {name} have a time far from those around them, and were dropped")


def rate_and_gaps(times: TimeTally) -> dict[str, Any]:
    rate = times.rate and float(f"{times.rate:.5g}")
    return {"rate_hz": rate, "gaps": times.gaps, "gap_s": round(times.gap_total_s, 3)}
