"""Legs and places in Web Mercator, so that the page can lay map tiles under them."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.drawing.palette import colours
from ...location import Leg, Place
from ...location.internal import MODES

WORLD = 1 << 24  # units round the equator, each of 2.4 m
_EQUATOR_M = 40_075_017
_POINTS_A_DAY = 300
_FEWEST_POINTS = 60_000
_MOST_POINTS = 300_000
_NARROWEST = 300
_ASPECT = 4 / 3


class Track(NamedTuple):
    """The legs in one mode. `path` has a line for each, and `times` its start and end in seconds."""

    mode: str
    colour: str
    path: str
    times: str


class Map(NamedTuple):
    """Paths count from the corner at `left`, `top`. `pins` gives each place's x and y."""

    left: int
    top: int
    width: int
    height: int
    metres_a_unit: float
    tracks: list[Track]
    pins: dict[int, tuple[int, int]]


def draw_map(legs: list[Leg], places: tuple[Place, ...], days: int) -> Map | None:
    spots = np.array([(place.lat, place.lon) for place in places]).reshape(-1, 2)
    everything = np.concatenate([spots, *(leg.path for leg in legs)])
    if not len(everything):
        return None
    meridian = _middle_longitude(everything[:, 1])
    points = _project(everything, meridian)
    low, high = points.min(0), points.max(0)
    width = round(1.2 * max(high[0] - low[0], _ASPECT * (high[1] - low[1]), _NARROWEST))
    size = np.array([width, round(width / _ASPECT)])
    corner = (low + high - size) // 2
    most_points = min(max(_POINTS_A_DAY * days, _FEWEST_POINTS), _MOST_POINTS)
    owners = np.repeat(np.arange(len(legs)), [len(leg.path) for leg in legs])
    lines = points[len(spots) :] - corner
    kept = _thinned(lines, owners, most_points)
    tracks = _tracks(legs, _paths(lines[kept], owners[kept]))
    pins = {p.id: (x, y) for p, (x, y) in zip(places, (points[: len(spots)] - corner).tolist(), strict=True)}
    metres = _EQUATOR_M / WORLD * math.cos(math.radians(np.median(everything[:, 0])))
    return Map(int(corner[0]), int(corner[1]), width, int(size[1]), round(metres, 5), tracks, pins)


def _tracks(legs: list[Leg], paths: list[str]) -> list[Track]:
    tracks = []
    for mode, colour in colours(MODES).items():
        if rows := [row for row, leg in enumerate(legs) if leg.mode == mode]:
            path = "".join(paths[row] for row in rows)
            times = " ".join(f"{legs[row].start:.0f} {legs[row].end:.0f}" for row in rows)
            tracks.append(Track(mode, colour, path, times))
    return tracks


def _middle_longitude(longitudes: Floats) -> float:
    """Opposite the widest empty band, where the map is cut; that need not be the date line."""
    used = np.unique(longitudes.round())
    gaps = np.diff(used, append=used[0] + 360)
    return float((used[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def _project(latlon: Floats, meridian: float) -> NDArray[np.int64]:
    x = ((latlon[:, 1] - meridian + 180) % 360 + meridian) / 360
    y = 0.5 - np.arcsinh(np.tan(np.radians(np.clip(latlon[:, 0], -85, 85)))) / (2 * np.pi)
    return np.asarray(np.rint(np.column_stack([x, y]) * WORLD), np.int64)


def _thinned(points: NDArray[np.int64], owners: NDArray[np.intp], most_points: int) -> NDArray[np.bool_]:
    """Keep a point for each `spacing` along each leg, and its ends, with the spacing as small as the page can hold."""
    is_first = np.diff(owners, prepend=-1) != 0
    is_end = is_first | np.roll(is_first, -1)
    along = np.cumsum(np.hypot(*np.diff(points, axis=0, prepend=points[:1]).T) * ~is_first)
    along = (along - along[is_first][owners]).round(4)  # without the error of the running total
    spacing = 1.0
    while np.count_nonzero(inner := (np.diff(np.floor(along / spacing), prepend=0) > 0) & ~is_end) > most_points:
        spacing *= 2
    return np.asarray(inner | is_end)


def _paths(points: NDArray[np.int64], owners: NDArray[np.intp]) -> list[str]:
    """A line for each leg."""
    moves = np.diff(points, axis=0).ravel()
    paths = []
    for first, stop in pairwise([*np.flatnonzero(np.diff(owners, prepend=-1)).tolist(), len(points)]):
        x, y = points[first].tolist()
        paths.append(f"M{x} {y}l" + (" ".join(map(str, moves[2 * first : 2 * stop - 2].tolist())) or "0 0"))
    return paths
