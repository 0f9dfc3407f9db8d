"""What a scheduler remembers of the day so far."""

import math
from dataclasses import dataclass

from ._power import GpsPower

# A label is trusted for this long with no newer one. After that the person may at least be walking.
_HOLD_S = 120.0
# Calls further apart than this are a gap in the labels, which says nothing of how the day is going.
_GAP_S = 900.0


@dataclass(slots=True)
class Day:
    now: float = 0.0
    mobility: int = 1
    labelled_at: float = -math.inf
    moving_s: float = 0.0
    observed_s: float = 0.0
    still_s: float = 0.0
    # Metres that may have been covered since the last fix; with none yet, the position is unknown.
    drift_m: float = math.inf
    asked_at: float = -math.inf
    fix_at: float = -math.inf
    off_at: float = -math.inf
    # What the last request wiped, in case it fails; None once its failure is reported.
    wiped_m: float | None = None
    failures: int = 0

    def advance(self, now: float, mobility: int | None, speeds: tuple[float, ...]) -> None:
        """Account for the time since the last call, which `mobility` describes."""
        seconds, self.now = now - self.now, now
        if mobility is not None:
            self.mobility, self.labelled_at = mobility, now
        elif now - self.labelled_at > _HOLD_S:
            self.mobility = max(self.mobility, 1)
        if seconds > _GAP_S:
            self.drift_m += speeds[max(self.mobility, 1)] * seconds
        else:
            self.drift_m += speeds[self.mobility] * seconds
            if mobility is not None:
                self.observed_s += seconds
                self.moving_s += seconds if mobility else 0
        self.still_s = 0 if self.mobility else self.still_s + seconds

    def ask(self, power: GpsPower) -> None:
        if self.wiped_m is not None:
            self.failures = 0
        self.asked_at = self.now
        self.fix_at = self.now if self.now < self.off_at else self.now + power.lock_s
        self.off_at = self.fix_at + power.lag_s
        self.wiped_m, self.drift_m = self.drift_m, 0.0

    def fail(self) -> None:
        if self.wiped_m is not None:
            self.drift_m += self.wiped_m
            self.wiped_m = None
            self.failures += 1
