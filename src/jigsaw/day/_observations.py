"""What the pipelines found, gathered by clock: the input of the diary, the daily figures and the report."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._spans import Spans, Timed
from ..engine.internal import Levels
from ..io import Clock, Fixes
from ..io.internal import Log
from ..location import Leg, Travel
from ..location.internal import MODES, activity_of, travel_activities
from ..measures import Night
from ..measures.internal import DividedSleep
from ..motion.internal import Actigraphy
from ..timeline import Timeline
from . import _bursts as bursts
from . import _wording as wording
from ._bursts import BurstClock
from ._calendar import LONGEST_BREAK_DAYS, Day, calendar
from ._places.names import PlaceNames
from ._story import LEARNED, Correction, Story

_NOTABLY_OVERRULED_S = 120.0


class Carried(NamedTuple):
    """The motion of the phone that took the fixes, where the rest of the motion is a wearable's."""

    motion: Timeline
    step_times: Floats

    def filled_from(self, motion: Timeline, step_times: Floats) -> "Carried":
        """With a wearable's labels and steps, while the phone recorded not even bursts."""
        if motion.labels != self.motion.labels:
            return self
        on = Spans.labelled(bursts.held(self.motion)).joined()
        parts = self.motion, Spans.labelled(motion).without(on).joined().rows_of(motion)
        columns = [
            np.concatenate([getattr(part, name) for part in parts]) for name in ("start", "end", "codes", "confidence")
        ]
        start, end, codes, confidence = (column[np.argsort(columns[0])] for column in columns)
        all_steps = np.sort(np.append(self.step_times, step_times[on.at(step_times) < 0]))
        return Carried(Timeline(start, end, codes, confidence, motion.labels), all_steps)


