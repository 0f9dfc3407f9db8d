"""Units of time and distance."""

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86_400
ZONE_STEP_S = 900  # time zones change their offset, and days begin, on quarter hours
INSTANT_S = 1e-3  # times closer than this are the same: files keep milliseconds, and seconds since 1970 get rounded
METRES_A_DEGREE = 111_195.0


def distance(metres: float) -> str:
    """In words, for the terminal and the report alike."""
    return f"{metres:.0f} m" if metres < 999.5 else f"{metres / 1000:,.1f} km"
