"""Times as location apps write them, and days in the server's time zone."""

import math
from datetime import date, datetime, timedelta, tzinfo

from ._rules import LATEST_S


def seconds_of(time: str | float | None) -> float:
    """Since 1970, from seconds, milliseconds, or ISO 8601 with a zone. Anything else is NaN."""
    if time is None:
        return math.nan
    try:
        number = float(time)
    except ValueError:
        return _iso_seconds(str(time))
    return number / 1000 if number > LATEST_S else number


def _iso_seconds(text: str) -> float:
    day_and_hour, rest = text[: len("2025-03-14T09")], text[len("2025-03-14T09") :]
    try:
        moment = datetime.fromisoformat(day_and_hour + rest.replace(" ", "+"))  # in a URL, a bare + is a space
    except ValueError:
        return math.nan
    return moment.timestamp() if moment.tzinfo else math.nan


def day_of(t: float, zone: tzinfo) -> date:
    return datetime.fromtimestamp(t, zone).date()


def bounds(day: date, zone: tzinfo) -> tuple[float, float]:
    """From midnight to midnight, which is not always 24 hours."""
    start, end = (datetime(one.year, one.month, one.day, tzinfo=zone).timestamp() for one in (day, day + timedelta(1)))
    return start, end


def zone_name(zone: tzinfo) -> str:
    """As browsers know it: Europe/Paris, UTC or +01:00."""
    return str(zone).removeprefix("UTC") or "UTC"
