"""Sound that was labelled on the device, over all the files of a recording."""

from ...timeline import Timeline
from .._log import Log, Progress
from .._track import Label, SoundLabelTrack
from .base import Stream


class SoundLabelStream(Stream[SoundLabelTrack]):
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
