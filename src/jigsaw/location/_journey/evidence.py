"""The evidence beside the fixes: labels over time, kept as the moments at which they change."""

import math
from dataclasses import dataclass, field, fields, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._base.arrays import Floats
from ..._base.units import INSTANT_S
from ...errors import InputError
from ...timeline import Timeline
from .._activity import activity_codes, activity_of
from .states import NAMES, OTHER, STATES, STAY

NO_LABEL = -1
PRESENT = 0  # the one code of a log that only says when
# Confidence is kept to the nearest of so many parts, so that a run of like frames is one row.
_CONFIDENCE_PARTS = 5


@dataclass
class LabelLog:
    """Time with no row has `NO_LABEL`, which as an index picks the last row of a table."""

    since: Floats = field(default_factory=lambda: np.array([-math.inf]))
    codes: NDArray[np.intp] = field(default_factory=lambda: np.array([NO_LABEL], np.intp))
    confidence: Floats = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def during(cls, start: Floats, end: Floats) -> "LabelLog":
        """`PRESENT` in the spans, which are in order."""
        since = np.maximum.accumulate(np.append(-math.inf, _in_turn(start, end)))
        return cls(since, np.resize([NO_LABEL, PRESENT], len(since)), np.ones(len(since)))

    def extend(self, rows: Timeline, codes: NDArray[np.intp]) -> None:
        """Add the next rows under `codes`, or raise and change nothing."""
        if not len(rows):
            return
        if rows.start[0] < self.since[-1] - INSTANT_S:
            raise InputError("motion must carry on from the rows already pushed; push each row once, in time order")
        rounded = np.round(np.nan_to_num(rows.confidence).clip(0, 1) * _CONFIDENCE_PARTS) / _CONFIDENCE_PARTS
        # Each row is followed by one with no label, which is dropped where the next row touches it.
        since = np.maximum.accumulate(np.append(self.since, _in_turn(rows.start, rows.end)))
        lasting = np.append(np.diff(since) > INSTANT_S, True)
        codes = np.append(self.codes, _in_turn(codes, NO_LABEL))[lasting]
        confidence = np.append(self.confidence, _in_turn(rounded, 0.0))[lasting]
        changed = np.append(True, (np.diff(codes) != 0) | (np.diff(confidence) != 0))
        self.since = since[lasting][changed]
        self.codes = codes[changed]
        self.confidence = confidence[changed]

    def between(self, start: float, end: float) -> "LabelLog":
        """The rows that touch this time."""
        rows = slice(max(self.since.searchsorted(start, "right") - 1, 0), self.since.searchsorted(end, "right"))
        return LabelLog(self.since[rows], self.codes[rows], self.confidence[rows])

    @property
    def changes(self) -> Floats:
        """When the label changes, and not only its confidence."""
        return np.asarray(self.since[1:][np.diff(self.codes) != 0])

    def at(self, t: Floats) -> NDArray[np.intp]:
        return self.codes[np.maximum(self.since.searchsorted(t, "right") - 1, 0)]

    def seconds(self, codes: tuple[int, ...], start: Floats, end: Floats) -> Floats:
        """How long any of `codes` lasts between each `start` and `end`."""
        return self._integral((self.codes[:, None] == codes).any(axis=1).astype(np.float64), start, end)

    def mean_confidence(self, start: Floats, end: Floats) -> Floats:
        return np.asarray(np.minimum(self._integral(self.confidence, start, end) / (end - start), 1))

    def _integral(self, values: Floats, start: Floats, end: Floats) -> Floats:
        if len(values) == 1 or not len(start):
            return np.asarray(np.round((end - start) * values[0], 3))
        knots = np.append(self.since, max(self.since[-1], end.max()))
        knots[0] = min(knots[1], start.min())
        so_far = np.append(0, np.cumsum(np.diff(knots) * values))
        # Rounding takes out the error of the running total, which depends on where the log begins.
        return np.asarray(np.round(np.interp(end, knots, so_far) - np.interp(start, knots, so_far), 3))


@dataclass
class Evidence:
    """The codes of `motion` and `stated` are those of `states`. Those of `details` index `detail_names`."""

    motion: LabelLog = field(default_factory=LabelLog)
    stated: LabelLog = field(default_factory=LabelLog)
    details: LabelLog = field(default_factory=LabelLog)
    indoor_sound: LabelLog = field(default_factory=LabelLog)
    familiar: LabelLog = field(default_factory=LabelLog)  # halted where the person stops on many days
    activities: list[str] = field(default_factory=list)  # those that the motion model can name
    detail_names: list[str] = field(default_factory=list)

    def add_motion(self, rows: Timeline) -> None:
        """Add the next rows, or raise and change nothing."""
        codes = activity_codes(rows)
        # A model with no label for rest calls it movement, which would make a trip of every stay.
        if NAMES[STAY] in rows.labels:
            self.motion.extend(rows, codes)
            self.activities = [name for name in NAMES[:STATES] if name in rows.labels]

    def add_statements(self, modes: Timeline, details: Timeline | None) -> None:
        names = map(activity_of, modes.labels)
        codes = np.array([NAMES.index(name) if name in NAMES else OTHER for name in names], np.intp)
        self.stated.extend(modes, codes[modes.codes])
        if details is not None:
            self.details.extend(details, details.codes.astype(np.intp))
            self.detail_names = list(details.labels)

    def add_indoor_sound(self, start: Floats, end: Floats) -> None:
        self.indoor_sound = LabelLog.during(start, end)

    def between(self, start: float, end: float) -> "Evidence":
        parts = {part.name: getattr(self, part.name) for part in fields(self)}
        logs = {name: log.between(start, end) for name, log in parts.items() if isinstance(log, LabelLog)}
        return replace(self, **logs)  # type: ignore[arg-type]


def _in_turn(first: ArrayLike, second: ArrayLike) -> NDArray[np.generic]:
    return np.column_stack(np.broadcast_arrays(first, second)).ravel()
