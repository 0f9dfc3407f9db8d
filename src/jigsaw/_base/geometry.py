"""Short distances between positions in degrees, on a flat Earth. They may cross the date line."""

import numpy as np

from .arrays import Floats
from .units import METRES_A_DEGREE


def flat_metres(north: Floats, east: Floats, lat: Floats | float) -> Floats:
    """The length of each move of so many degrees at the latitude `lat`."""
    short_way = (east + 180) % 360 - 180
    return np.asarray(METRES_A_DEGREE * np.hypot(north, short_way * np.cos(np.radians(lat))))


def metres_apart(one: Floats, other: Floats) -> Floats:
    """The last axis of each holds a latitude and a longitude."""
    north, east = np.moveaxis(one - other, -1, 0)
    return flat_metres(north, east, (one[..., 0] + other[..., 0]) / 2)


def segments_m(path: Floats) -> Floats:
    return metres_apart(path[1:], path[:-1])


def metres_to_path(points: Floats, path: Floats) -> Floats:
    """From each of `points` to the nearest point of `path`."""
    return np.asarray(metres_apart(points[:, None], path).min(axis=1))