@dataclass
class Observations:
    """The streams that share `clock`. One that is absent is None.

    `motion` and the steps agree with `story`. `sensed` has the accelerometer's own label for each row of `motion`,
    and `reasons` says why its rows are extraneous.
    """

    clock: Clock
    motion: Timeline | None = None
    sound: Timeline | None = None
    fixes: Fixes | None = None
    story: Story = field(default_factory=Story)
    step_times: Floats = field(default_factory=lambda: np.empty(0))
    cadences: Floats = field(default_factory=lambda: np.empty(0))
    counts_steps: bool = True  # False where the motion was labelled elsewhere
    levels: dict[str, Levels] = field(default_factory=dict)
    sensed: Timeline | None = None
    reasons: Timeline | None = None
    names: PlaceNames = field(default_factory=PlaceNames)
    actigraphy: Actigraphy | None = None
    carried: Carried | None = None
    in_bed: list[tuple[float, float]] = field(default_factory=list)  # by a sleep diary
    left_out: Spans = field(default_factory=lambda: Spans.of([]))  # by the study's protocol
    corrections: tuple[Correction, ...] = ()  # every row given, in order; where two overlap, the later holds

    @property
    def travel(self) -> Travel:
        return self.story.travel

    @property
    def located(self) -> Spans:
        return self.story.located

    @property
    def place_names(self) -> dict[int, str]:
        return self.names.latest

    def place_name(self, place: int, t: float | None = None) -> str:
        """What it is called at `t`, or else at its last visit that had a name."""
        name = self.place_names.get(place) if t is None else self.names.text_at(place, t)
        return name or f"place {place}"

    def mark(self, part: Timed, place: int | None = None) -> str:
        """As `Episode.corrected`. A stay also follows from a correction if that named its `place`."""
        name = place and self.names.at(place, (part.start + part.end) / 2)
        return self.story.mark(part) or (LEARNED if name and name.source == "correction" else "")

    @property
    def travel_motion(self) -> Timeline | None:
        """The motion, unless it comes from a user's model of other things than getting about."""
        return travel_activities(self.motion) if self.motion else None

    @cached_property
    def held(self) -> dict[str, Timeline]:
        """The motion and the sound, with each burst standing for the time around it."""
        streams = {"motion": self.motion, "sound": self.sound}
        return {name: bursts.held(timeline) for name, timeline in streams.items() if timeline is not None}

    @property
    def in_bursts(self) -> list[str]:
        return [name for name, timeline in self.held.items() if timeline is not getattr(self, name)]

    @cached_property
    def step_weights(self) -> Floats:
        """How many steps each counted one stands for."""
        return np.empty(0) if self.motion is None else bursts.weights(self.motion, self.step_times)

    @cached_property
    def burst_clocks(self) -> dict[str, BurstClock]:
        return {name: BurstClock(getattr(self, name)) for name in self.held}

    @cached_property
    def divided_sleep(self) -> DividedSleep | None:
        """Only a wrist has any."""
        sleep = self.actigraphy and self.actigraphy.sleep
        return DividedSleep.of(sleep, self.clock.zone, self.in_bed) if sleep else None

    @property
    def nights(self) -> list[Night]:
        return self.divided_sleep.nights if self.divided_sleep else []

    @cached_property
    def sleeping(self) -> Spans:
        """Each night from onset to waking, and any other sleep."""
        nights = Spans(
            np.array([night.onset for night in self.nights]), np.array([night.waking for night in self.nights])
        )
        return nights.joined(Spans.labelled(self.actigraphy.sleep if self.actigraphy else None, "asleep"))

    @cached_property
    def unworn(self) -> Spans:
        """When a body-worn device was off the body, across the pauses between bursts."""
        if self.actigraphy is None or self.actigraphy.device == "phone":
            return Spans.of([])
        epochs = self.actigraphy.epochs
        wear = Timeline(epochs.start, epochs.end, epochs.worn, np.ones(len(epochs)), ("off", "worn"))
        return Spans.labelled(bursts.held(wear), "off").joined()

    def doing(self, activity: str) -> Spans:
        """When the motion shows `activity`, by whatever name its model has for it."""
        if self.motion is None:
            return Spans.of([])
        motion = self.held["motion"]
        means_it = np.array([activity_of(label) == activity for label in motion.labels], bool)
        return Spans.labelled(motion).where(means_it[motion.codes])

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for trip in self.travel.trips for leg in trip.legs]

    @cached_property
    def recorded(self) -> Spans:
        """When any sensor was on."""
        return self.located.joined(Spans.labelled(self.motion), Spans.labelled(self.sound))

    @cached_property
    def covered(self) -> Spans:
        """When any sensor was on, or between two of its bursts."""
        return self.located.joined(*map(Spans.labelled, self.held.values()))

    @cached_property
    def days(self) -> list[Day]:
        return calendar(self.covered, self.clock)

    def metres_by_mode(self, windows: Spans) -> dict[str, Floats]:
        """A leg that crosses the edge of a window is shared out by time."""
        modes = {mode: [leg for leg in self.legs if leg.mode == mode] for mode in MODES}
        return {
            mode: Spans.of(legs).within(windows.start, windows.end, [leg.distance_m for leg in legs])
            for mode, legs in modes.items()
        }

    def explain(self, log: Log) -> None:
        """Say what a reader of the days must know."""
        if self.clock.kind == "utc" and self.clock.zone is None:
            log.note("No time zone is stated, so the diary's times and days are in UTC (--tz)")
        if self.clock.kind == "elapsed" and self.sound and (self.motion or self.fixes):
            log.note("With no clock times, the diary takes all streams to count from the same moment")
        for name in self.in_bursts:
            share = sum(getattr(self, name).totals().values()) / sum(self.held[name].totals().values())
            log.note(
                f"The {name} was sampled in bursts, {share:.1%} of the time. In the diary, the charts and the "
                "estimates, each burst stands for the time around it; "
                "totals are of the bursts alone, so use the _estimated columns"
            )
        if self.story.overruled_s >= _NOTABLY_OVERRULED_S:
            log.warn(
                f"For {wording.duration(self.story.overruled_s)} the speed or the motion rules out the mode of "
                "travel that the file states, so the diary gives another"
            )
        if any(before.end < after.start for before, after in pairwise(self.days)):
            log.note(f"Breaks of over {LONGEST_BREAK_DAYS} days are left out of the diary and the table of days")
