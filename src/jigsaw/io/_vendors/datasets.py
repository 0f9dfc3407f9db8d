"""The raw files of public data sets."""

import math

from .._table.base import Facts, Table, number

GEOLIFE_FORMAT = "PLT"
GEOLIFE_TITLE_LINES = 6


def is_geolife(head: bytes) -> bool:
    return head.lstrip(b'"').lower().startswith(b"geolife trajectory")


def geolife(table: Table) -> Facts | None:
    """GeoLife's PLT: six lines of title, one of which looks like data, then rows with no header."""
    if table.format != GEOLIFE_FORMAT:
        return None
    return Facts("GeoLife", names=["latitude", "longitude", "", "altitude (ft)", "", "date", "time (UTC)"])


def wisdm(table: Table) -> Facts | None:
    """WISDM's raw files: person, activity, time and three axes, with no header. Some copies lack the time."""
    if any(table.names) or len(table.names) not in (5, 6) or len(table.sample) < 2:
        return None
    person, activity, *values = table.sample[0]
    if not (person.isdecimal() and len(person) <= 5 and person == table.sample[1][0] and activity.isalpha()):
        return None
    if any(math.isnan(number(cell)) for cell in values):
        return None
    return Facts("WISDM", names=["user", "activity", *["timestamp"] * (len(values) - 3), "x", "y", "z"])
