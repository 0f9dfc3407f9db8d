"""Fixes in; stays, places and trips out."""

from typing import Any

from numpy.typing import ArrayLike

from .._base.checks import number
from .._base.storage.state import recipe
from ..timeline import Timeline
from ._journey.states import StayRules
from ._journey.stream import TravelStream
from ._travel import Travel


class LocationPipeline:
    """Finds stays, places and trips in dense or sparse position fixes. Use one per stream and thread.

    Parameters
    ----------
    radius_m : float
        The radius within which the fixes of a stay lie, in metres.
    min_stay_s : float
        The shortest stay, in seconds.
    long_stay_s : float
        A place is "long" if one of its stays lasts this many seconds.
    gap_radius_m : float, optional
        A gap in the fixes is part of a stay if it ends within this many metres. The default is 3 * `radius_m`.
    place_radius_m : float, optional
        Stays within this many metres share a place. The default is `radius_m`.
    excursion_s : float
        Leaving the radius for up to this many seconds does not end a stay.
    max_accuracy_m : float
        Fixes whose stated accuracy is worse than this many metres are dropped.

    Examples
    --------
    Fifteen minutes at one place, a walk north, and fifteen minutes at another:

    >>> t = np.arange(0, 3600, 5.0)
    >>> latlon = np.column_stack([48 + 1.4 * t.clip(900, 2700) / 111_000, np.full(len(t), 2.5)])
    >>> travel = jigsaw.location.LocationPipeline().process(latlon, t)
    >>> len(travel.stays), [leg.mode for leg in travel.trips[0].legs]
    (2, ['walking'])
    """

    def __init__(
        self,
        *,
        radius_m: float = 100.0,
        min_stay_s: float = 300.0,
        long_stay_s: float = 1800.0,
        gap_radius_m: float | None = None,
        place_radius_m: float | None = None,
        excursion_s: float = 90.0,
        max_accuracy_m: float = 100.0,
    ) -> None:
        self._rules = StayRules.checked(
            radius_m=radius_m,
            min_stay_s=min_stay_s,
            long_stay_s=long_stay_s,
            gap_radius_m=3 * number("radius_m", radius_m, 1, 1e5) if gap_radius_m is None else gap_radius_m,
            place_radius_m=place_radius_m,
            excursion_s=excursion_s,
            max_accuracy_m=max_accuracy_m,
        )
        self._stream = TravelStream.start(self._rules)

    def __reduce__(self) -> tuple[Any, ...]:
        return recipe(self, self._rules._asdict(), streaming=self._stream.is_under_way)

    @property
    def counters(self) -> dict[str, int]:
        """The number of unused fixes in the current or last stream, by reason."""
        return self._stream.dropped

    def process(
        self, latlon: ArrayLike, t: ArrayLike, *, accuracy_m: ArrayLike | None = None, motion: Timeline | None = None
    ) -> Travel:
        """Analyse a whole recording as a new stream. It takes the arguments of `push`, and then flushes."""
        return self._advance(latlon, t, accuracy_m, motion, fresh=True, final=True)

    def push(
        self, latlon: ArrayLike, t: ArrayLike, *, accuracy_m: ArrayLike | None = None, motion: Timeline | None = None
    ) -> Travel:
        """Add fixes, and return the stays and trips that they complete. A chunk that raises an error has no effect.

        Parameters
        ----------
        latlon : array_like, shape (n, 2)
            Latitude and longitude, in degrees.
        t : array_like, shape (n,)
            The times, in seconds.
        accuracy_m : array_like, shape (n,), optional
            The stated accuracy in metres, or NaN where it is unknown.
        motion : Timeline, optional
            The next rows of the motion timeline, on the same clock. They may be ahead of the fixes, or up to two
            minutes behind.

        Returns
        -------
        Travel
            Each stay that has now been left, with the trip that led to it.
        """
        return self._advance(latlon, t, accuracy_m, motion, fresh=self._stream.has_ended, final=False)

    def flush(self) -> Travel:
        """End the stream and return the rest. The next `push` starts a new one."""
        return self._advance([], [], None, None, fresh=self._stream.has_ended, final=True)

    def _advance(
        self,
        latlon: ArrayLike,
        t: ArrayLike,
        accuracy_m: ArrayLike | None,
        motion: Timeline | None,
        *,
        fresh: bool,
        final: bool,
    ) -> Travel:
        stream = TravelStream.start(self._rules) if fresh else self._stream
        travel = stream.push(latlon, t, accuracy_m, motion, final=final).travel
        self._stream = stream
        return travel
