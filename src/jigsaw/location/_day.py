"""What a scheduler remembers of the day so far."""

import math
from dataclasses import dataclass, field

from ._doubt import Doubt
from ._power import GpsPower

# A label is trusted for this long with no newer one. After that the person may at least be walking.
_HOLD_S = 120.0
# Calls further apart than this are a gap in the labels, which says nothing of how the day is going.
_GAP_S = 900.0
_CREDIBLE = 0.5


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
    doubt: Doubt = field(default_factory=Doubt)
    # Drift that was not counted for a doubtful label, and is added if the label proves true.
    withheld_m: float = 0.0
    label: int = 1

    def advance(self, now: float, mobility: int | None, speeds: tuple[float, ...]) -> None:
        """Account for the time since the last call, which `mobility` describes."""
        seconds, self.now = now - self.now, now
        if mobility is not None:
            self._weigh(mobility, seconds, speeds)
            self.labelled_at = now
        elif now - self.labelled_at > _HOLD_S:
            self.mobility = max(self.mobility, 1)
        if seconds > _GAP_S:
            self.drift_m += speeds[max(self.mobility, 1)] * seconds
        else:
            self.drift_m += speeds[self.mobility] * seconds
            if mobility is not None:
                self.observed_s += seconds
                self.moving_s += seconds if self.mobility else 0
        self.still_s = 0 if self.mobility else self.still_s + seconds

    def _weigh(self, label: int, seconds: float, speeds: tuple[float, ...]) -> None:
        """Follow a credible label. A doubtful one leaves the level as it was, and adds its expected drift."""
        trust = self.doubt.trust(label, self.now - seconds, self.now)
        if label != self.label:
            self.label, self.withheld_m = label, 0.0
        if trust >= _CREDIBLE:
            self.mobility = label
            self.drift_m += self.withheld_m
            self.withheld_m = 0.0
        else:
            trust = 0.0 if self.doubt.is_rife(self.now) else trust
            extra_m = max(speeds[label] - speeds[self.mobility], 0) * seconds
            self.drift_m += trust * extra_m
            self.withheld_m += (1 - trust) * extra_m

    def ask(self, power: GpsPower) -> None:
        if self.wiped_m is not None:
            self.failures = 0
        self.asked_at = self.now
        self.fix_at = self.now if self.now < self.off_at else self.now + power.lock_s
        self.off_at = self.fix_at + power.lag_s
        self.wiped_m, self.drift_m = self.drift_m, 0.0
        self.withheld_m = 0.0

    def fail(self) -> None:
        if self.wiped_m is not None:
            self.drift_m += self.wiped_m
            self.wiped_m = None
            self.failures += 1
