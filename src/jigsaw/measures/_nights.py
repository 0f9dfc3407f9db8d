"""The main sleep of each night, and the sleep outside it. The last steps follow van Hees et al. 2018."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from .._base.checks import number
from .._base.units import INSTANT_S, moment_at
from .._spans import Spans
from ..errors import InputError
from ..timeline import Timeline
from ._runs import as_timeline, rows_labelled, runs_of
from ._wall_clock import checked_zone

InBed = Iterable[tuple[float, float]]

_STIRRING_S = 300  # waking this short does not end a block of sleep
_SHORTEST_BLOCK_S = 900  # they ask for 30 minutes, which loses hours of a broken night
_LONGEST_WAKING_S = 3600  # between the blocks of one night
_LEAST_SCORED = 2 / 3  # as GGIR's 16 hours of 24
# A shorter sleep may be a nap beside a night that was missed, unless most of the 24 hours were scored.
_SURELY_A_NIGHT_S = 2 * 3600
_MOST_OF_A_DAY_S = 16 * 3600
_NOON = time(12)


@dataclass(frozen=True, slots=True)
class Night:
    """The longest period of sleep between two noons.

    Attributes
    ----------
    date : datetime.date
        The day whose noon ends the 24 hours: usually the day of waking.
    onset, waking : float
        When the period began and ended, in seconds on the input's clock.
    asleep_s : float
        Total sleep: the seconds asleep between those.
    missing_s : float
        The seconds between those that were not recorded or not worn, and so count as neither sleep nor waking.
    awakenings : int
        The number of times that the person woke between those, for 30 s or more.
    guided : bool
        Whether a sleep diary chose the period.

    Examples
    --------
    >>> from datetime import date
    >>> jigsaw.measures.Night(date(2025, 6, 2), onset=0, waking=8 * 3600, asleep_s=7 * 3600).efficiency
    0.875
    """

    date: date
    onset: float
    waking: float
    asleep_s: float
    missing_s: float = 0.0
    awakenings: int = 0
    guided: bool = False

    @property
    def efficiency(self) -> float:
        """The share of the scored time from onset to waking that was spent asleep, from 0 to 1."""
        return self.asleep_s / (self.waking - self.onset - self.missing_s)

    @property
    def waso_s(self) -> float:
        """Wake after sleep onset: the seconds awake between onset and waking."""
        return max(self.waking - self.onset - self.missing_s - self.asleep_s, 0.0)

    @property
    def midpoint(self) -> float:
        """The time halfway from onset to waking, in seconds on the input's clock."""
        return (self.onset + self.waking) / 2


class DividedSleep(NamedTuple):
    """`left_out` has each night that cannot be measured, with the reason. `other` is the sleep in no night."""

    nights: list[Night]
    left_out: list[tuple[Night, str]]
    other: Timeline
    naps: Timeline

    @classmethod
    def of(cls, sleep: Timeline, tz: tzinfo | None, in_bed: InBed) -> "DividedSleep":
        zone = checked_zone(tz)
        rows = rows_labelled(sleep, ["asleep"])
        asleep = runs_of(rows)
        awake = runs_of(rows_labelled(sleep, [label for label in sleep.labels if label != "asleep"]))
        scored = runs_of(rows_labelled(sleep, sleep.labels))
        blocks = runs_of(asleep, _STIRRING_S)
        blocks = blocks.where(rows.within(blocks.start, blocks.end) >= _SHORTEST_BLOCK_S)

        def measured(onset: float, waking: float, guided: bool) -> Night:
            day = (moment_at((onset + waking) / 2, zone) + timedelta(hours=12)).date()
            missing_s = round(waking - onset - scored.seconds_between(onset, waking), 3)
            awakenings = int(awake.start.searchsorted(waking - INSTANT_S) - awake.start.searchsorted(onset))
            return Night(day, onset, waking, asleep.seconds_between(onset, waking), missing_s, awakenings, guided)

        longest: dict[date, Night] = {}
        candidates = [measured(*period) for period in _periods(blocks, in_bed)]
        for night in sorted(candidates, key=lambda night: (night.guided, night.asleep_s, -night.onset)):
            longest[night.date] = night
        main = [night for _, night in sorted(longest.items()) if not _may_be_a_nap(night, scored, zone)]
        faults = [(night, _unseen_part(night, scored)) for night in main]
        onsets, wakings = np.reshape([(night.onset, night.waking) for night in main], (-1, 2)).T
        periods = Spans(onsets, wakings)
        return cls(
            [night for night, fault in faults if not fault],
            [(night, fault) for night, fault in faults if fault],
            as_timeline(asleep.where(periods.at(asleep.start) < 0), rows, "asleep"),
            as_timeline(blocks.where(periods.at(blocks.start) < 0), rows, "nap"),
        )


