"""GPX 1.1, with a waypoint for each place and a track for each leg."""

import re
from collections.abc import Iterable, Iterator
from html import escape

import numpy as np

from ..._base.arrays import Floats
from ..._base.units import INSTANT_S
from ..._base.version import __version__
from ...day.internal import Observations, wording
from ...io import Clock
from ...location import Leg
from ...location.internal import timed_path

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def gpx_lines(located: Iterable[Observations]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<gpx version="1.1" creator="Jigsaw {__version__}" xmlns="http://www.topografix.com/GPX/1/1">\n'
    for observed in located:
        yield from _waypoints(observed)
        yield from _tracks(observed)
    yield "</gpx>\n"


def _waypoints(observed: Observations) -> Iterator[str]:
    for place in observed.travel.places:
        visits = f"{wording.duration(place.total_s)} in {place.visits} visit{'s' * (place.visits != 1)}"
        tags = _tag("name", observed.place_name(place.id)) + _tag("desc", visits)
        yield f"<wpt {_position(place.lat, place.lon)}>{tags}</wpt>\n"


def _tracks(observed: Observations) -> Iterator[str]:
    fixes = observed.fixes
    assert fixes is not None
    latlon, t = timed_path(np.column_stack([fixes.lat, fixes.lon]), fixes.t, fixes.accuracy_m)
    for trip in observed.travel.trips:
        ends = ("from", trip.origin, trip.start - INSTANT_S), ("to", trip.destination, trip.end + INSTANT_S)
        route = [f"{word} {observed.place_name(place, at)}" for word, place, at in ends if place is not None]
        for leg in trip.legs:
            name = wording.travelled(leg.mode, leg.detail, leg.distance_m, roughly=observed.story.is_inferred(leg))
            yield f"<trk>{_tag('name', ' '.join([name, *route]))}{_tag('type', leg.detail or leg.mode)}<trkseg>\n"
            yield "".join(_points(leg, t, latlon, observed.clock))
            yield "</trkseg></trk>\n"


def _points(leg: Leg, t: Floats, latlon: Floats, clock: Clock) -> Iterator[str]:
    """The leg's two ends, and the fixes between them."""
    rows = slice(*t.searchsorted([leg.start + INSTANT_S, leg.end - INSTANT_S]))
    points = np.vstack([leg.path[0], latlon[rows], leg.path[-1]]).tolist()
    for (lat, lon), time in zip(points, _time_tags(np.r_[leg.start, t[rows], leg.end], clock), strict=True):
        yield f"<trkpt {_position(lat, lon)}>{time}</trkpt>\n"


def _time_tags(t: Floats, clock: Clock) -> list[str]:
    """A wall clock of unknown zone gives times with no Z."""
    if clock.kind == "elapsed":
        return [""] * len(t)
    texts = np.datetime_as_string(np.rint(1000 * t).astype("datetime64[ms]")).tolist()
    zone = "Z" if clock.kind == "utc" else ""
    return [f"<time>{text.removesuffix('.000')}{zone}</time>" for text in texts]


def _position(lat: float, lon: float) -> str:
    """The format allows a longitude of -180, but not 180."""
    return f'lat="{lat:.6f}" lon="{(round(lon, 6) + 180) % 360 - 180:.6f}"'


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(_NOT_IN_XML.sub(' ', text), quote=False)}</{name}>"
