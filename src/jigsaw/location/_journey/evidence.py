"""The evidence beside the fixes."""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from ...timeline import Timeline
from .._activity import activity_codes, activity_of
from .._label_log import LabelLog
from .states import NAMES, OTHER, STATES, STAY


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

    def between(self, start: float, end: float) -> "Evidence":
        parts = {part.name: getattr(self, part.name) for part in fields(self)}
        logs = {name: log.between(start, end) for name, log in parts.items() if isinstance(log, LabelLog)}
        return replace(self, **logs)  # type: ignore[arg-type]