def find_nights(sleep: Timeline, tz: tzinfo | None = None, *, in_bed: InBed = ()) -> list[Night]:
    """Find each night's onset, waking, total sleep and awakenings.

    Blocks of sleep of 15 minutes or more are joined across waking of up to an hour. A period belongs to the 24 hours
    from noon that hold its middle, and is not cut at noon. A night is left out if its onset, its waking or over a third
    of it was not recorded.

    Parameters
    ----------
    sleep : Timeline
        From `jigsaw.motion.find_sleep`, in seconds since 1970.
    tz : datetime.tzinfo, optional
        The zone whose noons divide the nights; UTC by default.
    in_bed : pairs of float, optional
        When each night of a sleep diary began and ended, in seconds since 1970. That night then runs from the first
        to the last block of sleep that overlaps it, if any does.

    Returns
    -------
    list of Night
        In time order.

    Examples
    --------
    >>> midnight = 1748822400  # 2 June 2025, in UTC
    >>> edges = midnight + 3600 * np.array([-3, -1, 7, 9])
    >>> sleep = jigsaw.Timeline(edges[:-1], edges[1:], [0, 1, 0], [1, 1, 1], ["awake", "asleep"])
    >>> [(str(night.date), night.asleep_s / 3600) for night in jigsaw.measures.find_nights(sleep)]
    [('2025-06-02', 8.0)]
    """
    return DividedSleep.of(sleep, tz, in_bed).nights


def find_naps(sleep: Timeline, tz: tzinfo | None = None, *, in_bed: InBed = ()) -> Timeline:
    """Find the blocks of sleep of 15 minutes or more that lie outside the nights.

    Parameters
    ----------
    sleep, tz, in_bed
        As for `find_nights`.

    Returns
    -------
    Timeline
        A row for each "nap", with any waking of up to 5 minutes. Its confidence is the share of it that is sleep.

    Examples
    --------
    >>> edges = 1748822400 + 3600 * np.array([-12, -10, -9, -1, 7, 9])
    >>> sleep = jigsaw.Timeline(edges[:-1], edges[1:], [0, 1, 0, 1, 0], np.ones(5), ["awake", "asleep"])
    >>> jigsaw.measures.find_naps(sleep).totals()
    {'nap': 3600.0}
    """
    return DividedSleep.of(sleep, tz, in_bed).naps


def _periods(blocks: Spans, in_bed: InBed) -> Iterator[tuple[float, float, bool]]:
    """The onset and waking of each period of sleep, and whether a diary guided it. No block is in two."""
    is_free = np.ones(len(blocks.start), bool)
    for bed, up in _checked(in_bed):
        own = np.flatnonzero(is_free & (blocks.end > bed) & (blocks.start < up))
        if len(own):
            is_free[own] = False
            yield float(blocks.start[own[0]]), float(blocks.end[own[-1]]), True
    rows = np.flatnonzero(is_free)
    for between_guided in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
        periods = runs_of(blocks.where(between_guided), _LONGEST_WAKING_S)
        for onset, waking in zip(periods.start.tolist(), periods.end.tolist(), strict=True):
            yield onset, waking, False


def _checked(in_bed: InBed) -> list[tuple[float, float]]:
    try:
        pairs = [(bed, up) for bed, up in in_bed]
    except (TypeError, ValueError):
        raise InputError(f"in_bed must be pairs of times in seconds, got {in_bed!r}") from None
    return sorted((number("a start in in_bed", bed), number("an end in in_bed", up, bed)) for bed, up in pairs)


def _may_be_a_nap(night: Night, scored: Spans, zone: tzinfo) -> bool:
    """One that the recording cuts short may be the beginning or the end of a night, and is no nap."""
    if night.guided or night.waking - night.onset >= _SURELY_A_NIGHT_S or _unseen_part(night, scored):
        return False
    noon = datetime.combine(night.date, _NOON, zone)
    return scored.seconds_between((noon - timedelta(days=1)).timestamp(), noon.timestamp()) < _MOST_OF_A_DAY_S


def _unseen_part(night: Night, scored: Spans) -> str | None:
    if scored.seconds_between(night.onset - _STIRRING_S, night.onset) <= INSTANT_S:
        return "its onset"
    if scored.seconds_between(night.waking, night.waking + _STIRRING_S) <= INSTANT_S:
        return "its waking"
    if night.missing_s > (1 - _LEAST_SCORED) * (night.waking - night.onset):
        return "over a third of it"
    return None
