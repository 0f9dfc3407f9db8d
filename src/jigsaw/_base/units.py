"""Units of time and distance, and seconds since 1970 as a date and time."""

from datetime import UTC, datetime, timedelta, tzinfo

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86_400
ZONE_STEP_S = 900  # time zones change their offset, and days begin, on quarter hours
INSTANT_S = 1e-3  # times closer than this are the same: files keep milliseconds, and seconds since 1970 get rounded
METRES_A_DEGREE = 111_195.0
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def moment_at(seconds: float, zone: tzinfo) -> datetime:
    """`datetime.fromtimestamp` fails on Windows before 1970 and after 3000."""
    return (_EPOCH + timedelta(seconds=seconds)).astimezone(zone)


def distance(metres: float) -> str:
    """In words, for the terminal and the report alike."""
    return f"{metres:.0f} m" if metres < 999.5 else f"{metres / 1000:,.1f} km"
