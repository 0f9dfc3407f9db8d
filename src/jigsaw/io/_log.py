"""What a reader assumed, doubted and repaired."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import SupportsInt

from ..errors import InputError, JigsawWarning

Progress = Callable[[float], None]

REPAIRS = {
    "ragged_rows": "rows dropped for too few or too many cells",
    "cut_off_rows": "cut-off last rows dropped",
    "unreadable_rows": "rows dropped for a missing or unreadable value",
    "impossible_values": "rows dropped for an impossible value",
    "zero_rows": "all-zero rows dropped, written while the sensor was silent",
    "idle_sleep": "samples of idle sleep filled in as rest",
    "held_values": "rows dropped for only repeating an old value",
    "invalid_fixes": "fixes dropped for being marked invalid",
    "untravelled_fixes": "fixes dropped for being planned or virtual",
    "week_rollovers": "fixes moved by 1,024 weeks, where the GPS date rolled over",
    "other_devices": "fixes dropped for coming from another device",
    "stale_rows": "rows dropped for a stamp far from all others",
    "backward_times": "backward steps in time put in order",
    "clock_resets": "clock resets bridged",
    "duplicate_rows": "duplicate rows dropped",
    "repeated_times": "rows that shared a stamp spread evenly",
    "overlapping_rows": "rows dropped where files overlap in time",
    "rows_without_gravity": "rows dropped for want of a gravity sample",
    "damaged_blocks": "damaged blocks skipped",
    "cut_off_files": "files that end early read as far as they go",
    "invalid_samples": "samples that were not finite set to zero",
    "opposite_phase": "sound samples inverted in a channel that cancelled the first",
}
DAMAGE = ("damaged_blocks", "cut_off_files")  # after which nobody knows how much was lost


class ReadingWarning(JigsawWarning):
    """A warning that is also kept in a log, for a summary."""


class NoSensorData(InputError):
    """A file holds nothing that Jigsaw analyses. Inside a folder or archive it is passed over."""


class Unsupported(NoSensorData):
    """A file holds sensor data, but of a kind or in a form that Jigsaw cannot use. Passing over it earns a warning."""


class Damaged(InputError):
    """A file cannot be decoded. Inside a folder or archive it is passed over with a warning."""


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    repairs: Counter[str] = field(default_factory=Counter)
    progress: Progress = lambda _fraction: None
    _said: set[str] = field(default_factory=set)  # there can be a remark for each of 100,000 files

    def note(self, text: str) -> None:
        self._add(text, self.notes)

    def warn(self, text: str) -> None:
        self._add(text, self.warnings)

    def _add(self, text: str, remarks: list[str]) -> None:
        if text not in self._said:
            self._said.add(text)
            remarks.append(text)

    def holds(self, text: str) -> bool:
        return text in self._said

    def repair(self, kind: str, count: SupportsInt = 1) -> None:
        if count:
            self.repairs[kind] += int(count)

    def absorb(self, other: "Log") -> None:
        for text in other.notes:
            self.note(text)
        for text in other.warnings:
            self.warn(text)
        self.repairs.update(other.repairs)

    def emit(self, known: "Log | None" = None) -> None:
        """Raise the warnings that `known` does not hold as Python warnings."""
        for text in self.warnings:
            if known is None or not known.holds(text):
                warnings.warn(text, ReadingWarning, stacklevel=3)


def share(progress: Progress, done: float, part: float, total: float) -> Progress:
    """Map the progress of one `part` of a job onto the whole."""
    return lambda fraction: progress((done + part * fraction) / max(total, 1))


def listing(names: list[str], most: int = 4) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(name if len(name) <= 200 else f"{name[:200]}..." for name in names[:most]) + more
