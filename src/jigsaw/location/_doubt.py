"""Learns in the course of a day which motion labels tend to be false alarms."""

import math

from ._activity import MOBILITY

# A level of movement is real once it has lasted this long, and stays credible this long after it was last seen.
_CONFIRM_S, _CREDIBLE_S = 90.0, 300.0
# Every level starts the day with this many real outings to its name.
_PRIOR_OUTINGS = 3.0
# One false ride in this long is rife.
_RIFE_S = 1200.0
_FIRST_RIDE = MOBILITY.index("cycling")


class Doubt:
    """An outing is a spell at a level that has not been seen lately. One that ends at once is a blip."""

    __slots__ = ("_blips", "_false_rides", "_from_rest", "_level", "_outings", "_real_at", "_since")

    def __init__(self) -> None:
        self._outings = [_PRIOR_OUTINGS] * len(MOBILITY)
        self._blips = [0.0] * len(MOBILITY)
        self._real_at = [-math.inf] * len(MOBILITY)
        self._false_rides = 0
        self._level = 0
        self._from_rest = False
        self._since: float | None = None

    def is_rife(self, now: float) -> bool:
        """Whether false alarms are so frequent that even their expected drift would drain the budget."""
        return self._false_rides > _PRIOR_OUTINGS + now / _RIFE_S

    def trust(self, level: int, start: float, now: float) -> float:
        """The chance that `level`, the label from `start` to `now`, is true."""
        if level != self._level:
            if self._since is not None:
                self._blips[self._level] += 1
                self._false_rides += self._level >= _FIRST_RIDE and self._from_rest and not level
            self._level, self._from_rest = level, not self._level
            self._since = start if level and start - self._real_at[level] > _CREDIBLE_S else None
        if self._since is not None:
            if now - self._since < _CONFIRM_S:
                # Short walks are real, but a minute's ride between stops is not: it shows how often labels err.
                blips = min(self._blips[level], self._false_rides)
                return self._outings[level] / (self._outings[level] + blips)
            self._outings[level] += 1
            self._since = None
        self._real_at[level] = now
        return 1.0
