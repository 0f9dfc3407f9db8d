"""Short distances on the Earth, taken as flat."""

import numpy as np

from .arrays import Floats

METRES_A_DEGREE = 111_195.0


def flat_metres(north: Floats, east: Floats, lat: Floats | float) -> Floats:
    """The length of each step of so many degrees north and east at the latitude `lat`. It may cross the date line."""
    short_way = (east + 180) % 360 - 180
    return np.asarray(METRES_A_DEGREE * np.hypot(north, short_way * np.cos(np.radians(lat))))
