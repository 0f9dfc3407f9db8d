"""A line of the diary."""

from dataclasses import dataclass

from . import _wording as wording
from ._story import BY_YOU, LEARNED


@dataclass(frozen=True, slots=True)
class Episode:
    """One line of the diary. A field that the sensors could not provide is None.

    Attributes
    ----------
    day : str
        The day that holds all of it, as an ISO date or as "day 1".
    start, end : float
        Seconds on the recording's clock.
    when : str
        The same as times of day.
    kind : str
        "stay", "trip", "sleep", "not_worn", "activity", "sound", "position" (fixes, but neither a stay nor a trip) or
        "unrecorded".
    text : str
        What happened, in words.
    recorded_s : float
        How many of its seconds any sensor was on.
    label : str or None
        A trip's main mode, or the activity or sound.
    place, origin, destination : int or None
        The place of a stay, and those at the ends of a trip.
    distance_m : float or None
        Metres travelled.
    steps : int or None
        Steps counted.
    sounds : tuple of str
        The sounds that stood out, the longest first.
    place_name : str or None
        The name of `place`, if it has one.
    inferred : bool
        The fixes did not show most of this stay or trip.
    doubtful : bool
        Another place or mode would fit nearly as well. The text then says "probably".
    corrected : str
        "by you" if a correction covers it, "learned" if it follows from one at another time, and otherwise empty.

    Examples
    --------
    >>> print(jigsaw.apps.Episode("2025-06-02", 0, 480, "08:00 to 08:08", "stay", "at home", 480))
    08:00 to 08:08 (8 min), at home
    """

    day: str
    start: float
    end: float
    when: str
    kind: str
    text: str
    recorded_s: float
    label: str | None = None
    place: int | None = None
    origin: int | None = None
    destination: int | None = None
    distance_m: float | None = None
    steps: int | None = None
    sounds: tuple[str, ...] = ()
    place_name: str | None = None
    inferred: bool = False
    doubtful: bool = False
    corrected: str = ""

    @property
    def duration_s(self) -> float:
        """Seconds from `start` to `end`."""
        return self.end - self.start

    def __str__(self) -> str:
        mark = ", inferred" if self.inferred and self.kind != "unrecorded" else ""
        mark += {BY_YOU: ", corrected", LEARNED: ", learned"}.get(self.corrected, "")
        return f"{self.when} ({wording.duration(self.duration_s)}{mark}), {self.text}"
