"""How a person moves: a Markov chain over the mobility levels, for weekdays and for weekends."""

from datetime import UTC, datetime, tzinfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import real_array
from .._base.units import MINUTE_S
from .._native.gps import habit_shares
from ..errors import InputError
from ..timeline import Timeline
from ._activity import ACTIVITIES, MOBILITY, MOBILITY_OF, activity_codes

_LEVELS = len(MOBILITY)
_SATURDAY = 5
_CALENDAR_S = (631_152_000, 7_258_118_400)  # 1990 to 2200; anything else is not a date
_MAX_MINUTES = 10 * 366 * 1440


class GpsHabits:
    """How much a person usually moves on weekdays and at weekends, which a `GpsScheduler` plans for.

    The default habits are those in Table 10 of Lu et al., with walks assumed to last 5 minutes, bicycle rides 10 and
    vehicle rides 15. Running counts as cycling. Use `learn` to add a person's own days.

    Parameters
    ----------
    counts : array_like, shape (2, 4, 4), optional
        `counts[weekend, a, b]` is how often a minute at mobility level `a` was followed by one at level `b`.

    Examples
    --------
    >>> habits = jigsaw.location.GpsHabits()
    >>> round(habits.shares()["stationary"], 2)
    0.77
    >>> long_walk = jigsaw.Timeline([0], [7200], [0], [1], ["walking"])
    >>> habits.learn(long_walk, weekend=False)
    <GpsHabits learnt from 2.0 weekday and 0.0 weekend hours>
    """

    __slots__ = ("_counts",)

    def __init__(self, counts: ArrayLike | None = None) -> None:
        shape = (2, _LEVELS, _LEVELS)
        self._counts = np.zeros(shape) if counts is None else real_array("counts", counts).astype(np.float64)
        if self._counts.shape != shape or not ((self._counts >= 0) & (self._counts <= 1e9)).all():
            raise InputError(f"counts must have shape {shape} and hold numbers from 0 to 1e9")
        self._counts.flags.writeable = False

    @property
    def counts(self) -> NDArray[np.float64]:
        """The learned transitions between minutes, as a read-only array."""
        return self._counts

    def learn(self, motion: Timeline, *, weekend: bool | None = None, tz: tzinfo = UTC) -> "GpsHabits":
        """Return new habits that also include a motion timeline.

        Parameters
        ----------
        motion : Timeline
            Activities, with times in seconds since 1970 unless `weekend` is given.
        weekend : bool, optional
            Treat the whole timeline as weekend or as weekdays. By default, Saturday and Sunday are the weekend.
        tz : datetime.tzinfo
            The time zone that decides the day of the week.
        """
        if not isinstance(tz, tzinfo):
            raise InputError(f"tz must be a time zone such as zoneinfo.ZoneInfo('Europe/Lisbon'), got {tz!r}")
        start, level = _minutes(motion)
        pairs = np.flatnonzero((level[:-1] >= 0) & (level[1:] >= 0))
        kind = is_weekend(start[pairs], tz) if weekend is None else np.full(len(pairs), bool(weekend))
        counts = self._counts.copy()
        np.add.at(counts, (kind.astype(np.intp), level[pairs], level[pairs + 1]), 1)
        return GpsHabits(counts)

    def shares(self, weekend: bool = False) -> dict[str, float]:
        """Return the expected share of time, from 0 to 1, at each mobility level on a weekday or at the `weekend`."""
        shares = habit_shares(self._counts[int(bool(weekend))].ravel(), bool(weekend))
        return dict(zip(MOBILITY, shares, strict=True))

    def __repr__(self) -> str:
        weekday, weekend = self._counts.sum((1, 2)) / 60
        return f"<GpsHabits learnt from {weekday:.1f} weekday and {weekend:.1f} weekend hours>"


def has_calendar(t: NDArray[np.float64]) -> bool:
    """Whether times in seconds can be Unix times."""
    return bool(((t >= _CALENDAR_S[0]) & (t < _CALENDAR_S[1])).all())


def is_weekend(t: NDArray[np.float64], tz: tzinfo) -> NDArray[np.bool_]:
    if not has_calendar(t):
        raise InputError(
            "the timeline's times are not Unix seconds, so its days are unknown; pass weekend=True or False"
        )
    quarters, index = np.unique(t // 900, return_inverse=True)  # every zone's midnight is on a quarter hour
    return np.array([datetime.fromtimestamp(900 * q, tz).weekday() >= _SATURDAY for q in quarters], bool)[index]


def _minutes(motion: Timeline) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Each minute's start and commonest level, or -1 if under half of it is known. The vote hides stray rows."""
    codes = activity_codes(motion)
    if not len(codes):
        return np.empty(0), np.empty(0, np.intp)
    # Long gaps are closed up by whole minutes, leaving an empty one to part their two sides.
    gaps_s = motion.start[1:] - np.maximum.accumulate(motion.end)[:-1]
    closed_s = MINUTE_S * np.r_[0, np.cumsum(np.maximum(gaps_s // MINUTE_S - 2, 0))]
    start, end = motion.start - closed_s, motion.end - closed_s
    count = int((end[-1] - start[0]) // MINUTE_S)
    if count > _MAX_MINUTES:
        raise InputError("the motion timeline holds over ten years; check that its times are in seconds")
    level = np.array([MOBILITY_OF.get(label, -1) for label in ACTIVITIES])[codes]
    edges = start[0] + MINUTE_S * np.arange(count + 1)
    knots = np.maximum.accumulate(np.column_stack([start, end]).ravel())
    seconds = np.empty((_LEVELS, count))
    for index in range(_LEVELS):
        total = np.r_[0, np.cumsum((end - start) * (level == index))]
        seconds[index] = np.diff(np.interp(edges, knots, np.repeat(total, 2)[1:-1]))
    row = np.maximum(knots[::2].searchsorted(edges[1:]) - 1, 0)
    return edges[:-1] + closed_s[row], np.where(seconds.sum(0) >= MINUTE_S / 2, seconds.argmax(0), -1)
