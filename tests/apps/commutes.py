"""Made-up days of cycling from home to work, and back by way of a shop."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from tests.io.samples import table, write

ZONE = "America/St_Johns"  # its offset is negative and not whole hours
FIRST = date(2024, 2, 27)
DAYS = 14  # the clocks go forward on the 10th of March
SHOP = '=Café "Ü", <i>;\\'
HOME, WORK, AT_SHOP = 47.5, 47.55, 47.52
PLACES = {SHOP: (AT_SHOP, -52.7)}
_HOURS = (0, 8, 8.33, 16, 16.2, 17, 17.13, 24)
_LATITUDES = (HOME, HOME, WORK, WORK, AT_SHOP, AT_SHOP, HOME, HOME)


def moment(day, hours):
    return datetime.combine(day, time(), ZoneInfo(ZONE)) + timedelta(hours=hours)


def commutes(path, days=DAYS):
    knots = [moment(FIRST + timedelta(n), hours).timestamp() for n in range(days) for hours in _HOURS]
    t = np.arange(knots[0], knots[-1], 30.0)
    latitudes = np.interp(t, knots, _LATITUDES * days)
    return write(path, table("time,lat,lon", t, latitudes, np.full(len(t), -52.7)))
