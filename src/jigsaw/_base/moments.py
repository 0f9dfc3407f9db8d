"""Seconds since 1970 as a date and time, alike on every system."""

from datetime import UTC, datetime, timedelta, tzinfo

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def moment_at(seconds: float, zone: tzinfo) -> datetime:
    """`datetime.fromtimestamp` fails on Windows before 1970 and after 3000."""
    return (_EPOCH + timedelta(seconds=seconds)).astimezone(zone)
