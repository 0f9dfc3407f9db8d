"""What the location pipeline returns. Times are seconds on the input's clock, and positions are degrees."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from .._base.arrays import Floats


@dataclass(frozen=True, slots=True)
class Place:
    """A location with one or more stays.

    Attributes
    ----------
    id : int
        The number by which stays and trips refer to it.
    lat, lon : float
        Its centre, in degrees.
    kind : {"long", "short"}
        "long" if any one stay there lasted `long_stay_s`.
    visits : int
        The number of stays.
    total_s, longest_s : float
        The total duration of the stays, and that of the longest, in seconds.
    first_arrival, last_departure : float
        Times in seconds on the input's clock.

    Examples
    --------
    >>> t = np.arange(0, 3600, 10.0)
    >>> (place,) = jigsaw.location.LocationPipeline().process(np.tile([48.0, 2.5], (len(t), 1)), t).places
    >>> place.kind, place.visits
    ('long', 1)
    """

    id: int
    lat: float
    lon: float
    kind: str
    visits: int
    total_s: float
    longest_s: float
    first_arrival: float
    last_departure: float


@dataclass(frozen=True, slots=True)
class Stay:
    """One visit to a place.

    Attributes
    ----------
    start, end : float
        Arrival and departure, in seconds on the input's clock.
    lat, lon : float
        The centre of this visit, in degrees.
    place : int
        The `id` of its `Place`.

    Examples
    --------
    >>> jigsaw.location.Stay(start=0, end=900, lat=48.0, lon=2.5, place=1).duration_s
    900
    """

    start: float
    end: float
    lat: float
    lon: float
    place: int

    @property
    def duration_s(self) -> float:
        """The length of the visit, in seconds."""
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Leg:
    """A part of a trip with one mode of travel.

    Attributes
    ----------
    start, end : float
        Times in seconds on the input's clock.
    mode : str
        "walking", "running", "cycling", "vehicle", or "unknown" where nothing was logged or it is none of those.
    distance_m : float
        The distance travelled, in metres.
    path : ndarray, shape (n, 2)
        Latitude and longitude along the way, in degrees.
    confidence : float
        The probability that `mode` is right. It is NaN if the mode is "unknown".
    detail : str
        A finer mode where it is known, such as "train", "flight" or "swimming". Otherwise it is empty.

    Examples
    --------
    >>> leg = jigsaw.location.Leg(0, 800, "walking", 1112, path=np.array([[48.0, 2.5], [48.01, 2.5]]))
    >>> leg.distance_m / leg.duration_s
    1.39
    """

    start: float
    end: float
    mode: str
    distance_m: float
    path: Floats = field(compare=False, repr=False)
    confidence: float = field(default=math.nan, compare=False)
    detail: str = ""

    @property
    def duration_s(self) -> float:
        """The duration, in seconds."""
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Trip:
    """Travel from one place to another.

    Attributes
    ----------
    origin, destination : int or None
        The `id` of each `Place`. It is None if the recording began or ended during the trip.
    legs : tuple of Leg
        The parts of the trip, in time order.

    Examples
    --------
    >>> t = np.arange(0, 3600, 5.0)
    >>> latlon = np.column_stack([48 + 1.4 * t.clip(900, 2700) / 111_000, np.full(len(t), 2.5)])
    >>> (trip,) = jigsaw.location.LocationPipeline().process(latlon, t).trips
    >>> trip.origin, trip.destination, round(trip.distance_m / 1000, 1)
    (1, 2, 2.5)
    """

    origin: int | None
    destination: int | None
    legs: tuple[Leg, ...]

    @property
    def start(self) -> float:
        """The time of departure, in seconds."""
        return self.legs[0].start

    @property
    def end(self) -> float:
        """The time of arrival, in seconds."""
        return self.legs[-1].end

    @property
    def duration_s(self) -> float:
        """The duration, in seconds."""
        return self.end - self.start

    @property
    def distance_m(self) -> float:
        """The total distance of the legs, in metres."""
        return sum(leg.distance_m for leg in self.legs)


@dataclass(frozen=True, slots=True)
class PlaceEvent:
    """An arrival or a departure, as the engine's level "places" gives it.

    Attributes
    ----------
    kind : {"arrival", "departure"}
        What happened.
    t : float
        When, in seconds on the input's clock.
    place : int
        The `id` of the `Place`.
    lat, lon : float
        The centre of this visit so far, in degrees.

    Examples
    --------
    >>> with jigsaw.Engine(threads=False) as engine:
    ...     events = engine.subscribe("location", "places")
    ...     engine.push("location", np.tile([48.0, 2.5], (60, 1)), np.arange(0, 600, 10.0))
    >>> [(event.kind, event.t, event.place) for event in events]
    [('arrival', 0.0, 1)]
    """

    kind: str
    t: float
    place: int
    lat: float
    lon: float


@dataclass(frozen=True, slots=True)
class Travel:
    """The stays, trips and places that a `LocationPipeline` found.

    Attributes
    ----------
    stays : tuple of Stay
        In time order.
    trips : tuple of Trip
        In time order.
    places : tuple of Place
        The places of these stays, with their totals up to the last of the stays.

    Examples
    --------
    >>> pipeline = jigsaw.location.LocationPipeline()
    >>> t = np.arange(0, 3600, 10.0)
    >>> parts = [pipeline.push(np.tile([48.0, 2.5], (len(t), 1)), t), pipeline.flush()]
    >>> len(jigsaw.location.Travel.concatenate(parts).stays)
    1
    """

    stays: tuple[Stay, ...] = ()
    trips: tuple[Trip, ...] = ()
    places: tuple[Place, ...] = ()

    @classmethod
    def concatenate(cls, parts: Iterable["Travel"]) -> Self:
        """Join the `parts` that `push` and `flush` returned."""
        found = list(parts)
        places = {place.id: place for part in found for place in part.places}
        return cls(
            tuple(stay for part in found for stay in part.stays),
            tuple(trip for part in found for trip in part.trips),
            tuple(places[number] for number in sorted(places)),
        )
