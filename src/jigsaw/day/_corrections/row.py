"""One row of the table of corrections, on a recording's clock."""

from typing import NamedTuple

# The marks of an episode that a row covers, and of one that follows from a row on another day.
BY_YOU = "by you"
LEARNED = "learned"


class Correction(NamedTuple):
    """Travel if it has a `mode`, which may be a finer one such as "bus". Otherwise a stay, which `place` may name.

    One that ends as it starts means the whole stay or trip at that moment.
    """

    start: float
    end: float
    mode: str = ""
    place: str = ""
