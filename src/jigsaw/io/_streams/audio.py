"""Sound over all the files of a recording."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...timeline import Timeline
from .._clean.sound import PhaseAligner, as_floats, finite
from .._log import Log, Progress
from .._track import AudioTrack, Gap, Label, SoundLabelTrack
from .base import BETWEEN_FILES_S, HARMLESS_OVERLAP_S, Stream

_SILENCE_DBFS = -200.0


class AudioChunk(NamedTuple):
    """A piece of recorded sound.

    Attributes
    ----------
    file_start : float
        When its file begins, in seconds on the stream's clock. All chunks of a file share this value,
        unless damage leaves a gap: the sound after it then counts as a new file.
    rate_hz : int
        The sampling rate, in Hz.
    samples : ndarray, shape (n, channels)
        float32 from -1 to 1. `AudioStream.stored_chunks` may give int16 instead.

    Examples
    --------
    >>> chunk = next(jigsaw.read("kettle1.wav").audio.chunks())
    >>> chunk.rate_hz, chunk.samples.shape[1]
    (8000, 1)
    """

    file_start: float
    rate_hz: int
    samples: NDArray[Any]


class AudioStream(Stream[AudioTrack]):
    """A recording's sound, at its original rate, over all of its files.

    Attributes
    ----------
    clock : Clock
        What each file's start time means.
    files : tuple of str
        The names of the files.
    stored_bytes : int
        The size of the files, in bytes.

    Examples
    --------
    >>> jigsaw.read("kettle1.wav").audio.describe()["rate_hz"]
    8000
    """

    def __init__(self, tracks: Sequence[AudioTrack]) -> None:
        super().__init__(tracks)
        if len(tracks) > 1 and self.clock.kind == "elapsed":
            self._opening.warn(
                f"The {len(tracks)} sound files have no clock, and are laid end to end in the order given"
            )

    def chunks(self, progress: Progress | None = None) -> Iterator[AudioChunk]:
        """Yield the sound in pieces, using a bounded amount of memory.

        Parameters
        ----------
        progress : callable, optional
            Called with the share done, from 0 to 1.
        """
        for chunk in self.stored_chunks(progress):
            yield chunk._replace(samples=as_floats(chunk.samples))

    def stored_chunks(self, progress: Progress | None = None) -> Iterator[AudioChunk]:
        """Like `chunks`, but uncompressed 16-bit sound stays int16, which `SoundPipeline` processes faster."""
        log, current = Log(), None
        first = start = end = seconds = energy = 0.0
        values = frames = 0
        parts = self._reader(log, progress)
        for track, samples in ((own, block) for own in self._tracks for block in parts(own, own.blocks)):
            if isinstance(samples, Gap):
                if track is current:
                    start, frames = start + frames / track.rate + samples.seconds, 0
                continue
            if not len(samples):
                continue
            if track is not current:
                start, frames = self._start_of(track, end if current else None, log), 0
                first, current = first if current else start, track
                align = PhaseAligner(track.channels)
            samples, block_energy = finite(samples, log)
            energy, values, frames = energy + block_energy, values + samples.size, frames + len(samples)
            seconds, end = seconds + len(samples) / track.rate, start + frames / track.rate
            yield AudioChunk(start, track.rate, align(samples, log))
        if not values:
            raise self._nothing("sound", log)
        found = {
            **self._span(first, first),
            "duration_s": round(seconds, 6),
            "rate_hz": min(track.rate for track in self._tracks),
            "channels": max(track.channels for track in self._tracks),
            "rms_dbfs": round(float(10 * np.log10(energy / values)), 2) if energy else _SILENCE_DBFS,
        }
        self._finish(log, found)

    def _start_of(self, track: AudioTrack, latest: float | None, log: Log) -> float:
        if latest is None:
            return track.start
        if self.clock.kind == "elapsed":
            log.note(f"{track.name} starts at {latest + BETWEEN_FILES_S:.3f} s")
            return latest + BETWEEN_FILES_S
        if latest - track.start > HARMLESS_OVERLAP_S:
            log.warn(
                f"{track.name} starts {latest - track.start:.0f} s before the sound before it ends, and is put after it"
            )
        return max(track.start, latest)

    def _read_through(self, progress: Progress | None) -> None:
        for _ in self.stored_chunks(progress):
            pass


class SoundLabelStream(Stream[SoundLabelTrack]):
    """Sound that was labelled on the device."""

    def timeline(self) -> Timeline:
        log = Log()
        log.absorb(self._opening)
        rows: list[Label] = []
        for row in sorted(row for track in self._tracks for row in track.rows):
            if rows and row.end <= rows[-1].end:  # each download repeats what the page still holds
                log.repair("overlapping_rows")
            else:
                rows.append(row._replace(start=max(row.start, rows[-1].end)) if rows else row)
        start, end, names, confidence = zip(*rows, strict=True)
        codes = {name: code for code, name in enumerate(sorted(set(names)))}
        timeline = Timeline(start, end, [codes[name] for name in names], confidence, list(codes))
        seconds = round(sum(timeline.totals().values()), 6)
        self._finish(log, {**self._span(start[0], end[-1]), "duration_s": seconds, "rows": len(rows), "rate_hz": None})
        return timeline

    def _read_through(self, progress: Progress | None) -> None:
        self.timeline()
